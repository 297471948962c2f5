import { signal } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import { attributionOf, basemapLayers, loadBasemap } from "../../shared/map/basemap";
import { createMap, showLayerGroups } from "../../shared/map/create_map";
import { MarkerCanvas } from "../../shared/map/marker_canvas";
import type { Feature } from "../../shared/model/features";
import { watch } from "../../shared/util/reactive";
import type { Desk } from "../state/desk";
import { assetLayerGroup } from "./assets";
import { controlCamera } from "./camera";
import { showChooser } from "./chooser";
import { handleClicks } from "./clicks";
import { coverageLayers, incidentLayers } from "./dispatch";
import { previewLayers, trackLayers } from "./overlays";
import { unitLayerGroup } from "./units";

/** Draws the desk's state on a map. Returns null in a browser without WebGL, where the panels still work. */
export async function showMap(containerId: string, desk: Desk): Promise<MapLibre | null> {
  const map = await createMap(containerId);
  desk.map.lacksWebGl.value = map === null;
  if (!map) return null;

  const basemap = loadBasemap(desk.loader);
  watch(basemap, (tileJson) => (desk.map.attribution.value = attributionOf(tileJson)));
  const stations = signal<Feature[] | null>(null);
  const markerCanvas = new MarkerCanvas(map);
  // The groups are listed from the bottom up.
  const groups = [
    basemapLayers(map, basemap),
    coverageLayers(map, desk),
    trackLayers(map, desk),
    incidentLayers(map, desk),
    assetLayerGroup(map, desk, stations),
    unitLayerGroup(map, desk, markerCanvas),
    previewLayers(map, desk),
  ];
  showLayerGroups(map, groups, basemap);
  controlCamera(map, desk, stations, basemap);
  handleClicks(map, desk, markerCanvas);
  showChooser(map, desk);
  return map;
}
