import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { UserText } from "../../shared/components/text";
import { formatNumber, formatTime } from "../../shared/i18n/format";
import { localized } from "../../shared/i18n/translate";
import { send } from "../../shared/util/api";
import { say, sayIfKnown } from "../i18n/phrases";
import { exchange } from "../state/requests";
import { useRemote, useTask } from "./hooks";
import { Card, ConfirmButton, Failure, Notice, Table } from "./parts";
import { Protocol } from "./protocol";

interface InForce {
  calibrated: boolean;
  time: string;
  runs: number;
}

type Score = Record<"median_error_s" | "bias_s" | "within_p90", number | null>;

interface Fit {
  applied: boolean;
  runs: number;
  left_out: Record<string, number>;
  refused: string | null;
  refused_fa: string | null;
  before: Score;
  /** It is null if there were too few runs. */
  after: Score | null;
}

function FitResult({ fit }: { fit: Fit }): JSX.Element {
  const { before, after } = fit;
  const figure = (score: Score, name: keyof Score) =>
    score[name] === null ? "" : formatNumber(Math.round(score[name] * (name === "within_p90" ? 100 : 1)));
  return (
    <>
      <p>{say("usable_runs", formatNumber(fit.runs))}</p>
      {Object.entries(fit.left_out).map(([reason, count]) => (
        <p class="hint">{say("left_out", formatNumber(count), sayIfKnown(reason) ?? reason)}</p>
      ))}
      {after ? (
        <Table
          label={say("calibration")}
          headings={[say("measure"), say("before"), say("after")]}
          rows={["median_error_s", "bias_s", "within_p90"] as const}
          cells={(name) => [say(name), <bdi>{figure(before, name)}</bdi>, <bdi>{figure(after, name)}</bdi>]}
        />
      ) : (
        <p class="warning">{say("too_few_runs")}</p>
      )}
      {fit.refused && (
        <p class="warning">
          {say("fit_refused")} <UserText text={localized(fit, "refused") ?? ""} />
        </p>
      )}
    </>
  );
}

function Calibration(): JSX.Element {
  const inForce = useRemote<InForce>("/api/v1/calibration");
  const task = useTask();
  const [fit, setFit] = useState<Fit | null>(null);
  const calibrate = (isDryRun: boolean) => () =>
    void task.run(async () => {
      setFit((await (await exchange("POST", "/api/v1/calibration", { dry_run: isDryRun })).json()) as Fit);
      await inForce.reload();
    });
  const undo = async () => {
    await send("DELETE", "/api/v1/calibration");
    setFit(null);
    await inForce.reload();
  };
  const { data } = inForce;
  return (
    <Card id="calibration" title={say("calibration")} hint={say("calibration_hint")}>
      {data?.calibrated ? (
        <Notice text={say("calibrated", formatTime(Date.parse(data.time)), formatNumber(data.runs))} />
      ) : (
        <p>{data && say("not_calibrated")}</p>
      )}
      {fit && <FitResult fit={fit} />}
      <Failure message={inForce.failure ?? task.failure.value} />
      <div class="buttons">
        <a class="button" href="#import/incidents">
          {say("import_runs")}
        </a>
        <button id="calibration-try" disabled={task.isBusy.value} onClick={calibrate(true)}>
          {say(task.isBusy.value ? "working" : "try_calibration")}
        </button>
        {fit?.after && !fit.refused && !fit.applied && (
          <button
            id="calibration-apply"
            class="primary"
            disabled={task.isBusy.value}
            onClick={calibrate(false)}
          >
            {say("apply_calibration")}
          </button>
        )}
        {data?.calibrated && (
          <ConfirmButton
            name="undo"
            label={say("undo_calibration")}
            question={say("undo_question")}
            onConfirm={() => void task.run(undo)}
          />
        )}
      </div>
    </Card>
  );
}

export function DispatchSection(): JSX.Element {
  return (
    <>
      <Calibration />
      <Protocol />
    </>
  );
}
