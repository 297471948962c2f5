import { mdiClose, mdiRefresh } from "@mdi/js";
import type { JSX } from "preact";
import { StatusLabel } from "../../../shared/components/entry";
import { IconButton } from "../../../shared/components/icon";
import { Code, ErrorMessage } from "../../../shared/components/text";
import { Timeline } from "../../../shared/components/timeline";
import { TitledList } from "../../../shared/components/titled_list";
import { formatNumber } from "../../../shared/i18n/format";
import { term, translate } from "../../../shared/i18n/translate";
import type { Incident } from "../../../shared/model/incident";
import type { PanelProps } from "../common";
import { DispatchActions } from "./actions";
import { CallFields } from "./call_fields";
import { RecommendationView } from "./recommendation";

function heading(incident: Incident | null): string {
  if (!incident) return translate("new_incident");
  return translate(incident.state === "open" ? "incident" : "incident_closed", formatNumber(incident.id));
}

/** Lists the units that are on the incident now. */
function SentUnits({ desk }: PanelProps): JSX.Element {
  const units = desk.dispatch.incident.value?.units.filter(({ clear }) => clear === null) ?? [];
  return (
    <TitledList title={translate("sent_units")} class="sent">
      {units.map(({ code, role }) => (
        <li key={code}>
          <span>
            <Code code={code} /> <small>{term("role", role ?? "")}</small>
          </span>
          <StatusLabel status={desk.fleet.statusOf(code)} isInferred={desk.fleet.hasInferredStatus(code)} />
          <button type="button" class="release" onClick={() => void desk.dispatch.release(code)}>
            {translate("release")}
          </button>
        </li>
      ))}
    </TitledList>
  );
}

export function DispatchPanel({ desk }: PanelProps): JSX.Element {
  const { dispatch } = desk;
  const incident = dispatch.incident.value;
  return (
    <section
      id="dispatch"
      class="side"
      aria-label={translate("dispatch")}
      hidden={desk.tool.value !== "dispatch"}
      data-click-target={dispatch.form.clickTarget.value ?? undefined}
    >
      <h2>
        <span id="dispatch-code">{heading(incident)}</span>
        <IconButton
          id="dispatch-refresh"
          class="borderless"
          icon={mdiRefresh}
          label={translate("recommend_again")}
          onClick={() => void dispatch.recommendFromScratch()}
        />
        <IconButton
          id="dispatch-close"
          class="borderless"
          icon={mdiClose}
          label={translate("close")}
          onClick={() => desk.closeTool()}
        />
      </h2>
      <div class="scroll">
        <CallFields desk={desk} />
        <div id="dispatch-units">
          <SentUnits desk={desk} />
        </div>
        <div id="dispatch-advice" aria-live="polite">
          <RecommendationView dispatch={dispatch} />
        </div>
        <div id="dispatch-timeline">{incident && <Timeline entries={incident.timeline} />}</div>
      </div>
      <ErrorMessage id="dispatch-error" message={dispatch.error.value} />
      <DispatchActions dispatch={dispatch} />
    </section>
  );
}
