import type { FeatureCollection } from "geojson";
import type {
  GeoJSONSource,
  LayerSpecification,
  Map as MapLibre,
  SymbolLayerSpecification,
} from "maplibre-gl";
import type { Properties, Feature, LonLat } from "../model/features";
import type { Palette } from "./palette";

/** Returns some of the map's layers. It is called again when the theme or the language changes. */
export type LayerGroup = (palette: Palette) => LayerSpecification[];

export const point = (coordinates: LonLat, properties: Properties = {}): Feature => ({
  type: "Feature",
  geometry: { type: "Point", coordinates },
  properties,
});

export const collection = (features: Feature[]): FeatureCollection =>
  ({ type: "FeatureCollection", features: features.filter(({ geometry }) => geometry) }) as FeatureCollection;

export function addSource(map: MapLibre, name: string): GeoJSONSource {
  map.addSource(name, { type: "geojson", data: collection([]), buffer: 32 });
  return map.getSource(name) as GeoJSONSource;
}

// The style names no glyph server, so MapLibre draws glyphs from the page's font. The first name sets the weight.
export const plainFont = ["Vazirmatn Medium", "Vazirmatn"];
export const boldFont = ["Vazirmatn Bold", "Vazirmatn"];

export const labelPaint = (colour: string, palette: Palette): SymbolLayerSpecification["paint"] => ({
  "text-color": colour,
  "text-halo-color": palette.halo,
  "text-halo-width": 1.6,
});
