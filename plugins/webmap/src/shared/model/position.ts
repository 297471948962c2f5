import { parseDecimal } from "../util/text";
import type { LonLat } from "./features";

/** Returns null unless both texts are numbers of degrees in their ranges. */
export function parseCoordinates(latitude: string, longitude: string): LonLat | null {
  const lat = parseDecimal(latitude);
  const lon = parseDecimal(longitude);
  if (lat === null || lon === null || Math.abs(lat) > 90 || Math.abs(lon) > 180) return null;
  return [lon, lat];
}

/** Reads a latitude and a longitude that are separated by a comma or by spaces. */
export function parsePosition(text: string): LonLat | null {
  const [latitude = "", longitude = "", ...rest] = text.trim().split(/[\s,،]+/);
  // A separator may follow the longitude, but nothing else may.
  return rest.some(Boolean) ? null : parseCoordinates(latitude, longitude);
}

export function formatPosition([lon, lat]: LonLat, decimals: number): string {
  return `${lat.toFixed(decimals)}, ${lon.toFixed(decimals)}`;
}

/** Returns true if the position would be in Iran with its latitude and longitude exchanged. */
export function looksSwapped([lon, lat]: LonLat): boolean {
  return lon >= 24 && lon <= 40 && lat >= 44 && lat <= 64;
}

const metresPerDegree = 111_200;

/** Returns the distance in metres. It treats the ground as flat, which is close enough within a province. */
export function distanceBetween([lon, lat]: LonLat, [otherLon, otherLat]: LonLat): number {
  const east = (otherLon - lon) * Math.cos((lat * Math.PI) / 180);
  return Math.hypot(east, otherLat - lat) * metresPerDegree;
}
