import type { Geometry } from "geojson";
import { get } from "../util/api";

export type LonLat = [number, number];
export type PropertyValue = string | number | boolean | null | undefined;
export type Properties = Record<string, PropertyValue>;

export interface Feature {
  type: "Feature";
  geometry: Geometry | null;
  properties: Properties;
}

export const assetLayers = ["stations", "hydrants", "hospitals", "zones", "maritime"] as const;
export type AssetLayer = (typeof assetLayers)[number];

/** Names something that can be selected. The layer "codes" is for a valid code that nothing on the map has. */
export interface ItemRef {
  layer: "units" | AssetLayer | "codes";
  code: string;
}

export async function fetchLayer(name: string, query: Record<string, string> = {}): Promise<Feature[]> {
  return (await get<{ features: Feature[] }>(`/layers/${name}.geojson`, query)).features;
}

export const textOf = (value: PropertyValue): string => (typeof value === "string" ? value : "");
export const numberOf = (value: PropertyValue): number | null => (typeof value === "number" ? value : null);

/** Returns a time as milliseconds since 1970. */
export const timeOf = (value: PropertyValue): number | null =>
  typeof value === "string" ? Date.parse(value) : null;

export function pointOf({ geometry }: Feature): LonLat | null {
  return geometry?.type === "Point" ? (geometry.coordinates as LonLat) : null;
}

export function verticesOf({ geometry }: Feature): LonLat[] {
  switch (geometry?.type) {
    case "Point":
      return [geometry.coordinates as LonLat];
    case "LineString":
      return geometry.coordinates as LonLat[];
    case "MultiPolygon":
      return geometry.coordinates.flat(2) as LonLat[];
    default:
      return [];
  }
}
