import type { Map as MapLibre } from "maplibre-gl";
import type { Desk } from "../model/desk";
import { ghostColour } from "../symbols/painter";
import { addSource, boldFont, collection, haloed, type Part, point } from "./part";

/** The track being replayed, and the ring around what is selected. They lie under the units. */
export function trackPart(map: MapLibre, desk: Desk): Part {
  const track = addSource(map, "track");
  const ring = addSource(map, "ring");
  desk.track.watch((shown) => track.setData(collection(shown ? [...shown.lines, ...shown.suspects] : [])));
  desk.highlight.watch((position) => ring.setData(collection(position ? [point(position)] : [])));

  const line = {
    type: "line",
    source: "track",
    layout: { "line-cap": "round", "line-join": "round" },
  } as const;
  return (palette) => [
    { ...line, id: "track-casing", paint: { "line-color": palette.halo, "line-width": 7 } },
    { ...line, id: "track", paint: { "line-color": ghostColour, "line-width": 3.5 } },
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

export function ghostPart(map: MapLibre, desk: Desk): Part {
  const source = addSource(map, "ghost");
  desk.ghost.watch((ghost) => {
    source.setData(
      collection(ghost ? [point(ghost.position, { label: ghost.label, heading: ghost.heading })] : []),
    );
  });
  return (palette) => [
    {
      id: "ghost-pointer",
      type: "symbol",
      source: "ghost",
      filter: ["==", ["typeof", ["get", "heading"]], "number"],
      layout: {
        "icon-image": "pointer/ghost",
        "icon-rotate": ["get", "heading"],
        "icon-allow-overlap": true,
      },
    },
    {
      id: "ghost",
      type: "symbol",
      source: "ghost",
      layout: {
        "icon-image": "ghost",
        "icon-allow-overlap": true,
        "text-field": ["get", "label"],
        "text-font": boldFont,
        "text-size": 13,
        "text-max-width": 30,
        "text-anchor": "bottom",
        "text-offset": [0, -2],
        "text-allow-overlap": true,
      },
      paint: haloed(palette.label, palette),
    },
  ];
}
