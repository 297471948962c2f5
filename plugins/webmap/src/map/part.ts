import type { FeatureCollection } from "geojson";
import type {
  GeoJSONSource,
  LayerSpecification,
  Map as MapLibre,
  SymbolLayerSpecification,
} from "maplibre-gl";
import type { Facts, Feature, LonLat } from "../model/features";
import type { Palette } from "./palette";

/** A part of the map fills its own sources, and gives its layers again when the theme or language changes. */
export type Part = (palette: Palette) => LayerSpecification[];

export const point = (coordinates: LonLat, properties: Facts = {}): Feature => ({
  type: "Feature",
  geometry: { type: "Point", coordinates },
  properties,
});

export const collection = (features: Feature[]) =>
  ({ type: "FeatureCollection", features: features.filter(({ geometry }) => geometry) }) as FeatureCollection;

export function addSource(map: MapLibre, name: string): GeoJSONSource {
  map.addSource(name, { type: "geojson", data: collection([]), buffer: 32 });
  return map.getSource(name) as GeoJSONSource;
}

// The style names no glyph server, so MapLibre draws glyphs from the page's font. The first name sets the weight.
export const plainFont = ["Vazirmatn Medium", "Vazirmatn"];
export const boldFont = ["Vazirmatn Bold", "Vazirmatn"];

export const haloed = (colour: string, palette: Palette): SymbolLayerSpecification["paint"] => ({
  "text-color": colour,
  "text-halo-color": palette.halo,
  "text-halo-width": 1.6,
});
