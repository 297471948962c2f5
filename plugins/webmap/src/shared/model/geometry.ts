// These treat the ground as flat, which is exact enough across a city.
import type { Polygon } from "geojson";
import type { LonLat } from "./features";

const metresPerDegree = 111_195;
const circleCorners = 48;

const shrinkAt = (lat: number) => Math.cos((lat * Math.PI) / 180);

export function distanceM([lonA, latA]: LonLat, [lonB, latB]: LonLat): number {
  return metresPerDegree * Math.hypot((lonB - lonA) * shrinkAt((latA + latB) / 2), latB - latA);
}

/** Returns the middle of the box around the positions. There must be at least one. */
export function middleOf(positions: LonLat[]): LonLat {
  const middle = (values: number[]) =>
    (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  return [middle(positions.map(([lon]) => lon)), middle(positions.map(([, lat]) => lat))];
}

export function circleAround([lon, lat]: LonLat, radiusM: number): Polygon {
  const degrees = radiusM / metresPerDegree;
  const ring = Array.from({ length: circleCorners + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * (corner % circleCorners)) / circleCorners;
    return [lon + (degrees * Math.cos(angle)) / shrinkAt(lat), lat + degrees * Math.sin(angle)];
  });
  return { type: "Polygon", coordinates: [ring] };
}
