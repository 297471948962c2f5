import { effect } from "@preact/signals-core";
import type { ExpressionSpecification as Expression, LayerSpecification, Map as MapLibre } from "maplibre-gl";
import { addSource, collection, type LayerGroup, point } from "../../shared/map/layer_group";
import type { Palette } from "../../shared/map/palette";
import { type Feature, verticesOf } from "../../shared/model/features";
import { distanceM, middleOf } from "../../shared/model/geometry";
import { amber, black } from "../../shared/symbols/canvas";
import { watch } from "../../shared/util/reactive";
import { type Closure, closureName } from "../state/closures/closures";
import type { Desk } from "../state/desk";

const selectionColour = "#3b82f6";

/** Returns a closure's shape and its sign. The sign stands on the corner that is nearest to the middle. */
function featuresOf(closure: Closure, isSelected: boolean): Feature[] {
  const corners = verticesOf(closure.feature);
  if (corners.length === 0) return [];
  const middle = middleOf(corners);
  const signPosition = corners.reduce((a, b) => (distanceM(b, middle) < distanceM(a, middle) ? b : a));
  const properties = {
    code: closure.code,
    name: closureName(closure),
    symbol: closure.isPlanned ? "closure/planned" : "closure/active",
    planned: closure.isPlanned,
    selected: isSelected,
  };
  return [{ ...closure.feature, properties }, point(signPosition, properties)];
}

const isPoint: Expression = ["==", ["geometry-type"], "Point"];

/** A closure is edged in black and yellow, like a barrier's tape. Red is kept for incidents. */
function groundLayers(palette: Palette): LayerSpecification[] {
  const source = "closures";
  const line = { type: "line", source, layout: { "line-join": "round" } } as const;
  const opacity = (full: number): Expression => ["case", ["get", "planned"], full * 0.4, full];
  return [
    {
      id: "closure-selection",
      ...line,
      filter: ["get", "selected"],
      paint: { "line-color": selectionColour, "line-width": 14, "line-opacity": 0.45 },
    },
    {
      id: "closure-areas",
      type: "fill",
      source,
      paint: { "fill-color": palette.label, "fill-opacity": opacity(0.16) },
    },
    {
      id: "closure-edges",
      ...line,
      paint: { "line-color": black, "line-width": 4.5, "line-opacity": opacity(1) },
    },
    {
      id: "closure-tape",
      ...line,
      paint: { "line-color": amber, "line-width": 2.5, "line-dasharray": [2, 2], "line-opacity": opacity(1) },
    },
  ];
}

function drawingLayers(palette: Palette): LayerSpecification[] {
  const source = "closure-drawing";
  return [
    {
      id: "drawing-area",
      type: "fill",
      source,
      filter: ["==", ["geometry-type"], "Polygon"],
      paint: { "fill-color": selectionColour, "fill-opacity": 0.2 },
    },
    { id: "drawing-line", type: "line", source, paint: { "line-color": selectionColour, "line-width": 4 } },
    {
      id: "drawing-points",
      type: "circle",
      source,
      filter: isPoint,
      paint: {
        "circle-radius": 5,
        "circle-color": palette.halo,
        "circle-stroke-color": selectionColour,
        "circle-stroke-width": 3,
      },
    },
  ];
}

/** Draws the closed roads, and the closure that is being drawn. */
export function closureLayerGroups(
  map: MapLibre,
  { closures, history }: Desk,
): Record<"ground" | "symbols" | "drawing", LayerGroup> {
  const [shapes, drawing] = [addSource(map, "closures"), addSource(map, "closure-drawing")];
  effect(() => {
    const selected = closures.selectedCode.value;
    // Today's closures have nothing to do with a replay.
    const shown = history.replay.number.value ? [] : closures.list.value;
    shapes.setData(collection(shown.flatMap((one) => featuresOf(one, one.code === selected))));
  });
  effect(() => {
    const outline: Feature = { type: "Feature", geometry: closures.draft.drawing.value, properties: {} };
    const corners = closures.draft.points.value.map((corner) => point(corner));
    drawing.setData(collection(closures.isDrawing.value ? [outline, ...corners] : []));
  });
  // Two quick clicks are two corners, and must not zoom the map.
  watch(closures.isDrawing, (isDrawing) => {
    if (isDrawing) map.doubleClickZoom.disable();
    else map.doubleClickZoom.enable();
  });
  const layout = {
    "icon-image": ["get", "symbol"] as Expression,
    "icon-allow-overlap": true,
    "icon-padding": 0,
  };
  return {
    ground: groundLayers,
    symbols: () => [{ id: "closures", type: "symbol", source: "closures", filter: isPoint, layout }],
    drawing: drawingLayers,
  };
}
