import { computed } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../../shared/i18n/format";
import {
  addSource,
  boldFont,
  collection,
  labelPaint,
  type LayerGroup,
  point,
} from "../../shared/map/layer_group";
import type { Feature } from "../../shared/model/features";
import { assetSymbol, hydrantSymbol, incidentSymbol, unitSymbolOf } from "../../shared/symbols/catalogue";
import { watch } from "../../shared/util/reactive";
import type { Crew } from "../state/crew";
import { lonLatOf } from "../state/model";

const routeColour = "#1d5fd6";

function routeFeatures(crew: Crew): Feature[] {
  const route = crew.route.value;
  if (!route) return [];
  const geometry = { type: "LineString", coordinates: route.coordinates } as const;
  return [{ type: "Feature", geometry, properties: { basis: route.basis } }];
}

/** Returns the markers, each after those that it may cover. */
function markerFeatures(crew: Crew): Feature[] {
  const mission = crew.mission.value;
  const own = crew.known.value?.unit;
  if (!mission || !own) return [];
  const { hydrants = [], hospitals = [] } = crew.guidance.value ?? {};
  // Out of coverage, every position that came from the server may be old.
  const trustOf = (isStale: boolean) => (isStale || !crew.isConnected.value ? "stale" : "live");
  const features = [
    ...hydrants.map(({ lat, lon, mounting, state }, index) =>
      point([lon, lat], {
        symbol: hydrantSymbol({ mounting, state }),
        label: formatNumber(index + 1),
        minzoom: 14,
      }),
    ),
    ...(mission.hospital ? [mission.hospital] : hospitals).map((hospital) =>
      point(lonLatOf(hospital), {
        symbol: assetSymbol("hospitals", {}),
        label: hospital.name,
        anchor: "bottom",
      }),
    ),
  ];
  for (const { service, state, position } of mission.units) {
    if (!position) continue;
    features.push(
      point(lonLatOf(position), { symbol: unitSymbolOf(service, state, trustOf(position.stale)), size: 0.7 }),
    );
  }
  features.push(point(lonLatOf(mission), { symbol: incidentSymbol(mission.priority), anchor: "bottom" }));
  const phone = crew.tracker.position.value;
  const position = phone ?? own.position;
  if (position) {
    const trust = phone ? "live" : trustOf(own.position?.stale ?? true);
    features.push(point(lonLatOf(position), { symbol: unitSymbolOf(own.service, crew.status.value, trust) }));
  }
  return features;
}

export function missionLayers(map: MapLibre, crew: Crew): LayerGroup {
  for (const [name, features] of [
    ["route", routeFeatures],
    ["markers", markerFeatures],
  ] as const) {
    const source = addSource(map, name);
    watch(
      computed(() => features(crew)),
      (current) => source.setData(collection(current)),
    );
  }
  return (palette) => [
    {
      id: "route-casing",
      type: "line",
      source: "route",
      layout: { "line-cap": "round", "line-join": "round" },
      paint: { "line-color": palette.halo, "line-width": 9 },
    },
    {
      id: "route",
      type: "line",
      source: "route",
      filter: ["==", ["get", "basis"], "road"],
      layout: { "line-cap": "round", "line-join": "round" },
      paint: { "line-color": routeColour, "line-width": 6 },
    },
    {
      id: "direction",
      type: "line",
      source: "route",
      filter: ["!=", ["get", "basis"], "road"],
      paint: { "line-color": routeColour, "line-width": 4, "line-dasharray": [1.5, 1.5] },
    },
    {
      id: "markers",
      type: "symbol",
      source: "markers",
      // From far away the hydrants would only hide the scene.
      filter: [">=", ["zoom"], ["coalesce", ["get", "minzoom"], 0]],
      layout: {
        "symbol-z-order": "source",
        "icon-image": ["get", "symbol"],
        "icon-size": ["coalesce", ["get", "size"], 1],
        "icon-anchor": ["coalesce", ["get", "anchor"], "center"],
        "icon-allow-overlap": true,
        "text-field": ["coalesce", ["get", "label"], ""],
        "text-font": boldFont,
        "text-size": 14,
        "text-anchor": "top",
        "text-offset": [0, 0.8],
        "text-max-width": 5,
        "text-allow-overlap": true,
      },
      paint: labelPaint(palette.label, palette),
    },
  ];
}
