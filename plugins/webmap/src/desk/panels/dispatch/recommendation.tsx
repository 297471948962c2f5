import type { JSX } from "preact";
import { Checkbox, Select } from "../../../shared/components/fields";
import { Code, UserText, Warnings } from "../../../shared/components/text";
import { TitledList } from "../../../shared/components/titled_list";
import { formatDuration, formatNumber } from "../../../shared/i18n/format";
import { localized, translate } from "../../../shared/i18n/translate";
import type { Candidate, Hydrant } from "../../../shared/model/incident";
import { isolateCode } from "../../../shared/util/text";
import type { DispatchState } from "../../state/dispatch";
import { type Choice, choiceKey, type UnitChoices } from "../../state/unit_choices";

function tripText({ eta_s, distance_m, basis }: Candidate): string {
  if (eta_s === null || distance_m === null) return translate("time_unknown");
  const phrase = basis === "road" ? "trip" : "trip_straight";
  return translate(phrase, formatDuration(eta_s), formatNumber(distance_m / 1000));
}

function ChoiceRow({ choices, choice }: { choices: UnitChoices; choice: Choice }): JSX.Element {
  const { recommended, unit } = choice;
  const title = localized(recommended, "title");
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
        <small>
          <UserText text={unit.name ?? ""} />
          {unit.name && " · "}
          {unit === recommended ? localized(recommended, "reason") : translate("your_choice")}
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

/** The shortfalls come first, so that the dispatcher sees them without scrolling. */
export function RecommendationView({ dispatch }: { dispatch: DispatchState }): JSX.Element | null {
  const recommendation = dispatch.recommendation.value;
  if (!recommendation) return null;
  const { shortfalls, hydrants, hospitals } = recommendation;
  return (
    <>
      {shortfalls.map((shortfall) => (
        <p class="error shortfall">
          <b>{translate("shortfall", formatNumber(shortfall.count), localized(shortfall, "title"))}</b>{" "}
          {localized(shortfall, "reason")}
        </p>
      ))}
      <Warnings texts={localized(recommendation, "notes")} />
      <TitledList title={translate("recommended")} class="choices">
        {dispatch.choices.rows.value.map((choice) => (
          <ChoiceRow key={choiceKey(choice.recommended)} choices={dispatch.choices} choice={choice} />
        ))}
      </TitledList>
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
          <li key={hospital.code}>
            <UserText text={hospital.name ?? hospital.code} />
            <small>{tripText(hospital)}</small>
          </li>
        ))}
      </TitledList>
      <small>
        {hydrants.length + hospitals.length === 0 && `${translate("nothing_near")} `}
        {translate("estimates")}
      </small>
    </>
  );
}
