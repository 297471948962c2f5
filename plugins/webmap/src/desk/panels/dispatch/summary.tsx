import type { JSX } from "preact";
import { UserText } from "../../../shared/components/text";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import type { Incident } from "../../../shared/model/incident";
import { language } from "../../../shared/util/preferences";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";
import { Elapsed } from "../elapsed";
import { StateCounts, titleOf } from "../incident_parts";

/** Says what the server has stored about an incident. */
export function IncidentSummaryView({ desk, incident }: PanelProps & { incident: Incident }): JSX.Element {
  const { address, callers = [], notes, note, outcome, calls, waiting_since } = incident;
  return (
    <div id="dispatch-summary">
      <b>{titleOf(incident)}</b>
      <p>{incident[`facts_${language.value}`]}</p>
      <p>{address && <UserText text={address} />}</p>
      {/* A dispatcher finds the public remark among the notes. */}
      <p>{!notes && note && <UserText text={note} />}</p>
      {callers.map(({ name, phone }) => (
        <p class="caller">
          <small>{translate("caller")}</small> <UserText text={name ?? ""} />{" "}
          <b dir="ltr">{formatDigits(phone ?? "")}</b>
        </p>
      ))}
      <div class="progress">
        {waiting_since && (
          <span class="danger-badge">
            {translate(incident.units.length > 0 ? "needs_another" : "is_waiting")}{" "}
            <Elapsed desk={desk} since={Date.parse(waiting_since)} />
          </span>
        )}
        <StateCounts incident={incident} />
        {calls > 1 && <span>{translate("call_count", formatNumber(calls))}</span>}
        {outcome && <span class="good-badge">{translate("outcome_is", term("outcome", outcome))}</span>}
      </div>
    </div>
  );
}
