import { Map as MapLibre, ScaleControl, setRTLTextPlugin, setWorkerUrl } from "maplibre-gl";
import { byId } from "../core/dom";
import { language, theme } from "../core/preferences";
import { Cell } from "../core/signal";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import type { Feature } from "../model/features";
import { paintSymbol, pixelRatio } from "../symbols/painter";
import { basemapPart, watchBasemap } from "./basemap";
import { steerCamera } from "./camera";
import { Crowd } from "./crowd";
import { coveragePart, dispatchPart } from "./dispatch";
import { drawWholeGlyphs } from "./glyphs";
import { ghostPart, trackPart } from "./overlays";
import { palettes } from "./palette";
import { enablePicking } from "./picking";
import { placesPart } from "./places";
import { unitsPart } from "./units";

const iran: [number, number, number, number] = [44, 25, 63.4, 39.8];

function createMap(): MapLibre | null {
  try {
    return new MapLibre({
      container: "map",
      style: { version: 8, sources: {}, layers: [], transition: { duration: 0 } },
      bounds: iran,
      hash: true,
      maxZoom: 19,
      maxPitch: 0,
      dragRotate: false,
      renderWorldCopies: false,
      attributionControl: false,
      // A marker that fades in at every move would flicker, and keep the map drawing all the time.
      fadeDuration: 0,
    });
  } catch (error) {
    console.error(error);
    return null;
  }
}

function addParts(map: MapLibre, desk: Desk): void {
  const basemap = watchBasemap(desk);
  const stations = new Cell<Feature[] | null>(null);
  const crowd = new Crowd(map);
  // From the bottom up.
  const parts = [
    basemapPart(map, basemap),
    coveragePart(map, desk),
    trackPart(map, desk),
    dispatchPart(map, desk),
    placesPart(map, desk, stations),
    unitsPart(map, desk, crowd),
    ghostPart(map, desk),
  ];
  const restyle = () => {
    const palette = palettes[theme.value];
    for (const id of map.getLayersOrder()) map.removeLayer(id);
    map.addLayer({ id: "ground", type: "background", paint: { "background-color": palette.ground } });
    for (const layer of parts.flatMap((part) => part(palette))) map.addLayer(layer);
    map.getCanvas().setAttribute("aria-label", say("map"));
  };
  theme.on(restyle);
  language.on(restyle);
  basemap.watch(restyle);
  steerCamera(map, desk, stations, basemap);
  enablePicking(map, desk, crowd);
}

/** Null in a browser without WebGL, where the panels still work. */
export async function showMap(desk: Desk): Promise<MapLibre | null> {
  setWorkerUrl("/map/worker.js");
  // Glyphs are drawn once and kept, so the font must be there before the first label.
  await Promise.allSettled([
    document.fonts.load("16px Vazirmatn"),
    setRTLTextPlugin("/map/rtl-text.js", false),
  ]);
  const map = createMap();
  byId("no-webgl").hidden = map !== null;
  if (!map) return null;

  // North stays up, so that a heading on the screen is a heading on the ground.
  map.keyboard.disableRotation();
  map.touchZoomRotate.disableRotation();
  map.addControl(new ScaleControl(), "bottom-left");
  map.on("styleimagemissing", ({ id }) => {
    const pen = paintSymbol(id);
    if (pen) map.addImage(id, pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height), { pixelRatio });
  });
  await map.once("style.load");
  drawWholeGlyphs(map);
  addParts(map, desk);
  return map;
}
