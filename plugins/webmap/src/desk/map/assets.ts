import type { Signal } from "@preact/signals-core";
import type { LayerSpecification, Map as MapLibre, SymbolLayerSpecification } from "maplibre-gl";
import { addSource, collection, labelPaint, type LayerGroup, plainFont } from "../../shared/map/layer_group";
import type { Palette } from "../../shared/map/palette";
import { type AssetLayer, type Feature, fetchLayer, textOf } from "../../shared/model/features";
import { assetSymbol } from "../../shared/symbols/catalogue";
import { onChange } from "../../shared/util/reactive";
import { isolateCode } from "../../shared/util/text";
import type { Desk } from "../state/desk";

/** A city has tens of thousands of hydrants, so only those near the view are fetched. */
const hydrantZoom = 13;
const maxHydrants = 5000;
/** The stream does not report that a vessel has moved or become stale, so the layer is fetched regularly. */
const maritimeRefreshMs = 10_000;

function forDrawing(layer: AssetLayer, feature: Feature): Feature {
  const properties = feature.properties;
  const [code, name] = [textOf(properties.code), textOf(properties.name)];
  const label = name && layer !== "hydrants" ? name : isolateCode(code);
  return { ...feature, properties: { code, name, label, symbol: assetSymbol(layer, properties) } };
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

function markers(layer: AssetLayer, labelZoom: number, palette: Palette): SymbolLayerSpecification {
  const isPin = layer === "stations" || layer === "hospitals";
  const smallIconZoom = layer === "hydrants" ? 13.5 : 8;
  return {
    id: layer,
    type: "symbol",
    source: layer,
    minzoom: layer === "hydrants" ? hydrantZoom : 0,
    layout: {
      "icon-image": ["get", "symbol"],
      "icon-anchor": isPin ? "bottom" : "center",
      "icon-size": [
        "interpolate",
        ["linear"],
        ["zoom"],
        smallIconZoom,
        0.7,
        smallIconZoom + 3,
        isPin ? 1.1 : 1,
      ],
      "icon-allow-overlap": true,
      "icon-padding": 0,
      "text-field": ["step", ["zoom"], "", labelZoom, ["get", "label"]],
      "text-font": plainFont,
      "text-size": 12.5,
      "text-max-width": 16,
      "text-anchor": isPin ? "bottom" : "top",
      "text-offset": [0, isPin ? -4.2 : 1.5],
      "text-optional": true,
    },
    paint: labelPaint(palette.label, palette),
  };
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
export function assetLayerGroup(map: MapLibre, desk: Desk, stations: Signal<Feature[] | null>): LayerGroup {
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
  map.on(
    "moveend",
    keepSourceLoaded("hydrants", () => fetchHydrants(map, desk)),
  );
  setInterval(keepSourceLoaded("maritime"), maritimeRefreshMs);

  return (palette) => [
    ...zones(palette),
    markers("hydrants", 17, palette),
    markers("maritime", 9, palette),
    markers("hospitals", 12, palette),
    markers("stations", 12, palette),
  ];
}
