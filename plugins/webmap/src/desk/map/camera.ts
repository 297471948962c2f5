import { LngLatBounds, type Map as MapLibre } from "maplibre-gl";
import type { TileJson } from "../../shared/map/basemap";
import { type Feature, type LonLat, verticesOf } from "../../shared/model/features";
import { matchesFilter } from "../../shared/model/filter";
import { onChange, type Readable } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";

const streetZoom = 15.5;
/** The replay and placement tools cover about this many pixels at the bottom of the map. */
const toolHeight = 150;
/** Incidents and pins stand above their positions, so they need about this much more room at the top. */
const markerHeight = 40;
const layoutDelayMs = 1500;

function fit(map: MapLibre, positions: LonLat[], duration: number, coveredHeight = 0): void {
  if (positions.length === 0) return;
  const bounds = positions.reduce((all, position) => all.extend(position), new LngLatBounds());
  const maxZoom = positions.length === 1 ? Math.max(map.getZoom(), streetZoom) : streetZoom;
  const { clientWidth, clientHeight } = map.getContainer();
  const edge = Math.min(70, clientWidth / 8, clientHeight / 8);
  const bottom = edge + Math.min(coveredHeight, clientHeight / 3);
  map.fitBounds(bounds, {
    padding: { top: edge + markerHeight, left: edge, right: edge, bottom },
    maxZoom,
    duration,
    linear: true,
  });
}

/** Moves the map when the state asks for it, and tells the state where the map is. */
export function controlCamera(
  map: MapLibre,
  desk: Desk,
  stations: Readable<Feature[] | null>,
  basemap: Readable<TileJson>,
): void {
  const unitPositions = () =>
    desk.fleet
      .sorted()
      .flatMap((unit) =>
        unit.position && matchesFilter(unit, desk.unitList.filter.value) ? [unit.position] : [],
      );
  const allPositions = (): LonLat[] => {
    const positions = [
      ...unitPositions(),
      ...[...(stations.value ?? []), ...desk.openIncidents.value].flatMap(verticesOf),
    ];
    const { bounds } = basemap.value;
    if (positions.length > 0 || !bounds) return positions;
    return [bounds.slice(0, 2) as LonLat, bounds.slice(2) as LonLat];
  };

  // The map opens on the first units and stations that arrive, unless the address or the user has chosen a view.
  let hasView = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href).hash !== "";
  map.on("movestart", ({ originalEvent }) => (hasView ||= originalEvent !== undefined));
  const setFirstView = () => {
    if (hasView || !stations.value) return;
    fit(map, allPositions(), 0);
    hasView = stations.value.length > 0 || unitPositions().length > 0;
  };
  onChange(stations, setFirstView);
  onChange(basemap, setFirstView);
  onChange(desk.fleet.listVersion, setFirstView);

  let lastRequest: { positions: LonLat[]; time: number } | null = null;
  const showRequested = (positions: LonLat[], duration: number) => {
    const isCovered = desk.tool.value === "replay" || desk.tool.value === "place";
    fit(map, positions, duration, isCovered ? toolHeight : 0);
  };
  desk.map.viewRequested.on((positions) => {
    hasView = true;
    lastRequest = { positions, time: performance.now() };
    showRequested(positions, 500);
  });
  // The panel that asks for a view may also take room from the map, which learns of that only afterwards.
  map.on("resize", () => {
    if (lastRequest && performance.now() - lastRequest.time < layoutDelayMs)
      showRequested(lastRequest.positions, 0);
  });
  desk.map.zoomRequested.on((direction) => {
    if (direction === "in") map.zoomIn();
    else if (direction === "out") map.zoomOut();
    else desk.map.bringIntoView(allPositions());
  });

  const follow = () => {
    const center = desk.details.position.value;
    if (desk.map.isFollowing.value && center) map.easeTo({ center, duration: 400 });
  };
  onChange(desk.details.position, follow);
  onChange(desk.map.isFollowing, follow);
  map.on("dragstart", () => (desk.map.isFollowing.value = false));

  const reportView = () => {
    desk.map.centre.value = map.getCenter().toArray();
    desk.map.zoomLevel.value = map.getZoom();
  };
  map.on("move", reportView);
  reportView();
}
