import type { JSX } from "preact";
import { TextField } from "../../shared/components/fields";
import { translate } from "../../shared/i18n/translate";
import { type PanelProps, useFocusRequests } from "./common";
import { ToolForm } from "./tool_form";

export function PlacementPanel({ desk }: PanelProps): JSX.Element {
  const { placement } = desk;
  useFocusRequests(desk, "place-lat", "place-confirm");
  const coordinateField = (id: string, field: "latitude" | "longitude") => (
    <label>
      <span>{translate(field)}</span>
      <TextField
        id={id}
        dir="ltr"
        inputMode="decimal"
        maxLength={20}
        value={placement[field].value}
        onEdit={(text) => placement.edit(field, text)}
      />
    </label>
  );
  return (
    <ToolForm
      desk={desk}
      tool="place"
      unitCode={placement.code.value}
      subtitle={<small>{translate("place_hint")}</small>}
      closeLabel={translate("cancel")}
      error={placement.error.value}
      onSubmit={() => void placement.confirm()}
    >
      <div class="row">
        {coordinateField("place-lat", "latitude")}
        {coordinateField("place-lon", "longitude")}
        <button id="place-centre" type="button" onClick={() => placement.setPosition(desk.map.centre.value)}>
          {translate("map_centre")}
        </button>
        <button id="place-confirm" class="primary">
          {translate("place_here")}
        </button>
      </div>
    </ToolForm>
  );
}
