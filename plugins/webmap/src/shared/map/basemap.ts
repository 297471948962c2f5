import { signal } from "@preact/signals-core";
import type { Map as MapLibre } from "maplibre-gl";
import type { LayerLoader } from "../model/layer_loader";
import { get } from "../util/api";
import type { Readable } from "../util/reactive";
import type { LayerGroup } from "./layer_group";
import { streetLayers } from "./streets";

export interface TileJson {
  tiles: string[];
  format?: string;
  minzoom?: number;
  maxzoom?: number;
  bounds?: [number, number, number, number];
  attribution?: string;
}

/** Returns a signal that holds the server's current basemap. */
export function loadBasemap(loader: LayerLoader): Readable<TileJson> {
  const basemap = signal<TileJson>({ tiles: [] });
  const fetchBasemap = () => get<TileJson>("/api/v1/basemap");
  loader.keepLoaded("basemap", fetchBasemap, (tileJson) => (basemap.value = tileJson));
  return basemap;
}

/** Attributions are often HTML. A parsed document loads and runs nothing, and only its text is kept. */
export function attributionOf({ attribution = "" }: TileJson): string {
  return new DOMParser().parseFromString(attribution, "text/html").body.textContent;
}

export function basemapLayers(map: MapLibre, basemap: Readable<TileJson>): LayerGroup {
  let shown: TileJson | undefined;
  return (palette) => {
    const { tiles, format, minzoom = 0, maxzoom = 19, bounds } = basemap.value;
    const isVector = format === "pbf";
    if (shown !== basemap.value) {
      shown = basemap.value;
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
