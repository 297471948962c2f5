import type { JSX } from "preact";
import { Combobox } from "../../../shared/components/combobox";
import { StatusLabel, UnitEntry } from "../../../shared/components/entry";
import { Checkbox } from "../../../shared/components/fields";
import { Code, UserText, Warnings } from "../../../shared/components/text";
import { formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { textOf } from "../../../shared/model/features";
import { translate } from "../../phrases";
import type { TypedUnit } from "../../state/call/typed_units";
import { unitWarnings } from "../../state/warnings";
import type { PanelProps } from "../common";

function TypedUnitRow({ desk, row }: PanelProps & { row: TypedUnit }): JSX.Element {
  const { typed, unit, fault, concern, takenFrom } = row;
  if (fault || !unit) {
    return (
      <li class="error">
        <UserText text={typed} />: {translate(fault ?? "no_such_unit")}
      </li>
    );
  }
  return (
    <li data-code={unit.code}>
      <div class="line">
        <Code code={unit.code} />
        <small>
          <UserText text={textOf(unit.properties.name)} />
        </small>
        <StatusLabel status={unit.status} />
      </div>
      <Warnings texts={unitWarnings(unit, desk.clock.now())} />
      {concern && (
        <div class="warning concern">
          <Checkbox
            checked={row.isAccepted}
            onToggle={(isAccepted) => desk.dispatch.choices.typed.setAccepted(row, isAccepted)}
          >
            {[
              translate(`accept_${concern}`, term("status", unit.status)),
              takenFrom === undefined ? "" : translate("taken_from", formatNumber(takenFrom)),
            ].join(" ")}
          </Checkbox>
        </div>
      )}
    </li>
  );
}

export function TypedUnitRows({ desk }: PanelProps): JSX.Element {
  const rows = desk.dispatch.choices.typed.rows.value;
  return (
    <div aria-live="polite" class="typed-units">
      <ul id="dispatch-typed" class="scroll">
        {rows.map((row) => (
          <TypedUnitRow key={row.unit?.code ?? row.typed} desk={desk} row={row} />
        ))}
      </ul>
    </div>
  );
}

export function TypedUnitsField({ desk }: PanelProps): JSX.Element {
  const { typed } = desk.dispatch.choices;
  const missions = desk.queue.missions.value;
  return (
    <Combobox
      id="dispatch-other"
      hint={translate("other_units")}
      dir={typed.text.value ? "ltr" : undefined}
      maxLength={300}
      value={typed.text.value}
      items={typed.suggestions.value}
      keyOf={({ code }) => code}
      renderItem={(unit) => {
        const mission = missions.get(unit.code);
        return (
          <>
            <div class="entry">
              <UnitEntry unit={unit} now={desk.clock.now()} />
            </div>
            {mission && <p class="warning">{translate("on_incident", formatNumber(mission.incident.id))}</p>}
          </>
        );
      }}
      onEdit={(text) => (typed.text.value = text)}
      onChoose={({ code }) => typed.complete(code)}
    />
  );
}
