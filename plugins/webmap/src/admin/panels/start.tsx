import { mdiCheck } from "@mdi/js";
import type { JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { formatNumber } from "../../shared/i18n/format";
import { say } from "../i18n/phrases";
import { type Setup, type Step, stepsOf } from "../state/steps";
import { useRemote } from "./hooks";
import { Failure } from "./parts";

interface StepProps {
  step: Step;
  number: number;
  isNext: boolean;
  warning: string;
}

function StepRow({ step, number, isNext, warning }: StepProps): JSX.Element {
  const title = say(`step_${step.name}`);
  return (
    <li id={`step-${step.name}`} class={step.isDone ? "done" : ""} aria-current={isNext ? "step" : undefined}>
      <span class="mark">{step.isDone ? <Icon path={mdiCheck} /> : formatNumber(number)}</span>
      <div>
        <strong>{title}</strong>
        {step.isDone && <span class="unseen">{say("done")}</span>}
        {Boolean(step.count) && <span class="badge">{formatNumber(step.count ?? 0)}</span>}
        {!step.isDone && <p class="hint">{say(`why_${step.name}`)}</p>}
        <p class="warning">{warning}</p>
      </div>
      <a class={isNext ? "button primary" : "button"} href={step.link}>
        {say(isNext ? "next_step" : "open")}
        <span class="unseen">{title}</span>
      </a>
    </li>
  );
}

export function StartSection(): JSX.Element {
  const { data: setup, failure } = useRemote<Setup>("/api/v1/setup");
  if (!setup) return <Failure message={failure} />;
  const steps = stepsOf(setup);
  const next = steps.find(({ isDone }) => !isDone);
  const warningOf = ({ name }: Step) => {
    if (name === "units" && setup.incomplete_units > 0) {
      return say("incomplete_units", formatNumber(setup.incomplete_units));
    }
    return name === "trackers" && setup.heard_units > 0 && setup.credentials === 0
      ? say("no_credentials")
      : "";
  };
  const doneCount = formatNumber(steps.filter(({ isDone }) => isDone).length);
  return (
    <>
      <p id="progress" class={next ? "hint" : "notice"}>
        {next ? say("steps_done", doneCount, formatNumber(steps.length)) : say("all_done")}
      </p>
      <ol class="steps">
        {steps.map((step, index) => (
          <StepRow step={step} number={index + 1} isNext={step === next} warning={warningOf(step)} />
        ))}
      </ol>
    </>
  );
}
