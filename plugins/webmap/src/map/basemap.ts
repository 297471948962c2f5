import type { Map as MapLibre } from "maplibre-gl";
import { get } from "../core/api";
import { byId } from "../core/dom";
import { Cell } from "../core/signal";
import type { Desk } from "../model/desk";
import type { Part } from "./part";
import { keepFresh } from "./refresh";
import { streetLayers } from "./streets";

export interface TileJson {
  tiles: string[];
  format?: string;
  minzoom?: number;
  maxzoom?: number;
  bounds?: [number, number, number, number];
  attribution?: string;
}

export function watchBasemap(desk: Desk): Cell<TileJson> {
  const basemap = new Cell<TileJson>({ tiles: [] });
  const fetchBasemap = () => get<TileJson>("/api/v1/basemap");
  keepFresh(desk, "basemap", fetchBasemap, (tileJson) => basemap.set(tileJson));
  return basemap;
}

/** Attributions are often HTML. A parsed document loads and runs nothing, and only its text is kept. */
const plainText = (html: string) => new DOMParser().parseFromString(html, "text/html").body.textContent;

export function basemapPart(map: MapLibre, basemap: Cell<TileJson>): Part {
  let shown: TileJson | undefined;
  return (palette) => {
    const { tiles, format, minzoom = 0, maxzoom = 19, bounds, attribution = "" } = basemap.value;
    const isVector = format === "pbf";
    if (shown !== basemap.value) {
      shown = basemap.value;
      byId("attribution").textContent = plainText(attribution);
      if (map.getSource("basemap")) map.removeSource("basemap");
      // The URL class would escape the braces of {z}/{x}/{y}.
      const addresses = tiles.map((address) =>
        address.startsWith("/") ? location.origin + address : address,
      );
      const common = { tiles: addresses, minzoom, maxzoom, ...(bounds && { bounds }) };
      if (tiles.length > 0) {
        map.addSource(
          "basemap",
          isVector ? { type: "vector", ...common } : { type: "raster", tileSize: 256, ...common },
        );
      }
    }
    if (tiles.length === 0) return [];
    if (isVector) return streetLayers(palette);
    const paint = { "raster-brightness-max": palette.rasterBrightness, "raster-saturation": -0.4 };
    return [{ id: "basemap", type: "raster", source: "basemap", paint }];
  };
}
