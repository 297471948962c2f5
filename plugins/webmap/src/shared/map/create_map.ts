import {
  getRTLTextPluginStatus,
  Map as MapLibre,
  type MapOptions,
  setRTLTextPlugin,
  setWorkerUrl,
} from "maplibre-gl";
import { translate } from "../i18n/translate";
import { paintSymbol, pixelRatio } from "../symbols/painter";
import { language, theme } from "../util/preferences";
import { onChange, type Readable, watch } from "../util/reactive";
import type { TileJson } from "./basemap";
import { drawWholeGlyphs } from "./glyphs";
import type { LayerGroup } from "./layer_group";
import { palettes } from "./palette";
import { ScaleBar } from "./scale_bar";

const iranBounds: [number, number, number, number] = [44, 25, 63.4, 39.8];

type Options = Omit<MapOptions, "container">;

function constructMap(container: string | HTMLElement, options: Options): MapLibre | null {
  try {
    return new MapLibre({
      container,
      style: { version: 8, sources: {}, layers: [], transition: { duration: 0 } },
      bounds: iranBounds,
      hash: true,
      maxZoom: 19,
      maxPitch: 0,
      dragRotate: false,
      renderWorldCopies: false,
      attributionControl: false,
      // A marker that fades in at every move would flicker, and keep the map drawing all the time.
      fadeDuration: 0,
      ...options,
    });
  } catch (error) {
    console.error(error);
    return null;
  }
}

/** Returns an empty map that is ready for sources and layers, or null in a browser without WebGL. */
export async function createMap(
  container: string | HTMLElement,
  options: Options = {},
): Promise<MapLibre | null> {
  // The worker lies under the page's own path, so that the page's service worker sees its requests for tiles.
  setWorkerUrl(`/${location.pathname.split("/")[1] ?? "map"}/worker.js`);
  // Glyphs are drawn once and kept, so the font must be loaded before the first label.
  await Promise.allSettled([
    document.fonts.load("16px Vazirmatn"),
    getRTLTextPluginStatus() === "unavailable" && setRTLTextPlugin("/map/rtl-text.js", false),
  ]);
  const map = constructMap(container, options);
  if (!map) return null;

  // North stays up, so that a heading on the screen is the same as the heading on the ground.
  map.keyboard.disableRotation();
  map.touchZoomRotate.disableRotation();
  map.addControl(new ScaleBar(), "bottom-left");
  map.on("styleimagemissing", ({ id }) => {
    const ratio = Math.max(pixelRatio, Math.ceil(map.getPixelRatio()));
    const context = paintSymbol(id, ratio);
    if (!context) return;
    map.addImage(id, context.getImageData(0, 0, context.canvas.width, context.canvas.height), {
      pixelRatio: ratio,
    });
  });
  await map.once("style.load");
  drawWholeGlyphs(map);
  return map;
}

/** Adds the layers of the groups, and adds them again when the theme, the language or the basemap changes. */
export function showLayerGroups(map: MapLibre, groups: LayerGroup[], basemap: Readable<TileJson>): void {
  const restyle = () => {
    const palette = palettes[theme.value];
    for (const id of map.getLayersOrder()) map.removeLayer(id);
    map.addLayer({ id: "ground", type: "background", paint: { "background-color": palette.ground } });
    for (const layer of groups.flatMap((group) => group(palette))) map.addLayer(layer);
    map.getCanvas().setAttribute("aria-label", translate("map"));
  };
  onChange(theme, restyle);
  onChange(language, restyle);
  watch(basemap, restyle);
}
