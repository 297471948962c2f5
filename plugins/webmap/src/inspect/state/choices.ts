// These choose the hydrants that the page lists.
import type { LonLat } from "../../shared/model/features";
import { distanceM } from "../../shared/model/geometry";
import { searchKey } from "../../shared/util/text";
import { type Hydrant, positionOf, readHydrantCode } from "./hydrant";

const directions = [
  "north",
  "north_east",
  "east",
  "south_east",
  "south",
  "south_west",
  "west",
  "north_west",
] as const;

export function nearestFirst(hydrants: Hydrant[], from: LonLat): Hydrant[] {
  return hydrants
    .map((hydrant) => ({ hydrant, metres: distanceM(from, positionOf(hydrant)) }))
    .sort((a, b) => a.metres - b.metres)
    .map(({ hydrant }) => hydrant);
}

export function directionTo([lon, lat]: LonLat, hydrant: Hydrant): (typeof directions)[number] {
  const east = (hydrant.lon - lon) * Math.cos((lat * Math.PI) / 180);
  const eighths = Math.round(Math.atan2(east, hydrant.lat - lat) / (Math.PI / 4));
  return directions.at(eighths) ?? "north";
}

/** Making the keys of a large city takes a phone seconds, so each is made only once. */
const searchKeys = new WeakMap<Hydrant, string>();

function searchKeysOf(hydrant: Hydrant): string {
  let keys = searchKeys.get(hydrant);
  if (keys === undefined) {
    keys = [hydrant.code, hydrant.name ?? "", hydrant.address ?? ""].map(searchKey).join();
    searchKeys.set(hydrant, keys);
  }
  return keys;
}

/** A whole code finds only its own hydrant. Other text must have each word in the code, name or address. */
export function findHydrants(hydrants: Hydrant[], text: string): Hydrant[] {
  const code = readHydrantCode(text);
  if (code) return hydrants.filter((hydrant) => hydrant.code === code);
  const words = text.split(/[\s#-]+/).map(searchKey);
  return hydrants.filter((hydrant) => words.every((word) => searchKeysOf(hydrant).includes(word)));
}
