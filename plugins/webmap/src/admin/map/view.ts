import type { ExpressionSpecification, GeoJSONSource, Map as MapLibre } from "maplibre-gl";
import { attributionOf, basemapLayers, loadBasemap } from "../../shared/map/basemap";
import { createMap, showLayerGroups } from "../../shared/map/create_map";
import { addSource, collection, labelPaint, type LayerGroup, plainFont } from "../../shared/map/layer_group";
import { type Feature, fetchLayer, textOf } from "../../shared/model/features";
import { watch } from "../../shared/util/reactive";
import { isolateCode } from "../../shared/util/text";
import type { Admin } from "../state/admin";

/** The same colours mark the counts in styles.css. */
const colour: ExpressionSpecification = [
  "match",
  ["get", "change"],
  "created",
  "#15803d",
  "updated",
  "#c2570c",
  ["unchanged", "retired"],
  "#64748b",
  "#1d5fd6",
];

function labelled(feature: Feature): Feature {
  const { name, code } = feature.properties;
  const label = textOf(name) || (code ? isolateCode(textOf(code)) : "");
  return { ...feature, properties: { ...feature.properties, label } };
}

function shownLayers(map: MapLibre, admin: Admin): LayerGroup {
  // With no tolerance, the short pieces of a road map are drawn even when the whole city is in view.
  map.addSource("shown", { type: "geojson", data: collection([]), tolerance: 0 });
  const source = map.getSource("shown") as GeoJSONSource;
  watch(admin.map.features, (features) => void source.setData(collection(features.map(labelled))));
  return (palette) => [
    {
      id: "areas",
      type: "fill",
      source: "shown",
      filter: ["==", ["geometry-type"], "Polygon"],
      paint: { "fill-color": colour, "fill-opacity": 0.15 },
    },
    {
      id: "lines",
      type: "line",
      source: "shown",
      layout: { "line-cap": "round" },
      paint: { "line-color": colour, "line-width": 2 },
    },
    {
      id: "points",
      type: "circle",
      source: "shown",
      filter: ["==", ["geometry-type"], "Point"],
      paint: {
        "circle-color": colour,
        "circle-radius": ["interpolate", ["linear"], ["zoom"], 10, 4, 16, 8],
        "circle-stroke-color": palette.halo,
        "circle-stroke-width": 1.5,
      },
    },
    {
      id: "names",
      type: "symbol",
      source: "shown",
      layout: {
        "text-field": ["get", "label"],
        "text-font": plainFont,
        "text-size": 13,
        "text-anchor": "top",
        "text-offset": [0, 0.7],
      },
      paint: labelPaint(palette.label, palette),
    },
  ];
}

/** The centre's own stations show whether new places are in the right city, even with no basemap. */
function stationLayers(map: MapLibre, admin: Admin): LayerGroup {
  const source = addSource(map, "stations");
  const show = (features: Feature[]) => void source.setData(collection(features));
  admin.loader.keepLoaded("stations", () => fetchLayer("stations"), show);
  return (palette) => [
    {
      id: "stations",
      type: "circle",
      source: "stations",
      paint: {
        "circle-radius": 4,
        "circle-color": palette.halo,
        "circle-stroke-color": palette.placeName,
        "circle-stroke-width": 2,
      },
    },
  ];
}

async function showMap(container: HTMLElement, admin: Admin): Promise<MapLibre | null> {
  const view = admin.map;
  // The address names the section, so the map must not write its own position there.
  const map = await createMap(container, { hash: false });
  view.lacksWebGl.value = map === null;
  if (!map) return null;

  const basemap = loadBasemap(admin.loader);
  watch(basemap, (tileJson) => {
    view.attribution.value = attributionOf(tileJson);
    if (tileJson.bounds && !view.bounds.value) map.fitBounds(tileJson.bounds, { animate: false });
  });
  showLayerGroups(
    map,
    [basemapLayers(map, basemap), stationLayers(map, admin), shownLayers(map, admin)],
    basemap,
  );
  watch(view.bounds, (bounds) => {
    map.resize();
    if (bounds) map.fitBounds(bounds, { padding: 60, maxZoom: 16, animate: false });
  });
  map.on("click", ({ lngLat }) => view.onClick?.([lngLat.lng, lngLat.lat]));
  return map;
}

/** Makes the map when a section first needs it, and moves it to each box that is shown later. */
export function showMapOnDemand(admin: Admin, onReady: (map: MapLibre) => void): void {
  const container = Object.assign(document.createElement("div"), { id: "map", dir: "ltr" });
  let isStarted = false;
  watch(admin.map.box, (box) => {
    if (!box) return;
    box.append(container);
    if (isStarted) return;
    isStarted = true;
    void showMap(container, admin).then((map) => map && onReady(map));
  });
}
