import { LngLatBounds, type Map as MapLibre } from "maplibre-gl";
import { onClick } from "../core/dom";
import type { Cell } from "../core/signal";
import type { Desk } from "../model/desk";
import { type Feature, type LonLat, verticesOf } from "../model/features";
import { passes } from "../model/filter";
import type { TileJson } from "./basemap";

const streetZoom = 15.5;

function fit(map: MapLibre, places: LonLat[], duration: number, footroom = 0): void {
  if (places.length === 0) return;
  const bounds = places.reduce((all, place) => all.extend(place), new LngLatBounds());
  const maxZoom = places.length === 1 ? Math.max(map.getZoom(), streetZoom) : streetZoom;
  const { clientWidth, clientHeight } = map.getContainer();
  const edge = Math.min(95, clientWidth / 6, clientHeight / 6);
  const padding = { top: edge, left: edge, right: edge, bottom: edge + Math.min(footroom, clientHeight / 3) };
  map.fitBounds(bounds, { padding, maxZoom, duration, linear: true });
}

export function steerCamera(
  map: MapLibre,
  desk: Desk,
  stations: Cell<Feature[] | null>,
  basemap: Cell<TileJson>,
) {
  const unitPlaces = () =>
    desk.fleet
      .sorted()
      .flatMap((unit) => (unit.position && passes(unit, desk.filter.value) ? [unit.position] : []));
  const everything = (): LonLat[] => {
    const places = [...unitPlaces(), ...(stations.value ?? []).flatMap(verticesOf)];
    const { bounds } = basemap.value;
    return places.length > 0 || !bounds ? places : [bounds.slice(0, 2) as LonLat, bounds.slice(2) as LonLat];
  };

  // An address with a view in it, or any move of the map, ends the wait for something to open on.
  let isAimed = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href).hash !== "";
  map.on("movestart", ({ originalEvent }) => (isAimed ||= originalEvent !== undefined));
  const aimOnce = () => {
    if (isAimed || !stations.value) return;
    fit(map, everything(), 0);
    isAimed = stations.value.length > 0 || unitPlaces().length > 0;
  };
  stations.on(aimOnce);
  basemap.on(aimOnce);
  desk.fleet.regrouped.on(() => queueMicrotask(aimOnce));

  desk.reveal.on((places) => {
    isAimed = true;
    fit(map, places, 500, desk.tool.value && desk.tool.value.name !== "dispatch" ? 150 : 0);
  });
  const follow = () => {
    const center = desk.highlight.value;
    if (desk.following.value && center) map.easeTo({ center, duration: 400 });
  };
  desk.highlight.on(follow);
  desk.following.on(follow);
  map.on("dragstart", () => desk.following.set(false));
  const tellCentre = () => desk.mapCentre.set(map.getCenter().toArray());
  map.on("move", tellCentre);
  tellCentre();

  onClick("zoom-in", () => map.zoomIn());
  onClick("zoom-out", () => map.zoomOut());
  onClick("fit", () => {
    desk.following.set(false);
    desk.reveal.emit(everything());
  });
}
