import { signal } from "@preact/signals-core";
import type { Feature, LonLat } from "../../shared/model/features";

export type Bounds = [number, number, number, number];

/** The page has one map, which moves to whichever section has a box for it. */
export class MapView {
  readonly box = signal<HTMLElement | null>(null);
  readonly features = signal<readonly Feature[]>([]);
  /** The map moves here each time that this is set. */
  readonly bounds = signal<Bounds | null>(null);
  readonly attribution = signal("");
  readonly lacksWebGl = signal(false);
  onClick: ((position: LonLat) => void) | undefined;
}

export function boundsOf(points: readonly LonLat[]): Bounds | null {
  if (points.length === 0) return null;
  return points.reduce<Bounds>(
    ([west, south, east, north], [lon, lat]) => [
      Math.min(west, lon),
      Math.min(south, lat),
      Math.max(east, lon),
      Math.max(north, lat),
    ],
    [180, 90, -180, -90],
  );
}
