import type { LayerSpecification, Map as MapLibre, SymbolLayerSpecification } from "maplibre-gl";
import { byId } from "../core/dom";
import type { Cell } from "../core/signal";
import { isolateCode } from "../core/text";
import type { Desk } from "../model/desk";
import { type AssetLayer, type Feature, fetchLayer, textOf } from "../model/features";
import { placeSymbol } from "../symbols/catalogue";
import type { Palette } from "./palette";
import { addSource, collection, haloed, type Part, plainFont } from "./part";
import { keepFresh } from "./refresh";

/** A city has tens of thousands of hydrants, so only those near the view are fetched. */
const hydrantZoom = 13;
const mostHydrants = 5000;
/** Vessels move and go stale without a word on the stream. */
const maritimeRefreshMs = 10_000;

function forDrawing(layer: AssetLayer, feature: Feature): Feature {
  const facts = feature.properties;
  const [code, name] = [textOf(facts.code), textOf(facts.name)];
  const label = name && layer !== "hydrants" ? name : isolateCode(code);
  return { ...feature, properties: { code, name, label, symbol: placeSymbol(layer, facts) } };
}

async function fetchHydrants(map: MapLibre): Promise<Feature[]> {
  let hydrants: Feature[] = [];
  if (map.getZoom() >= hydrantZoom) {
    const view = map.getBounds();
    const margin = (view.getNorth() - view.getSouth()) / 5;
    const edges = view.toArray().flat();
    const bbox = edges.map((edge, place) => (edge + (place < 2 ? -margin : margin)).toFixed(5)).join();
    hydrants = await fetchLayer("hydrants", { bbox, limit: `${mostHydrants}` });
  }
  byId("hydrants-cut").hidden = hydrants.length < mostHydrants;
  return hydrants;
}

function markers(layer: AssetLayer, labelZoom: number, palette: Palette): SymbolLayerSpecification {
  const isPin = layer === "stations" || layer === "hospitals";
  const small = layer === "hydrants" ? 13.5 : 8;
  return {
    id: layer,
    type: "symbol",
    source: layer,
    minzoom: layer === "hydrants" ? hydrantZoom : 0,
    layout: {
      "icon-image": ["get", "symbol"],
      "icon-anchor": isPin ? "bottom" : "center",
      "icon-size": ["interpolate", ["linear"], ["zoom"], small, 0.7, small + 3, isPin ? 1.1 : 1],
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
    paint: haloed(palette.label, palette),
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
      paint: haloed(palette.zone, palette),
    },
  ];
}

/** Stations, hydrants, hospitals, zones and vessels. Tells `stations` of each load of those. */
export function placesPart(map: MapLibre, desk: Desk, stations: Cell<Feature[] | null>): Part {
  const follow = (layer: AssetLayer, load = () => fetchLayer(layer)) => {
    const source = addSource(map, layer);
    const loadIfOn = async () => (desk.layers[layer].value === "on" ? load() : []);
    const refresh = keepFresh(desk, layer, loadIfOn, (features) => {
      source.setData(collection(features.map((feature) => forDrawing(layer, feature))));
      if (layer === "stations") stations.set(features);
    });
    desk.layers[layer].on(refresh);
    return refresh;
  };
  follow("zones");
  follow("stations");
  follow("hospitals");
  map.on(
    "moveend",
    follow("hydrants", () => fetchHydrants(map)),
  );
  setInterval(follow("maritime"), maritimeRefreshMs);

  return (palette) => [
    ...zones(palette),
    markers("hydrants", 17, palette),
    markers("maritime", 9, palette),
    markers("hospitals", 12, palette),
    markers("stations", 12, palette),
  ];
}
