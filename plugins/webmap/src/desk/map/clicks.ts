import type { MapGeoJSONFeature, Map as MapLibre, MapMouseEvent, Point } from "maplibre-gl";
import type { MarkerCanvas } from "../../shared/map/marker_canvas";
import { type AssetLayer, type Properties, textOf } from "../../shared/model/features";
import type { Desk } from "../state/desk";
import type { ClickedMarker } from "../state/map";
import type { UnitSource } from "./units";

const markerLayers = ["incidents", "units", "closures", "stations", "hospitals", "maritime", "hydrants"];
/** A click means one of these only if there is no marker at it. */
const quietLayers = ["hydrant-dots", "zones"];

function markersOf({ source, properties }: MapGeoJSONFeature, units: UnitSource): ClickedMarker[] {
  const { code, name, symbol }: Properties = properties;
  if (source === "units") return units.codesIn(textOf(code)).map((code) => ({ layer: "units", code }));
  if (source === "incidents") return [{ layer: "incidents", code: textOf(code) }];
  return [
    {
      layer: source as AssetLayer | "closures",
      code: textOf(code),
      name: textOf(name),
      symbol: textOf(symbol),
    },
  ];
}

/** A feature at the edge of a tile is found once for each tile. */
function withoutRepeats(markers: ClickedMarker[]): ClickedMarker[] {
  return [...new Map(markers.map((marker) => [`${marker.layer} ${marker.code}`, marker])).values()];
}

export function handleClicks(map: MapLibre, desk: Desk, units: UnitSource, canvas: MarkerCanvas): void {
  const markersIn = (layers: string[], point: Point) =>
    map.queryRenderedFeatures(point, { layers }).flatMap((feature) => markersOf(feature, units));

  const markersAt = (point: Point): ClickedMarker[] => {
    const onCanvas = canvas.markersAt(point).map(({ code }): ClickedMarker => ({ layer: "units", code }));
    const markers = [...markersIn(markerLayers, point), ...onCanvas];
    if (markers.length > 0) return withoutRepeats(markers);
    const quiet = quietLayers.map((layer) => markersIn([layer], point));
    return withoutRepeats(quiet.find((found) => found.length > 0) ?? []);
  };

  /** A click goes to a tool that waits for one, or else to what is drawn there. */
  const onClick = ({ point, lngLat }: MapMouseEvent) => {
    const hadChooser = desk.map.chooser.value !== null;
    desk.map.chooser.value = null;
    if (desk.givePositionToTool(lngLat.wrap().toArray())) return;
    const markers = markersAt(point);
    const [first] = markers;
    if (markers.length > 1) {
      const { clientWidth, clientHeight } = map.getContainer();
      desk.map.chooser.value = { x: point.x / clientWidth, y: point.y / clientHeight, markers };
    } else if (first) {
      desk.openMarker(first);
    } else if (!hadChooser) {
      desk.select(null);
    }
  };

  map.on("click", onClick);
  map.on("contextmenu", ({ lngLat }) => desk.startCallAt(lngLat.wrap().toArray()));
  map.on("movestart", ({ originalEvent }) => {
    if (originalEvent) desk.map.chooser.value = null;
  });
  map.on("mousemove", ({ point }) => {
    const isOverMarker = !map.isMoving() && markersIn(markerLayers, point).length > 0;
    map.getContainer().classList.toggle("over-marker", isOverMarker);
  });
}
