import type { JSX } from "preact";
import { UserText } from "../../../shared/components/text";
import { formatAge, formatDate, formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";
import { formatDistance, titleOf } from "../incident_parts";

const mostNearbyShown = 3;

/** Points out the open incidents that a new call may be about, before a second incident is made. */
export function NearbyIncidents({ desk }: PanelProps): JSX.Element {
  const { surroundings, actions } = desk.dispatch;
  return (
    <div id="call-nearby" role="status">
      {surroundings.nearby.value.slice(0, mostNearbyShown).map(({ incident, distanceM }) => (
        <div key={incident.id} class="warning nearby" data-incident={incident.id}>
          <b>{translate("nearby_incident", formatNumber(incident.id), formatDistance(distanceM))}</b>
          <span>
            {titleOf(incident)}
            {translate("comma")}
            {formatAge(desk.clock.now() - Date.parse(incident.time))}
          </span>
          <span>
            <UserText text={incident.address ?? ""} />
          </span>
          <div class="row">
            <button
              type="button"
              class="small join"
              disabled={actions.isSending.value}
              onClick={() => void actions.join(incident.id)}
            >
              {translate("join_call")}
            </button>
            <button
              type="button"
              class="small"
              onClick={() => desk.openTool("dispatch", String(incident.id))}
            >
              {translate("view_incident")}
            </button>
          </div>
        </div>
      ))}
    </div>
  );
}

export function EarlierIncidents({ desk }: PanelProps): JSX.Element | null {
  const earlier = desk.dispatch.surroundings.earlier.value;
  if (earlier.length === 0) return null;
  return (
    <details id="call-earlier">
      <summary>{translate("earlier_incidents", formatNumber(earlier.length))}</summary>
      <ul>
        {earlier.map((incident) => (
          <li key={incident.id}>
            <button type="button" class="link" onClick={() => desk.openTool("dispatch", String(incident.id))}>
              <time>{formatDate(Date.parse(incident.time))}</time>
              <span>
                {titleOf(incident)} <small>{term("outcome", incident.outcome ?? "")}</small>
              </span>
            </button>
          </li>
        ))}
      </ul>
    </details>
  );
}
