import type { Geometry } from "geojson";
import { get } from "../core/api";

export type LonLat = [number, number];
export type Facts = Record<string, string | number | boolean | null | undefined>;

export interface Feature {
  type: "Feature";
  geometry: Geometry | null;
  properties: Facts;
}

export const assetLayers = ["stations", "hydrants", "hospitals", "zones", "maritime"] as const;
export type AssetLayer = (typeof assetLayers)[number];

export async function fetchLayer(name: string, query: Record<string, string> = {}): Promise<Feature[]> {
  return (await get<{ features: Feature[] }>(`/layers/${name}.geojson`, query)).features;
}

export const textOf = (fact: Facts[string]) => (typeof fact === "string" ? fact : "");
export const numberOf = (fact: Facts[string]) => (typeof fact === "number" ? fact : null);

/** Milliseconds since 1970. */
export const timeOf = (fact: Facts[string]) => (typeof fact === "string" ? Date.parse(fact) : null);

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
