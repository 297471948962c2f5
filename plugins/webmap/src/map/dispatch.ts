import type { Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../core/format";
import { language } from "../core/preferences";
import type { Desk } from "../model/desk";
import type { Plan } from "../model/dispatch";
import { type Feature, fetchLayer, textOf } from "../model/features";
import { addSource, boldFont, collection, type Part, point } from "./part";
import { keepFresh } from "./refresh";

const coverageRefreshMs = 20_000;
const routeColour = "#ea580c";

/** What available units reach in 4 and 8 minutes. It lies under everything but the streets. */
export function coveragePart(map: MapLibre, desk: Desk): Part {
  const source = addSource(map, "coverage");
  const load = async () => {
    const service = desk.coverage.value;
    const bands = service === "off" ? [] : await fetchLayer("coverage");
    return bands.filter(({ properties }) => properties.service === service);
  };
  const refresh = keepFresh(desk, "roads", load, (bands) => source.setData(collection(bands)));
  desk.coverage.on(refresh);
  desk.incidents.on(refresh);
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

function planFeatures({ place, stages, routes, hydrants }: Plan): Feature[] {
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

/** Open incidents, and the routes and hydrants of the one in hand. */
export function dispatchPart(map: MapLibre, desk: Desk): Part {
  const [plan, incidents] = [addSource(map, "plan"), addSource(map, "incidents")];
  const showIncidents = () => {
    const labelled = desk.incidents.value.map((one) => ({
      ...one,
      properties: { code: one.properties.code, label: formatNumber(Number(textOf(one.properties.code))) },
    }));
    incidents.setData(collection(labelled));
  };
  desk.incidents.watch(showIncidents);
  language.on(showIncidents);
  desk.plan.watch((shown) => plan.setData(collection(shown ? planFeatures(shown) : [])));

  const ofKind = (kind: string) => ({
    source: "plan",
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
  const label = (id: string, source: string, lift: number, colour: string, halo: string) => ({
    id,
    source,
    type: "symbol" as const,
    layout: {
      "text-field": ["get", "label"] as ["get", string],
      "text-font": boldFont,
      "text-size": 15,
      "text-offset": [0, -lift] as [number, number],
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
    label("stage-labels", "plan", 0, palette.label, palette.halo),
    { id: "incident-place", ...ofKind("place"), ...disc(9, "#dc2626", 1, palette.halo) },
    { id: "incidents", source: "incidents", ...disc(24, "#dc2626", 0.3, "#dc2626") },
    label("incident-labels", "incidents", 2.4, "#dc2626", palette.halo),
  ];
}
