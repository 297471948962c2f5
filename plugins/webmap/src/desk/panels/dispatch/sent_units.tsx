import { mdiMenuDown } from "@mdi/js";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Combobox } from "../../../shared/components/combobox";
import { StatusLabel } from "../../../shared/components/entry";
import { Icon } from "../../../shared/components/icon";
import { Code, UserText } from "../../../shared/components/text";
import { TitledList } from "../../../shared/components/titled_list";
import { formatClock, formatDuration } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { textOf, timeOf } from "../../../shared/model/features";
import { activeUnits, type Incident, type SentUnit } from "../../../shared/model/incident";
import { distanceBetween } from "../../../shared/model/position";
import { searchKey } from "../../../shared/util/text";
import { translate } from "../../phrases";
import type { PanelProps } from "../common";
import { Elapsed } from "../elapsed";
import { FullBadge } from "../hospital_marks";
import { formatDistance } from "../incident_parts";
import { StatusPad } from "../units/status_pad";

const timers = ["no_answer", "not_set_out", "long_on_scene", "long_at_hospital"] as const;
const mostHospitalsShown = 30;

type UnitProps = PanelProps & { incident: Incident; unit: SentUnit; index: number };

function HospitalField({ desk, incident, unit, index }: UnitProps): JSX.Element {
  const [search, setSearch] = useState<string | null>(null);
  const hospitals = desk.hospitals
    .nearestTo([incident.lon, incident.lat])
    .filter(({ name }) => searchKey(name).includes(searchKey(search ?? "")))
    .slice(0, mostHospitalsShown);
  const choose = ({ code }: { code: string }) => {
    setSearch(null);
    void desk.dispatch.actions.chooseHospital(code, unit.code);
  };
  return (
    <div class="row hospital">
      <small>{translate("destination")}</small>
      <Combobox
        id={`sent-hospital-${index}`}
        hint={translate("choose_hospital")}
        maxLength={100}
        opensOnFocus
        value={search ?? unit.hospital?.name ?? unit.hospital?.code ?? ""}
        items={hospitals}
        keyOf={({ code }) => code}
        renderItem={({ code, name, position }) => (
          <>
            <UserText text={name} /> <FullBadge desk={desk} code={code} />{" "}
            <small>
              {position &&
                translate(
                  "straight_distance",
                  formatDistance(distanceBetween(position, [incident.lon, incident.lat])),
                )}
            </small>
          </>
        )}
        remark={hospitals.length === 0 && translate("no_match")}
        onEdit={setSearch}
        onBlur={() => setSearch(null)}
        onChoose={choose}
      />
      {unit.hospital && <FullBadge desk={desk} code={unit.hospital.code} />}
    </div>
  );
}

/** Says whether the mission has reached the unit's device, and whether a person has answered it. */
function Answers({ unit: { received, acknowledged, state } }: { unit: SentUnit }): JSX.Element {
  const isAwaited = state === "dispatched" && !acknowledged;
  return (
    <>
      {received && (
        <small class="received">{translate("received_at", formatClock(Date.parse(received)))}</small>
      )}
      {acknowledged && (
        <small class="acknowledged">
          {translate("acknowledged_at", formatClock(Date.parse(acknowledged)))}
        </small>
      )}
      {isAwaited && !received && <small>{translate("not_received")}</small>}
      {isAwaited && <small class="warning-badge">{translate("not_acknowledged_yet")}</small>}
    </>
  );
}

function SentUnitRow(props: UnitProps): JSX.Element {
  const { desk, unit, index } = props;
  const { code } = unit;
  const { actions } = desk.dispatch;
  const [isPadOpen, setPadOpen] = useState(false);
  const statusButton = useRef<HTMLButtonElement>(null);
  const canDispatch = desk.canDispatch.value;
  const status = desk.fleet.statusOf(code);
  const known = desk.fleet.units.get(code);
  const closePad = () => {
    setPadOpen(false);
    statusButton.current?.focus();
  };
  return (
    <li data-code={code}>
      <div class="line">
        <button type="button" class="link" onClick={() => desk.selectUnit(code)}>
          <Code code={code} />
          <small>
            <UserText text={textOf(known?.properties.name) || term("role", unit.role ?? "")} />
          </small>
        </button>
        <button
          ref={statusButton}
          type="button"
          class="small change-status"
          title={translate("change_status")}
          aria-expanded={isPadOpen}
          disabled={!canDispatch}
          onClick={() => setPadOpen(!isPadOpen)}
        >
          <StatusLabel status={status} isInferred={desk.fleet.hasInferredStatus(code)} />
          <Elapsed desk={desk} since={timeOf(known?.properties.status_time)} />
          {canDispatch && <Icon path={mdiMenuDown} />}
        </button>
      </div>
      {isPadOpen && <StatusPad desk={desk} id={`sent-pad-${index}`} code={code} onEntered={closePad} />}
      <div class="remarks">
        {unit.role && <small>{term("role", unit.role)}</small>}
        {timers
          .filter((timer) => unit.overdue.includes(timer))
          .map((timer) => (
            <small class="danger-badge">{translate(`overdue_${timer}`)}</small>
          ))}
        {typeof unit.eta_s === "number" && (
          <small>
            {translate(unit.eta_unsure ? "arrives_unsure" : "arrives_in", formatDuration(unit.eta_s))}
          </small>
        )}
        <Answers unit={unit} />
        {!canDispatch && unit.hospital && <UserText text={unit.hospital.name ?? ""} />}
        {canDispatch && (
          <span class="buttons">
            {unit.state === "dispatched" && !unit.acknowledged && (
              <button type="button" class="small answered" onClick={() => void actions.acknowledgeFor(code)}>
                {translate("answered_by_radio")}
              </button>
            )}
            <button type="button" class="small release" onClick={() => void actions.release(code)}>
              {translate("release")}
            </button>
          </span>
        )}
      </div>
      {canDispatch && known?.service === "ems" && <HospitalField {...props} />}
    </li>
  );
}

/** Lists the units that are on the incident now. */
export function SentUnits({ desk, incident }: PanelProps & { incident: Incident }): JSX.Element {
  return (
    <div id="dispatch-units">
      <TitledList title={translate("sent_units")} class="sent">
        {activeUnits(incident).map((unit, index) => (
          <SentUnitRow key={unit.code} desk={desk} incident={incident} unit={unit} index={index} />
        ))}
      </TitledList>
    </div>
  );
}
