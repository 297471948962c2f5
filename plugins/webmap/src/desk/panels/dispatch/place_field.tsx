import { mdiCrosshairsGps } from "@mdi/js";
import type { JSX } from "preact";
import { Combobox } from "../../../shared/components/combobox";
import { Icon } from "../../../shared/components/icon";
import { UserText } from "../../../shared/components/text";
import { term } from "../../../shared/i18n/translate";
import { certaintyOf, type Place } from "../../../shared/model/places";
import { isolate } from "../../../shared/util/text";
import { translate } from "../../phrases";
import type { CallForm } from "../../state/call/call_form";
import { formatDistance } from "../incident_parts";

function PlaceCertainty({ place }: { place: Place }): JSX.Element {
  const certainty = certaintyOf(place);
  const badges = { exact: "good-badge", near: "warning-badge", vague: "danger-badge" };
  const radius = place.radius_m > 0 && translate("within", formatDistance(place.radius_m));
  return (
    <small class="certainty" data-certainty={certainty}>
      <b class={badges[certainty]}>{translate(`place_${certainty}`)}</b>{" "}
      {[term("place", place.kind), radius, place.area && isolate(place.area)]
        .filter(Boolean)
        .join(translate("comma"))}
    </small>
  );
}

/** Says which of the caller's words the place does not account for. */
function doubtsOf({ unmatched = [], matched = [] }: Place): string[] {
  const doubts = matched
    .filter(({ spelling }) => spelling === "typo")
    .map(({ text, name }) => translate("read_as", isolate(text), isolate(name)));
  if (unmatched.length > 0)
    doubts.push(translate("not_on_map", unmatched.map(isolate).join(translate("comma"))));
  return doubts;
}

function Suggestion({ place }: { place: Place }): JSX.Element {
  return (
    <div class="suggested-place">
      <b>
        <UserText text={place.name} />
      </b>
      <PlaceCertainty place={place} />
      {doubtsOf(place).map((doubt) => (
        <small>{doubt}</small>
      ))}
    </div>
  );
}

function PlaceHint({ form }: { form: CallForm }): JSX.Element | null {
  const place = form.placeBox.chosen.value;
  if (form.clickTarget.value === "place")
    return <small>{translate(place ? "click_new_place" : "give_place")}</small>;
  if (!place) return <p class="warning">{translate("choose_place")}</p>;
  if (place.kind === "stored") return null;
  if (place.kind === "clicked") return <small>{translate("place_clicked")}</small>;
  const advice = certaintyOf(place) === "vague" ? [translate("ask_for_corner")] : [];
  return (
    <>
      <PlaceCertainty place={place} />
      <p class="warning">{[...doubtsOf(place), ...advice].join(" — ") || null}</p>
    </>
  );
}

export function PlaceField({ form }: { form: CallForm }): JSX.Element {
  const { placeBox } = form;
  return (
    <>
      <div class="row">
        <Combobox
          id="call-place"
          hint={translate("place_box")}
          aria-describedby="call-hint"
          maxLength={900}
          value={placeBox.text.value}
          items={placeBox.suggestions.value}
          keyOf={({ name, kind, lat, lon }) => `${lat},${lon} ${kind} ${name}`}
          renderItem={(place) => <Suggestion place={place} />}
          remark={placeBox.remark.value?.()}
          onEdit={(text) => form.typePlace(text)}
          onChoose={(place) => placeBox.choose(place)}
          onEnter={() => void placeBox.chooseBest()}
        />
        <button
          id="call-aim"
          aria-pressed={form.clickTarget.value === "place"}
          onClick={() => form.toggleClickTarget("place")}
        >
          <Icon path={mdiCrosshairsGps} />
          <span>{translate("from_map")}</span>
        </button>
      </div>
      <div id="call-hint" aria-live="polite">
        <PlaceHint form={form} />
      </div>
    </>
  );
}
