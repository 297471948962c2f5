import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Combobox } from "../../../shared/components/combobox";
import { StatusLabel } from "../../../shared/components/entry";
import { translate } from "../../phrases";
import type { Said } from "../../state/shift/status_command";
import { formatRadioCode } from "../../state/shift/status_entry";
import type { PanelProps } from "../common";

const statusesOfAll = ["en_route", "on_scene", "available", "at_base", "out_of_service"];
const statusesWithPatient = ["transporting", "at_hospital"];
/** These are the codes of an ordinary run. The field beside them finds any other. */
const usualRadioCodes = ["10-4", "10-96", "10-97", "10-24", "10-8"];

interface StatusPadProps extends PanelProps {
  id: string;
  code: string;
  onEntered?: () => void;
}

/** Sets a unit's status, or logs a radio code for it, with one click. */
export function StatusPad({ desk, id, code, onEntered }: StatusPadProps): JSX.Element {
  const { statusEntry, fleet } = desk;
  const [search, setSearch] = useState("");
  const statuses = [...statusesOfAll];
  if (fleet.units.get(code)?.service !== "fire") statuses.splice(2, 0, ...statusesWithPatient);
  const enter = (said: Said) => {
    setSearch("");
    onEntered?.();
    void statusEntry.enter(code, said);
  };
  const radioCodes = statusEntry.findRadioCodes(search);
  return (
    <div id={id} class="status-pad" role="group" aria-label={translate("change_status")}>
      <div class="statuses">
        {statuses.map((status) => (
          <button
            key={status}
            type="button"
            data-status={status}
            aria-current={fleet.statusOf(code) === status}
            onClick={() => enter({ status })}
          >
            <StatusLabel status={status} />
          </button>
        ))}
      </div>
      <div class="radio-codes">
        {usualRadioCodes.map((radio) => (
          <button
            key={radio}
            type="button"
            data-radio={radio}
            title={statusEntry.describe({ radio })}
            onClick={() => enter({ radio })}
          >
            {formatRadioCode(radio)}
          </button>
        ))}
        <Combobox
          id={`${id}-radio`}
          hint={translate("other_radio_code")}
          maxLength={60}
          opensOnFocus
          value={search}
          items={radioCodes}
          keyOf={({ radio }) => radio}
          renderItem={(said) => statusEntry.describe(said)}
          remark={radioCodes.length === 0 && translate("no_match")}
          onEdit={setSearch}
          onChoose={enter}
          // Enter in the empty field must not log whichever code happens to be first.
          onEnter={() => search.trim() && radioCodes[0] && enter(radioCodes[0])}
        />
      </div>
    </div>
  );
}
