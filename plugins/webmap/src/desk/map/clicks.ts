import type { Map as MapLibre, MapMouseEvent, Point } from "maplibre-gl";
import type { MarkerCanvas } from "../../shared/map/marker_canvas";
import { type ItemRef, textOf } from "../../shared/model/features";
import type { Desk } from "../state/desk";
import type { ClickedMarker } from "../state/map";

const markerLayers = ["units", "stations", "hospitals", "maritime", "hydrants"];
const maxChoices = 30;

function markersAt(map: MapLibre, point: Point, layers: string[]): ClickedMarker[] {
  const markers = map.queryRenderedFeatures(point, { layers }).map(({ layer, properties }) => ({
    item: { layer: layer.id as ItemRef["layer"], code: String(properties.code) },
    name: textOf(properties.name as string | undefined),
    symbol: String(properties.symbol),
  }));
  // A feature at the edge of a tile is found once for each tile.
  return [...new Map(markers.map((marker) => [`${marker.item.layer} ${marker.item.code}`, marker])).values()];
}

/** A click goes to the open tool, or else to a marker, an incident or a zone, in that order. */
function onClick(map: MapLibre, desk: Desk, canvas: MarkerCanvas, { point, lngLat }: MapMouseEvent): void {
  const position = lngLat.wrap().toArray();
  if (desk.givePositionToTool(position)) return;
  const onCanvas = canvas
    .markersAt(point)
    .map(({ code, symbol }): ClickedMarker => ({ item: { layer: "units", code }, name: "", symbol }));
  let markers = [...onCanvas, ...markersAt(map, point, markerLayers)];
  if (markers.length === 0) {
    const [incident] = markersAt(map, point, ["incidents"]);
    if (incident) {
      desk.openTool("dispatch", incident.item.code);
      return;
    }
    markers = markersAt(map, point, ["zones"]);
  }
  if (markers.length > 1) desk.map.chooser.value = { position, markers: markers.slice(0, maxChoices) };
  else desk.select(markers[0]?.item ?? null);
}

export function handleClicks(map: MapLibre, desk: Desk, canvas: MarkerCanvas): void {
  map.on("click", (event) => onClick(map, desk, canvas, event));
  map.on("contextmenu", ({ lngLat }) => {
    if (desk.tool.value === "dispatch") return;
    desk.openTool("dispatch", "");
    desk.givePositionToTool(lngLat.wrap().toArray());
  });
  map.on("mousemove", ({ point }) => {
    const isOverMarker = !map.isMoving() && markersAt(map, point, markerLayers).length > 0;
    map.getContainer().classList.toggle("over-marker", isOverMarker);
  });
}
