import { type Map as MapLibre, type Point, Popup } from "maplibre-gl";
import { button, element } from "../core/dom";
import type { Desk, Subject } from "../model/desk";
import { textOf } from "../model/features";
import { entry } from "../ui/entry";
import type { Crowd } from "./crowd";

const markerLayers = ["units", "stations", "hospitals", "maritime", "hydrants"];
const mostChoices = 30;

function findAt(map: MapLibre, place: Point, layers: string[]) {
  const found = map.queryRenderedFeatures(place, { layers }).map(({ layer, properties }) => ({
    subject: { layer: layer.id as Subject["layer"], code: String(properties.code) },
    name: textOf(properties.name as string | undefined),
    symbol: String(properties.symbol),
  }));
  // A feature at the edge of a tile is found once for each tile.
  return [...new Map(found.map((one) => [`${one.subject.layer} ${one.subject.code}`, one])).values()];
}

/** Selects what is clicked, and asks which is meant where markers lie on each other, as at a station. */
export function enablePicking(map: MapLibre, desk: Desk, crowd: Crowd): void {
  const chooser = new Popup({ closeButton: false, maxWidth: "none", offset: 16 });
  desk.selected.on(() => chooser.remove());
  map.on("click", ({ point, lngLat }) => {
    if (desk.tool.value && desk.tool.value.name !== "replay") {
      desk.pointed.emit(lngLat.wrap().toArray());
      return;
    }
    const inCrowd = crowd
      .at(point)
      .map(({ code, symbol }) => ({ subject: { layer: "units" as const, code }, name: "", symbol }));
    const markers = [...inCrowd, ...findAt(map, point, markerLayers)];
    const [incident] = markers.length > 0 ? [] : findAt(map, point, ["incidents"]);
    if (incident) {
      desk.take({ name: "dispatch", code: incident.subject.code });
      return;
    }
    const found = markers.length > 0 ? markers : findAt(map, point, ["zones"]);
    if (found.length <= 1) {
      desk.selected.set(found[0]?.subject ?? null);
      return;
    }
    const choices = found
      .slice(0, mostChoices)
      .map(({ subject, name, symbol }) =>
        button("entry", () => desk.selected.set(subject), ...entry(symbol, subject.code, name)),
      );
    // The same click closes a popup that is open, so the new one waits for it to pass.
    setTimeout(() =>
      chooser
        .setLngLat(lngLat)
        .setDOMContent(element("div", { class: "chooser" }, ...choices))
        .addTo(map),
    );
  });
  map.on("contextmenu", ({ lngLat }) => {
    if (desk.tool.value?.name === "dispatch") return;
    desk.take({ name: "dispatch", code: "" });
    desk.pointed.emit(lngLat.wrap().toArray());
  });
  map.on("mousemove", ({ point }) => {
    const isOverMarker = !map.isMoving() && findAt(map, point, markerLayers).length > 0;
    map.getContainer().classList.toggle("over-marker", isOverMarker);
  });
}
