import { effect } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import {
  addSource,
  boldFont,
  collection,
  labelPaint,
  type LayerGroup,
  point,
} from "../../shared/map/layer_group";
import { previewColour } from "../../shared/symbols/painter";
import { watch } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";

/** Draws the track that is being replayed, and the ring around the selected item. */
export function trackLayers(map: MapLibre, desk: Desk): LayerGroup {
  const track = addSource(map, "track");
  const ring = addSource(map, "ring");
  watch(desk.replay.track, (shown) =>
    track.setData(collection(shown ? [...shown.lines, ...shown.suspects] : [])),
  );
  watch(desk.details.position, (position) => ring.setData(collection(position ? [point(position)] : [])));

  const line = {
    type: "line",
    source: "track",
    layout: { "line-cap": "round", "line-join": "round" },
  } as const;
  return (palette) => [
    { ...line, id: "track-casing", paint: { "line-color": palette.halo, "line-width": 7 } },
    { ...line, id: "track", paint: { "line-color": previewColour, "line-width": 3.5 } },
    {
      id: "suspect-fixes",
      type: "symbol",
      source: "track",
      filter: ["==", ["geometry-type"], "Point"],
      layout: { "icon-image": "cross", "icon-allow-overlap": true },
    },
    {
      id: "ring",
      type: "circle",
      source: "ring",
      paint: {
        "circle-radius": 24,
        "circle-color": "#3b82f6",
        "circle-opacity": 0.2,
        "circle-stroke-color": "#3b82f6",
        "circle-stroke-width": 2.5,
      },
    },
  ];
}

/** Draws the marker of a replay or of a position that is being set by hand. The browser tests know it as "ghost". */
export function previewLayers(map: MapLibre, desk: Desk): LayerGroup {
  const source = addSource(map, "preview");
  effect(() => {
    const marker = desk.placement.marker.value ?? desk.replay.marker.value;
    source.setData(
      collection(marker ? [point(marker.position, { label: marker.label, heading: marker.heading })] : []),
    );
  });
  return (palette) => [
    {
      id: "preview-pointer",
      type: "symbol",
      source: "preview",
      filter: ["==", ["typeof", ["get", "heading"]], "number"],
      layout: {
        "icon-image": "pointer/preview",
        "icon-rotate": ["get", "heading"],
        "icon-allow-overlap": true,
      },
    },
    {
      id: "ghost",
      type: "symbol",
      source: "preview",
      layout: {
        "icon-image": "preview",
        "icon-allow-overlap": true,
        "text-field": ["get", "label"],
        "text-font": boldFont,
        "text-size": 13,
        "text-max-width": 30,
        "text-anchor": "bottom",
        "text-offset": [0, -2],
        "text-allow-overlap": true,
      },
      paint: labelPaint(palette.label, palette),
    },
  ];
}
