import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { TextField } from "../../shared/components/fields";
import { Icon } from "../../shared/components/icon";
import { Code, ErrorMessage, UserText, Warnings } from "../../shared/components/text";
import { formatDigits, formatTime } from "../../shared/i18n/format";
import { term } from "../../shared/i18n/translate";
import { translate } from "../phrases";
import { type Draft, mostFlowLpm, mostPressureBar } from "../state/form";
import {
  FindingsText,
  formatDistance,
  LastInspected,
  Measures,
  type PanelProps,
  StateBadge,
  stateIcons,
  Whereabouts,
} from "./common";

/** The server takes 2,000 bytes, and no character of this count needs more than three. */
const mostRemarkLetters = 600;

function KnownFacts({ inspector, code }: PanelProps & { code: string }): JSX.Element {
  const hydrant = inspector.hydrant(code);
  if (!hydrant) return <Warnings texts={[translate("unknown_hydrant")]} />;
  const metres = inspector.distanceIfFar(hydrant);
  return (
    <>
      <Whereabouts hydrant={hydrant} />
      <p class="facts">
        <StateBadge state={hydrant.state} />
        <Measures of={hydrant} />
        <LastInspected inspector={inspector} hydrant={hydrant} />
      </p>
      {metres !== null && <Warnings texts={[translate("far_away", formatDistance(metres))]} />}
    </>
  );
}

function EarlierInspections({ inspector }: PanelProps): JSX.Element | null {
  if (inspector.earlier.value.length === 0) return null;
  return (
    <section id="earlier" class="stack">
      <h3>{translate("earlier")}</h3>
      <ul class="rows">
        {inspector.earlier.value.map((inspection) => (
          <li key={inspection.id} class="inspection">
            <FindingsText findings={inspection} />
            <p class="facts apart minor">
              <span>{formatTime(Date.parse(inspection.time))}</span>
              {/* A server with no accounts records every inspector as "api". */}
              {inspection.inspector !== "api" && <UserText text={inspection.inspector} />}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function InspectionPanel({ inspector, draft }: PanelProps & { draft: Draft }): JSX.Element {
  const { form } = inspector;
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    heading.current?.focus();
    scrollTo(0, 0);
    return () => scrollTo(0, 0);
  }, [draft.code]);
  const problem = form.problem.value;
  const most = () => formatDigits(String(problem === "bad_flow" ? mostFlowLpm : mostPressureBar));
  const measure = (name: "flow" | "pressure", field: string) => (
    <label>
      {term("field", field)}
      <TextField
        id={name}
        value={draft[name]}
        inputMode="decimal"
        dir="ltr"
        maxLength={12}
        aria-invalid={problem === `bad_${name}`}
        onEdit={(text) => form.change({ [name]: text })}
      />
    </label>
  );
  return (
    <>
      <section id="hydrant" class="stack">
        <div class="facts apart">
          <h2 ref={heading} tabIndex={-1}>
            <Code code={draft.code} />
          </h2>
          <button id="back" onClick={() => form.close()}>
            {translate("back")}
          </button>
        </div>
        <KnownFacts inspector={inspector} code={draft.code} />
      </section>
      <div id="inspection" class="stack">
        <div class="buttons" role="group" aria-label={translate("state_question")}>
          {(["in_service", "out_of_service"] as const).map((state) => (
            <button
              id={state}
              class="large"
              data-state={state}
              aria-pressed={draft.state === state}
              onClick={() => form.change({ state })}
            >
              <Icon path={stateIcons[state]} />
              {term("value", state)}
            </button>
          ))}
        </div>
        <div class="buttons">
          {measure("flow", "flow_lpm")}
          {measure("pressure", "pressure_bar")}
        </div>
        <Warnings texts={form.doubts().map((doubt) => translate(doubt))} />
        <label>
          {translate("remark")}
          <textarea
            id="remark"
            rows={2}
            maxLength={mostRemarkLetters}
            value={draft.remark}
            onInput={(event) => form.change({ remark: event.currentTarget.value })}
          />
        </label>
        <ErrorMessage id="form-error" message={problem && (() => translate(problem, most()))} />
        <button
          id="save"
          class="primary large"
          disabled={inspector.isSaving.value}
          onClick={() => void inspector.save()}
        >
          {translate("save")}
        </button>
      </div>
      <EarlierInspections inspector={inspector} />
    </>
  );
}
