import { effect } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../../shared/i18n/format";
import { addSource, boldFont, collection, type LayerGroup, point } from "../../shared/map/layer_group";
import { type Feature, fetchLayer, textOf } from "../../shared/model/features";
import { onChange } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";
import type { IncidentOverlay } from "../state/dispatch";

const coverageRefreshMs = 20_000;
const routeColour = "#ea580c";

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

function overlayFeatures({ place, stages, routes, hydrants }: IncidentOverlay): Feature[] {
  return [
    ...routes.map(({ route, basis }): Feature => ({
      type: "Feature",
      geometry: route,
      properties: { kind: basis },
    })),
    ...hydrants.map(({ lon, lat }) => point([lon, lat], { kind: "hydrant" })),
    ...stages.map((stage, index) => point(stage, { kind: "stage", label: `M${formatNumber(index + 1)}` })),
    ...(place ? [point(place, { kind: "place" })] : []),
  ];
}

/** Draws the open incidents, and the routes and hydrants of the incident in the dispatch panel. */
export function incidentLayers(map: MapLibre, desk: Desk): LayerGroup {
  const [overlay, incidents] = [addSource(map, "incident-overlay"), addSource(map, "incidents")];
  const showIncidents = () => {
    const labelled = desk.openIncidents.value.map((incident) => ({
      ...incident,
      properties: {
        code: incident.properties.code,
        label: formatNumber(Number(textOf(incident.properties.code))),
      },
    }));
    incidents.setData(collection(labelled));
  };
  effect(showIncidents);
  effect(() => {
    overlay.setData(collection(overlayFeatures(desk.dispatch.overlay.value)));
  });

  const ofKind = (kind: string) => ({
    source: "incident-overlay",
    filter: ["==", ["get", "kind"], kind] as ["==", ["get", string], string],
  });
  const line = { type: "line", layout: { "line-cap": "round", "line-join": "round" } } as const;
  const disc = (radius: number, colour: string, opacity: number, edge: string) =>
    ({
      type: "circle",
      paint: {
        "circle-radius": radius,
        "circle-color": colour,
        "circle-opacity": opacity,
        "circle-stroke-color": edge,
        "circle-stroke-width": 2.5,
      },
    }) as const;
  const label = (id: string, source: string, offsetUp: number, colour: string, halo: string) => ({
    id,
    source,
    type: "symbol" as const,
    layout: {
      "text-field": ["get", "label"] as ["get", string],
      "text-font": boldFont,
      "text-size": 15,
      "text-offset": [0, -offsetUp] as [number, number],
      "text-allow-overlap": true,
    },
    paint: { "text-color": colour, "text-halo-color": halo, "text-halo-width": 2 },
  });
  return (palette) => [
    {
      id: "route-casing",
      ...ofKind("road"),
      ...line,
      paint: { "line-color": palette.halo, "line-width": 8 },
    },
    { id: "routes", ...ofKind("road"), ...line, paint: { "line-color": routeColour, "line-width": 4.5 } },
    {
      id: "straight-routes",
      ...ofKind("straight_line"),
      ...line,
      paint: { "line-color": routeColour, "line-width": 3, "line-dasharray": [1, 2] },
    },
    { id: "near-hydrants", ...ofKind("hydrant"), ...disc(15, "#0284c7", 0.18, "#0284c7") },
    { id: "stages", ...ofKind("stage"), ...disc(17, palette.halo, 1, routeColour) },
    label("stage-labels", "incident-overlay", 0, palette.label, palette.halo),
    { id: "incident-place", ...ofKind("place"), ...disc(9, "#dc2626", 1, palette.halo) },
    { id: "incidents", source: "incidents", ...disc(24, "#dc2626", 0.3, "#dc2626") },
    label("incident-labels", "incidents", 2.4, "#dc2626", palette.halo),
  ];
}
