import type { Signal } from "@preact/signals-core";
import type { JSX } from "preact";
import { Combobox } from "../../../shared/components/combobox";
import { TextField } from "../../../shared/components/fields";
import { UserText } from "../../../shared/components/text";
import { formatNumber } from "../../../shared/i18n/format";
import { isolate } from "../../../shared/util/text";
import { closureText } from "../../phrases/closures";
import { closureName } from "../../state/closures/closures";
import { type ClosureDraft, closureShapes } from "../../state/closures/draft";
import { formatMinute } from "../../state/closures/period";
import { type PanelProps, useFocusRequests } from "../common";

const usualHours = [1, 4, 12, 24];

function Field({ id, hint, text }: { id: string; hint: string; text: Signal<string> }): JSX.Element {
  return (
    <TextField
      id={id}
      hint={hint}
      maxLength={300}
      value={text.value}
      onEdit={(typed) => (text.value = typed)}
    />
  );
}

function StreetFields({ draft }: { draft: ClosureDraft }): JSX.Element {
  return (
    <>
      <Combobox
        id="closure-street"
        hint={closureText("street")}
        maxLength={200}
        value={draft.street.value}
        items={draft.streetNames.value}
        keyOf={(name) => name}
        renderItem={(name) => <UserText text={name} />}
        onEdit={(text) => void draft.typeStreet(text)}
        onChoose={(name) => (draft.street.value = name)}
      />
      <div class="row">
        <Field id="closure-first" hint={closureText("first_crossing")} text={draft.firstCrossing} />
        <Field id="closure-second" hint={closureText("second_crossing")} text={draft.secondCrossing} />
      </div>
      <small>{closureText("hint_street")}</small>
    </>
  );
}

function DrawingFields({ desk }: PanelProps): JSX.Element {
  const { draft } = desk.closures;
  const count = draft.points.value.length;
  const addCentre = () => {
    const centre = desk.map.centre.value;
    if (centre) desk.closures.takeMapClick(centre);
  };
  const stretchHint = draft.needsZoom.value ? "hint_zoom" : "hint_stretch";
  return (
    <>
      <p id="closure-hint" class="instruction" role="status">
        {closureText(draft.shape.value === "area" ? "hint_area" : stretchHint)}
      </p>
      <div class="row">
        <b id="closure-points">{closureText("points", formatNumber(count))}</b>
        <button id="closure-centre" type="button" class="small" onClick={addCentre}>
          {closureText("add_centre")}
        </button>
        <button
          id="closure-undo"
          type="button"
          class="small"
          disabled={count === 0}
          onClick={() => draft.removeLastPoint()}
        >
          {closureText("undo_point")}
        </button>
      </div>
    </>
  );
}

function PlaceFields({ desk }: PanelProps): JSX.Element {
  const { draft } = desk.closures;
  return (
    <>
      <div class="row choices" role="group" aria-label={closureText("what")}>
        {closureShapes.map((shape) => (
          <button
            id={`closure-by-${shape}`}
            type="button"
            aria-pressed={draft.shape.value === shape}
            onClick={() => draft.chooseShape(shape)}
          >
            {closureText(`shape_${shape}`)}
          </button>
        ))}
      </div>
      {draft.shape.value === "street" ? <StreetFields draft={draft} /> : <DrawingFields desk={desk} />}
    </>
  );
}

function PeriodFields({ desk: { closures, clock } }: PanelProps): JSX.Element {
  const example = `\u2066${formatMinute(clock.now()).replace(" ", "\u200e ")}\u2069`;
  return (
    <>
      <div class="row">
        {(["from", "to"] as const).map((field) => (
          <label>
            {closureText(field)}
            <input
              id={`closure-${field}`}
              dir="ltr"
              maxLength={40}
              autocomplete="off"
              placeholder={closureText(field === "from" ? "now" : "until_lifted")}
              value={closures.draft[field].value}
              onInput={({ currentTarget }) => (closures.draft[field].value = currentTarget.value)}
            />
          </label>
        ))}
      </div>
      <small>{closureText("hint_period", example)}</small>
      <div class="row choices">
        {usualHours.map((hours) => (
          <button
            type="button"
            class="small"
            data-hours={hours}
            onClick={() => closures.endAfterHours(hours)}
          >
            {closureText("hours", formatNumber(hours))}
          </button>
        ))}
      </div>
    </>
  );
}

export function ClosureForm({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "closure-street", "closure-reason");
  const { closures } = desk;
  const edited = closures.edited.value;
  const title = edited ? closureText("editing", isolate(closureName(edited))) : closureText("new_closure");
  return (
    <form
      class="fields"
      aria-label={title}
      onSubmit={(event) => {
        event.preventDefault();
        void closures.save();
      }}
    >
      {edited ? <h3>{title}</h3> : <PlaceFields desk={desk} />}
      <Field id="closure-reason" hint={closureText("reason")} text={closures.draft.reason} />
      <PeriodFields desk={desk} />
      <div class="row choices">
        <button id="closure-save" class="primary" aria-disabled={closures.isBusy.value}>
          {closureText(edited ? "save" : "close_road")}
        </button>
        <button type="button" hidden={!edited} onClick={() => closures.stopEditing()}>
          {closureText("cancel")}
        </button>
      </div>
    </form>
  );
}
