import type { Map as MapLibre } from "maplibre-gl";
import { addSource, collection, type LayerGroup } from "../../shared/map/layer_group";
import { fetchLayer } from "../../shared/model/features";
import { onChange } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";

const coverageRefreshMs = 20_000;

/** Draws the areas that available units can reach in 4 and in 8 minutes. */
export function coverageLayers(map: MapLibre, desk: Desk): LayerGroup {
  const source = addSource(map, "coverage");
  const load = async () => {
    const service = desk.coverage.value;
    const bands = service === "off" ? [] : await fetchLayer("coverage");
    return bands.filter(({ properties }) => properties.service === service);
  };
  const refresh = desk.loader.keepLoaded("roads", load, (bands) => source.setData(collection(bands)));
  onChange(desk.coverage, refresh);
  onChange(desk.openIncidents, refresh);
  setInterval(refresh, coverageRefreshMs);
  return () => [
    {
      id: "coverage",
      type: "fill",
      source: "coverage",
      paint: {
        "fill-color": ["match", ["get", "minutes"], 4, "#0d9488", 8, "#facc15", "#dc2626"],
        "fill-opacity": 0.24,
      },
    },
    {
      id: "coverage-gaps",
      type: "line",
      source: "coverage",
      filter: ["get", "gap"],
      paint: { "line-color": "#dc2626", "line-width": 1.5, "line-dasharray": [2, 2] },
    },
  ];
}
