import type { JSX } from "preact";
import { formatNumber } from "../../../shared/i18n/format";
import { isFree } from "../../../shared/model/unit";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";

/** Links a unit to its incident, and sends or diverts it to the incident in the dispatch panel with one click. */
export function UnitMission({ desk, code }: PanelProps & { code: string }): JSX.Element {
  const { dispatch } = desk;
  const mission = desk.queue.missions.value.get(code);
  const target = dispatch.isClosed.value ? null : dispatch.incident.value;
  const status = desk.fleet.statusOf(code);
  // A unit that is broken or has a patient is sent from the panel, which asks the dispatcher to accept that.
  const canGo = mission
    ? ["dispatched", "en_route", "on_scene"].includes(status)
    : isFree(desk.fleet.units.get(code));
  return (
    <div id="details-mission">
      {mission && (
        <button
          type="button"
          class="small"
          onClick={() => desk.openTool("dispatch", String(mission.incident.id))}
        >
          {translate("on_incident", formatNumber(mission.incident.id))}
        </button>
      )}
      {desk.canDispatch.value && target && canGo && mission?.incident.id !== target.id && (
        <button
          id="details-send"
          type="button"
          class="small primary"
          onClick={() => void dispatch.actions.sendOne(code, mission)}
        >
          {translate(mission ? "divert_to" : "send_to", formatNumber(target.id))}
        </button>
      )}
    </div>
  );
}
