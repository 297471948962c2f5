import { computed, effect } from "@preact/signals-core";
import type { FilterSpecification, LayerSpecification, Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../../shared/i18n/format";
import { addSource, boldFont, collection, type LayerGroup, point } from "../../shared/map/layer_group";
import type { Palette } from "../../shared/map/palette";
import type { Feature, LonLat } from "../../shared/model/features";
import { circleAround } from "../../shared/model/geometry";
import { incidentSymbol } from "../../shared/symbols/catalogue";
import { watch } from "../../shared/util/reactive";
import { mapText } from "../phrases/map";
import type { Desk } from "../state/desk";
import { incidentMarker } from "../state/markers";

const routeColour = "#ea580c";
const alarmColour = "#e00000";
const draftColour = "#1d5fd6";

/** The circle around the place shows how far from it the address may be. */
function placeFeatures(place: LonLat, radiusM: number, isDraft: boolean): Feature[] {
  const features = [point(place, { kind: "place", draft: isDraft })];
  if (radiusM > 0) {
    features.push({
      type: "Feature",
      geometry: circleAround(place, radiusM),
      properties: { kind: "radius" },
    });
  }
  return features;
}

function overlayFeatures({ overlay, incident }: Desk["dispatch"]): Feature[] {
  const { place, radiusM, stages, routes, hydrants } = overlay.value;
  return [
    ...routes.map(({ route, basis }): Feature => ({
      type: "Feature",
      geometry: route,
      properties: { kind: basis },
    })),
    ...hydrants.map(({ lon, lat }) => point([lon, lat], { kind: "hydrant" })),
    ...stages.map((stage, index) =>
      point(stage, { kind: "stage", label: mapText("stage", formatNumber(index + 1)) }),
    ),
    ...(place ? placeFeatures(place, radiusM, !incident.value) : []),
  ];
}

const ofKind = (kind: string) => ({
  source: "incident-overlay",
  filter: ["==", ["get", "kind"], kind] as FilterSpecification,
});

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

function groundLayers(palette: Palette): LayerSpecification[] {
  const line = { type: "line", layout: { "line-cap": "round", "line-join": "round" } } as const;
  return [
    {
      id: "place-radius",
      ...ofKind("radius"),
      type: "fill",
      paint: { "fill-color": draftColour, "fill-opacity": 0.1 },
    },
    {
      id: "place-radius-edge",
      ...ofKind("radius"),
      type: "line",
      paint: { "line-color": draftColour, "line-width": 2, "line-dasharray": [3, 2] },
    },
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
    { id: "near-hydrants", ...ofKind("hydrant"), ...disc(12, "#0284c7", 0.18, "#0284c7") },
    { id: "stages", ...ofKind("stage"), ...disc(17, palette.halo, 1, routeColour) },
    {
      id: "stage-labels",
      ...ofKind("stage"),
      type: "symbol",
      layout: {
        "text-field": ["get", "label"],
        "text-font": boldFont,
        "text-size": 15,
        "text-allow-overlap": true,
      },
      paint: { "text-color": palette.label },
    },
    {
      id: "waiting-incidents",
      source: "incidents",
      filter: ["get", "waiting"],
      ...disc(26, alarmColour, 0.25, alarmColour),
    },
    { id: "incident-place", ...ofKind("place"), ...disc(21, draftColour, 0.2, draftColour) },
    { id: "incident-points", source: "incidents", ...disc(4.5, alarmColour, 1, palette.halo) },
  ];
}

function symbolLayers(): LayerSpecification[] {
  const layout = { "icon-anchor": "bottom", "icon-allow-overlap": true, "icon-padding": 0 } as const;
  return [
    {
      id: "incidents",
      type: "symbol",
      source: "incidents",
      layout: { ...layout, "icon-image": ["get", "symbol"], "symbol-sort-key": ["get", "rank"] },
    },
    {
      id: "draft-place",
      type: "symbol",
      source: "incident-overlay",
      filter: ["==", ["get", "draft"], true],
      layout: { ...layout, "icon-image": incidentSymbol("draft") },
    },
  ];
}

/** Draws the open incidents, and the place, routes and hydrants of the call in the dispatch panel. */
export function incidentLayerGroups(map: MapLibre, desk: Desk): Record<"ground" | "symbols", LayerGroup> {
  const [overlay, incidents] = [addSource(map, "incident-overlay"), addSource(map, "incidents")];
  // A replay shows only its own incident. The others stay in the queue.
  const shown = computed(() => (desk.history.replay.number.value ? [] : desk.openIncidents.value));
  const markers = computed(() =>
    shown.value.map((incident) => ({
      ...incident,
      properties: incidentMarker(incident.properties, desk.clock.time.value),
    })),
  );
  // The clock ticks every second, but a waiting time changes only once a minute.
  const appearance = computed(() => JSON.stringify(markers.value));
  watch(appearance, () => incidents.setData(collection(markers.value)));
  effect(() => {
    overlay.setData(collection(overlayFeatures(desk.dispatch)));
  });
  return { ground: groundLayers, symbols: symbolLayers };
}
