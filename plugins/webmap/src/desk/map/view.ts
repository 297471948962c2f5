import { signal } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import { attributionOf, basemapLayers, loadBasemap } from "../../shared/map/basemap";
import { createMap, showLayerGroups } from "../../shared/map/create_map";
import { MarkerCanvas } from "../../shared/map/marker_canvas";
import type { Feature } from "../../shared/model/features";
import { watch } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";
import { assetLayerGroups } from "./assets";
import { controlCamera } from "./camera";
import { handleClicks } from "./clicks";
import { closureLayerGroups } from "./closures";
import { coverageLayers } from "./coverage";
import { incidentReplayGroups } from "./incident_replay";
import { incidentLayerGroups } from "./incidents";
import { magnify } from "./magnify";
import { previewLayers, trackLayers } from "./overlays";
import { drawReportPictures } from "./report_picture";
import { unitLabels, unitSymbols } from "./unit_layers";
import { UnitSource } from "./units";

const symbolCleanupMs = 600_000;

/**
 * Every new count or waiting time is a new picture, and a wall stays open for months. The map paints those again
 * that it still needs.
 */
function dropChangingSymbols(map: MapLibre): void {
  for (const name of map.listImages()) if (/^(incident|stack)\//.test(name)) map.removeImage(name);
}

/** Draws the desk's state on a map. Returns null in a browser without WebGL, where the panels still work. */
export async function showMap(containerId: string, desk: Desk): Promise<MapLibre | null> {
  const map = await createMap(containerId);
  desk.map.lacksWebGl.value = map === null;
  if (!map) return null;

  const basemap = loadBasemap(desk.loader);
  watch(basemap, (tileJson) => (desk.map.attribution.value = attributionOf(tileJson)));
  const stations = signal<Feature[] | null>(null);
  const markerCanvas = new MarkerCanvas(map);
  const units = new UnitSource(map, desk, markerCanvas);
  const assets = assetLayerGroups(map, desk, stations);
  const incidents = incidentLayerGroups(map, desk);
  const closures = closureLayerGroups(map, desk);
  const replay = incidentReplayGroups(map, desk);
  // The groups are listed from the bottom up. MapLibre gives out room from the top down, so the labels lie under
  // the symbols: then each label is moved, or left out, where it would touch a symbol or a more important label.
  const groups = [
    basemapLayers(map, basemap),
    coverageLayers(map, desk),
    assets.ground,
    closures.ground,
    trackLayers(map, desk),
    replay.ground,
    incidents.ground,
    assets.labels,
    unitLabels("units"),
    replay.labels,
    closures.symbols,
    assets.symbols,
    unitSymbols("units"),
    incidents.symbols,
    replay.symbols,
    closures.drawing,
    previewLayers(map, desk),
  ];
  magnify(map, desk.map);
  showLayerGroups(map, groups, basemap);
  controlCamera(map, desk, stations, basemap);
  handleClicks(map, desk, units, markerCanvas);
  drawReportPictures(desk.history.report, basemap);
  setInterval(() => dropChangingSymbols(map), symbolCleanupMs);
  return map;
}
