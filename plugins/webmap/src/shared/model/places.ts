// These are the server's replies about addresses, which the manual describes.
import { get } from "../util/api";
import type { LonLat } from "./features";

export interface Place {
  name: string;
  kind: string;
  lat: number;
  lon: number;
  /** The address may be this far from the point. */
  radius_m: number;
  area?: string | null;
  /** The words of the search that this place does not explain. */
  unmatched?: string[];
  matched?: { text: string; name: string; spelling: string }[];
}

export interface FoundPlaces {
  places: Place[];
  notice?: string | null;
  notice_fa?: string | null;
}

const mostSuggestions = "7";

/** Finds an address, a landmark, coordinates or a link. Of equal places, the one closest to `near` is first. */
export function findPlaces(text: string, near: LonLat | null): Promise<FoundPlaces> {
  const query = { q: text, limit: mostSuggestions };
  return get("/api/v1/places", near ? { ...query, near: `${near[1]},${near[0]}` } : query);
}

/** Returns the street beside a point, or null if the map has none there. */
export async function describePoint([lon, lat]: LonLat): Promise<Place | null> {
  const { places } = await get<FoundPlaces>("/api/v1/places", { lat: `${lat}`, lon: `${lon}`, limit: "1" });
  return places[0] ?? null;
}

export type Certainty = "exact" | "near" | "vague";

const exactRadiusM = 100;
const nearRadiusM = 400;

/** A place that leaves words unexplained, or that needed a name to be corrected, is never called exact. */
export function certaintyOf({ kind, radius_m, unmatched = [], matched = [] }: Place): Certainty {
  if (kind === "street" || radius_m > nearRadiusM) return "vague";
  const isGuessed = unmatched.length > 0 || matched.some(({ spelling }) => spelling === "typo");
  return radius_m > exactRadiusM || isGuessed ? "near" : "exact";
}
