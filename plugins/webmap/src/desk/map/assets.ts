import type { Signal } from "@preact/signals-core";
import type { LayerSpecification, Map as MapLibre, SymbolLayerSpecification } from "maplibre-gl";
import { addSource, collection, labelPaint, type LayerGroup, plainFont } from "../../shared/map/layer_group";
import type { Palette } from "../../shared/map/palette";
import { type AssetLayer, type Feature, fetchLayer, textOf } from "../../shared/model/features";
import { assetSymbol } from "../../shared/symbols/catalogue";
import { language } from "../../shared/util/preferences";
import { onChange } from "../../shared/util/reactive";
import { isolateCode } from "../../shared/util/text";
import type { Desk } from "../state/desk";

/** A city has tens of thousands of hydrants, so only those near the view are fetched. */
const hydrantZoom = 13;
/** Until this zoom a hydrant is only a dot, so that hydrants never draw the eye from an incident. */
const hydrantSymbolZoom = 15.5;
const maxHydrants = 5000;
/** The stream does not report that a vessel has moved or become stale, so the layer is fetched regularly. */
const maritimeRefreshMs = 10_000;

function forDrawing(layer: AssetLayer, feature: Feature): Feature {
  const properties = feature.properties;
  const [code, name] = [textOf(properties.code), textOf(properties.name)];
  const label = name && layer !== "hydrants" ? name : isolateCode(code);
  const symbol = assetSymbol(layer, properties);
  return {
    ...feature,
    properties: { code, name, label, symbol, broken: properties.state === "out_of_service" },
  };
}

async function fetchHydrants(map: MapLibre, desk: Desk): Promise<Feature[]> {
  let hydrants: Feature[] = [];
  if (map.getZoom() >= hydrantZoom) {
    const view = map.getBounds();
    const margin = (view.getNorth() - view.getSouth()) / 5;
    const edges = view.toArray().flat();
    const bbox = edges.map((edge, index) => (edge + (index < 2 ? -margin : margin)).toFixed(5)).join();
    hydrants = await fetchLayer("hydrants", { bbox, limit: `${maxHydrants}` });
  }
  desk.map.hasTooManyHydrants.value = hydrants.length >= maxHydrants;
  return hydrants;
}

const isPin = (layer: AssetLayer) => layer === "stations" || layer === "hospitals";

function symbols(layer: AssetLayer): SymbolLayerSpecification {
  return {
    id: layer,
    type: "symbol",
    source: layer,
    layout: {
      "icon-image": ["get", "symbol"],
      "icon-anchor": isPin(layer) ? "bottom" : "center",
      "icon-size": ["interpolate", ["linear"], ["zoom"], 8, 0.8, 13, 1],
      "icon-allow-overlap": true,
      "icon-padding": 0,
    },
  };
}

/** A pin's name is above its head if there is room, or else beside the head, or else under the units at its tip. */
function labels(layer: AssetLayer, minzoom: number, palette: Palette): SymbolLayerSpecification {
  return {
    id: `${layer}-labels`,
    type: "symbol",
    source: layer,
    minzoom,
    layout: {
      "text-field": ["get", "label"],
      "text-font": plainFont,
      "text-size": 12,
      "text-max-width": 16,
      "text-padding": 1,
      "text-variable-anchor-offset": isPin(layer)
        ? ["bottom", [0, -4.2], "left", [1.5, -2.7], "right", [-1.5, -2.7], "top", [0, 2.2]]
        : ["top", [0, 2], "bottom", [0, -2]],
    },
    paint: labelPaint(palette.assetName, palette),
  };
}

function hydrants(palette: Palette): LayerSpecification[] {
  const source = "hydrants";
  return [
    {
      id: "hydrant-dots",
      type: "circle",
      source,
      minzoom: hydrantZoom,
      maxzoom: hydrantSymbolZoom,
      paint: {
        "circle-radius": ["interpolate", ["linear"], ["zoom"], hydrantZoom, 1.2, hydrantSymbolZoom, 3.5],
        "circle-color": ["case", ["get", "broken"], palette.ground, palette.hydrant],
        "circle-stroke-color": ["case", ["get", "broken"], palette.rail, palette.hydrant],
        "circle-stroke-width": 1,
      },
    },
    {
      id: "hydrants",
      type: "symbol",
      source,
      minzoom: hydrantSymbolZoom,
      layout: {
        "icon-image": ["get", "symbol"],
        "icon-size": ["interpolate", ["linear"], ["zoom"], hydrantSymbolZoom, 0.7, 18, 1],
        "icon-allow-overlap": true,
        "icon-padding": 0,
      },
    },
  ];
}

function zones(palette: Palette): LayerSpecification[] {
  const source = "zones";
  return [
    { id: "zones", type: "fill", source, paint: { "fill-color": palette.zone, "fill-opacity": 0.06 } },
    {
      id: "zone-edges",
      type: "line",
      source,
      paint: { "line-color": palette.zone, "line-width": 1.5, "line-dasharray": [4, 2] },
    },
    {
      id: "zone-names",
      type: "symbol",
      source,
      layout: {
        "symbol-placement": "line",
        "symbol-spacing": 600,
        "text-field": ["get", "label"],
        "text-font": plainFont,
        "text-size": 12.5,
        "text-offset": [0, 0.9],
      },
      paint: labelPaint(palette.zone, palette),
    },
  ];
}

/** Draws stations, hydrants, hospitals, zones and vessels. Each load of the stations is also put in `stations`. */
export function assetLayerGroups(
  map: MapLibre,
  desk: Desk,
  stations: Signal<Feature[] | null>,
): Record<"ground" | "labels" | "symbols", LayerGroup> {
  const keepSourceLoaded = (layer: AssetLayer, load = () => fetchLayer(layer)) => {
    const source = addSource(map, layer);
    const loadIfOn = async () => (desk.layers[layer].value === "on" ? load() : []);
    const refresh = desk.loader.keepLoaded(layer, loadIfOn, (features) => {
      source.setData(collection(features.map((feature) => forDrawing(layer, feature))));
      if (layer === "stations") stations.value = features;
    });
    onChange(desk.layers[layer], refresh);
    return refresh;
  };
  keepSourceLoaded("zones");
  keepSourceLoaded("stations");
  keepSourceLoaded("hospitals");
  const refreshHydrants = keepSourceLoaded("hydrants", () => fetchHydrants(map, desk));
  map.on("moveend", refreshHydrants);
  // A hydrant's symbol holds a digit.
  onChange(language, refreshHydrants);
  setInterval(keepSourceLoaded("maritime"), maritimeRefreshMs);

  return {
    ground: (palette) => [...zones(palette), ...hydrants(palette)],
    labels: (palette) => [
      labels("hydrants", 17, palette),
      labels("maritime", 9, palette),
      labels("hospitals", 12, palette),
      labels("stations", 12, palette),
    ],
    symbols: () => [symbols("maritime"), symbols("hospitals"), symbols("stations")],
  };
}
