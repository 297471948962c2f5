import { describeFailure, post } from "../core/api";
import { byId, fill, inputById, onClick, onSubmit } from "../core/dom";
import { isolateCode, parseDecimal } from "../core/text";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import type { LonLat } from "../model/features";
import { toolPanel } from "./tool";

const isInIran = ([lon, lat]: LonLat) => lat >= 24 && lat <= 40 && lon >= 44 && lon <= 64;

/** Placing a unit by hand: a click or typed coordinates show a draft, and only confirming stores it. */
export function enablePlacement(desk: Desk): void {
  const [latitude, longitude, error] = [inputById("place-lat"), inputById("place-lon"), byId("place-error")];
  let code = "";

  const typed = (): LonLat | null => {
    const [lat, lon] = [parseDecimal(latitude.value), parseDecimal(longitude.value)];
    return lat !== null && lon !== null && Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? [lon, lat] : null;
  };
  const showDraft = () => {
    const position = typed();
    fill(error);
    desk.ghost.set(position && { position, heading: null, label: isolateCode(code) });
  };
  const propose = (position: LonLat | null) => {
    longitude.value = position?.[0].toFixed(6) ?? "";
    latitude.value = position?.[1].toFixed(6) ?? "";
    showDraft();
  };

  toolPanel(desk, "place", (chosen) => {
    code = chosen;
    propose(null);
    latitude.focus();
  });
  byId("place").addEventListener("input", showDraft);
  onClick("place-centre", () => propose(desk.mapCentre.value));
  desk.pointed.on((position) => {
    if (desk.tool.value?.name !== "place") return;
    propose(position);
    byId("place-confirm").focus();
  });

  onSubmit("place", async () => {
    const position = typed();
    if (!position || isInIran([position[1], position[0]])) {
      fill(error, say(position ? "swapped_position" : "bad_position"));
      return;
    }
    const tool = desk.tool.value;
    try {
      await post(`/api/v1/units/${encodeURIComponent(code)}/position`, {
        lat: position[1],
        lon: position[0],
      });
      if (desk.tool.value === tool) desk.tool.set(null);
      desk.reveal.emit([position]);
    } catch (failure) {
      fill(error, say("not_placed", describeFailure(failure)));
    }
  });
}
