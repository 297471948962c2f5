import type { JSX } from "preact";
import { Checkbox, Select } from "../../../shared/components/fields";
import { Code, UserText, Warnings } from "../../../shared/components/text";
import { TitledList } from "../../../shared/components/titled_list";
import { formatDuration, formatNumber } from "../../../shared/i18n/format";
import { localized } from "../../../shared/i18n/translate";
import { activeUnits, type Candidate, type Hydrant } from "../../../shared/model/incident";
import { isolateCode } from "../../../shared/util/text";
import { translate } from "../../phrases";
import type { Diversion } from "../../state/call/surroundings";
import { type Choice, choiceKey, type UnitChoices } from "../../state/call/unit_choices";
import type { PanelProps } from "../common";
import { FullBadge, FullButtons } from "../hospital_marks";
import { formatDistance } from "../incident_parts";

function tripText({ eta_s, distance_m, basis }: Candidate): string {
  if (eta_s === null || distance_m === null) return translate("time_unknown");
  const phrase = basis === "road" ? "trip" : "trip_straight";
  return translate(phrase, formatDuration(eta_s), formatNumber(distance_m / 1000));
}

function ChoiceRow({ choices, choice }: { choices: UnitChoices; choice: Choice }): JSX.Element {
  const { recommended, unit } = choice;
  const title = localized(recommended, "title");
  const reason = unit === recommended ? localized(recommended, "reason") : translate("your_choice");
  return (
    <li>
      <Checkbox checked={choice.isTicked} onToggle={(isTicked) => choices.setTicked(choice, isTicked)}>
        <b>{title}</b>
      </Checkbox>
      <Select
        label={title}
        value={unit.code}
        options={[recommended, ...recommended.runners_up].map((candidate) => ({
          value: candidate.code,
          text: `${isolateCode(candidate.code)} · ${tripText(candidate)}`,
        }))}
        onSelect={(code) => choices.replaceUnit(choice, code)}
      />
      <div>
        <small title={reason}>
          <UserText text={unit.name ?? ""} />
          {unit.name && " · "}
          {reason}
        </small>
        <Warnings texts={localized(unit, "warnings")} />
      </div>
    </li>
  );
}

function HydrantRow({ hydrant }: { hydrant: Hydrant }): JSX.Element {
  const outlets = (count: number | null, inches: number) =>
    count ? [translate("outlets", formatNumber(count), formatNumber(inches))] : [];
  const details = [
    translate("metres", formatNumber(hydrant.distance_m)),
    ...outlets(hydrant.outlets_2_5_inch, 2.5),
    ...outlets(hydrant.outlets_4_inch, 4),
  ];
  return (
    <li>
      <Code code={hydrant.code} />
      <small>{details.join(translate("comma"))}</small>
      <Warnings texts={localized(hydrant, "warnings")} />
    </li>
  );
}

/** An open incident gets the unit at once. A new call takes it when the dispatcher confirms the call. */
function DiversionRow({ desk, diversion }: PanelProps & { diversion: Diversion }): JSX.Element {
  const { actions, choices, incident } = desk.dispatch;
  const { unit, distanceM } = diversion;
  const facts = [
    translate("diversion", formatNumber(diversion.incident.id), formatNumber(diversion.incident.priority)),
    distanceM !== null && translate("straight_distance", formatDistance(distanceM)),
  ];
  const divert = () => {
    if (incident.value) void actions.sendOne(unit.code, diversion);
    else choices.typed.add(unit.code);
  };
  return (
    <li data-code={unit.code}>
      <Code code={unit.code} />
      <button type="button" class="small divert" onClick={divert}>
        {translate(incident.value ? "divert_here" : "add_to_order")}
      </button>
      <small class="whole-line">{facts.filter(Boolean).join(translate("comma"))}</small>
    </li>
  );
}

function HospitalRow({ desk, hospital }: PanelProps & { hospital: Candidate }): JSX.Element {
  const { actions, incident } = desk.dispatch;
  const { code, name } = hospital;
  const units = incident.value ? activeUnits(incident.value) : [];
  const hasAmbulance = units.some((unit) => desk.fleet.units.get(unit.code)?.service === "ems");
  return (
    <li data-hospital={code}>
      <span>
        <UserText text={name ?? code} /> <FullBadge desk={desk} code={code} />
      </span>
      <small>{tripText(hospital)}</small>
      <span class="buttons whole-line">
        {hasAmbulance && desk.canDispatch.value && (
          <button
            type="button"
            class="small take-here"
            aria-pressed={units.some((unit) => unit.hospital?.code === code)}
            onClick={() => void actions.chooseHospital(code)}
          >
            {translate("take_here")}
          </button>
        )}
        <FullButtons desk={desk} code={code} />
      </span>
    </li>
  );
}

/** The shortfalls come first, so that the dispatcher sees them without scrolling. */
export function RecommendedUnits({ desk }: PanelProps): JSX.Element {
  const { advice, choices, surroundings } = desk.dispatch;
  const recommendation = advice.recommendation.value;
  const failure = advice.error.value;
  return (
    <div id="dispatch-advice" aria-live="polite">
      <p id="advice-error" class="error">
        {failure && translate("no_recommendation", failure())}
      </p>
      {recommendation?.shortfalls.map((shortfall) => (
        <p class="error shortfall">
          <b>{translate("shortfall", formatNumber(shortfall.count), localized(shortfall, "title"))}</b>{" "}
          {localized(shortfall, "reason")}
        </p>
      ))}
      {recommendation && <Warnings texts={localized(recommendation, "notes")} />}
      <TitledList title={translate("recommended")} class="choices">
        {choices.rows.value.map((choice) => (
          <ChoiceRow key={choiceKey(choice.recommended)} choices={choices} choice={choice} />
        ))}
      </TitledList>
      <TitledList title={translate("can_divert")} class="near diversions">
        {surroundings.diversions.value.map((diversion) => (
          <DiversionRow key={diversion.unit.code} desk={desk} diversion={diversion} />
        ))}
      </TitledList>
    </div>
  );
}

/** Shows whom to notify, and the nearest hydrants and hospitals. */
export function NearbyResources({ desk }: PanelProps): JSX.Element | null {
  const recommendation = desk.dispatch.advice.recommendation.value;
  if (!recommendation) return null;
  const { hydrants, hospitals } = recommendation;
  return (
    <div id="dispatch-resources">
      <TitledList title={translate("notify")} class="notify">
        {localized(recommendation, "notify").map((agency) => (
          <li>{agency}</li>
        ))}
      </TitledList>
      <TitledList title={translate("near_hydrants")} class="near">
        {hydrants.map((hydrant) => (
          <HydrantRow key={hydrant.code} hydrant={hydrant} />
        ))}
      </TitledList>
      <TitledList title={translate("near_hospitals")} class="near">
        {hospitals.map((hospital) => (
          <HospitalRow key={hospital.code} desk={desk} hospital={hospital} />
        ))}
      </TitledList>
      <small>
        {hydrants.length + hospitals.length === 0 && `${translate("nothing_near")} `}
        {translate("estimates")}
      </small>
    </div>
  );
}
