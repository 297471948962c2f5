import { effect } from "@preact/signals-core";
import type { LayerSpecification, Map as MapLibre } from "maplibre-gl";
import { formatDigits } from "../../shared/i18n/format";
import { addSource, collection, type LayerGroup, point } from "../../shared/map/layer_group";
import type { Palette } from "../../shared/map/palette";
import { incidentSymbol } from "../../shared/symbols/catalogue";
import { previewColour } from "../../shared/symbols/painter";
import type { Desk } from "../state/desk";
import type { IncidentRecord } from "../state/history/record";
import { stackUnits, unitMarker } from "../state/markers";
import { unitLabels, unitSymbols } from "./unit_layers";

/** The source holds the lines that the units drove, and `pastPlace`. The printed report uses these layers too. */
export const pastSource = "past-incident";

export const pastPlace = ({ id, lon, lat }: IncidentRecord, priority: number | "past") =>
  point([lon, lat], { place: true, symbol: incidentSymbol(priority, formatDigits(String(id))) });

export function pastTrackLayers(palette: Palette): LayerSpecification[] {
  const line = {
    type: "line",
    source: pastSource,
    layout: { "line-cap": "round", "line-join": "round" },
  } as const;
  return [
    { ...line, id: "past-track-casings", paint: { "line-color": palette.halo, "line-width": 6 } },
    { ...line, id: "past-tracks", paint: { "line-color": previewColour, "line-width": 3 } },
    {
      id: "past-point",
      type: "circle",
      source: pastSource,
      filter: ["has", "place"],
      paint: { "circle-radius": 5, "circle-color": palette.label },
    },
  ];
}

export const pastSymbolLayers: LayerGroup = () => [
  {
    id: "past-place",
    type: "symbol",
    source: pastSource,
    filter: ["has", "symbol"],
    layout: { "icon-image": ["get", "symbol"], "icon-anchor": "bottom", "icon-allow-overlap": true },
  },
];

/** Draws the incident that is being replayed, with its units where they were at the time of the replay. */
export function incidentReplayGroups(
  map: MapLibre,
  desk: Desk,
): Record<"ground" | "labels" | "symbols", LayerGroup> {
  const { replay } = desk.history;
  const [incident, units] = [addSource(map, pastSource), addSource(map, "past-units")];
  effect(() => {
    const record = replay.record.value;
    const lines = replay.lanes.value.flatMap(({ track }) => track?.lines ?? []);
    incident.setData(collection(record ? [...lines, pastPlace(record, "past")] : []));
  });
  effect(() => {
    const shown = replay.units.value.filter((unit) => unit !== null);
    // The zoom is read only if there are units, so that the live map does not run this at every move.
    const stacks = shown.length > 0 ? stackUnits(shown, desk.map.zoomLevel.value) : [];
    units.setData(
      collection(stacks.map((stack) => point(stack[0].position, unitMarker(stack, replay.time.value)))),
    );
  });
  return {
    ground: pastTrackLayers,
    labels: unitLabels("past-units", "past-"),
    symbols: (palette) => [...unitSymbols("past-units", "past-")(palette), ...pastSymbolLayers(palette)],
  };
}
