import { type Feature, fetchLayer, numberOf, textOf, timeOf } from "./features";

export const maxFixes = 50_000;

/** Even in the closest view, a line that is this far from its fixes looks the same. */
const lineToleranceM = 1;

export interface Track {
  /** The trusted fixes in the order of time. `times` holds the time of each. */
  fixes: Feature[];
  times: number[];
  suspects: Feature[];
  lines: Feature[];
  distanceM: number;
  /** It is true if the period has more than `maxFixes` fixes, so that the later ones were left out. */
  isTruncated: boolean;
}

/** Returns the lines that a unit drove. They may be up to `toleranceM` from its fixes, but their length is exact. */
export function loadLines(code: string, from: string, to: string, toleranceM: number): Promise<Feature[]> {
  return fetchLayer("tracks", { code, from, to, tolerance: `${toleranceM}` });
}

export const lengthOf = (lines: Feature[]): number =>
  lines.reduce((sum, line) => sum + (numberOf(line.properties.distance_m) ?? 0), 0);

/** The server reads `from` and `to`, so they may be Jalali and in any digits. */
export async function loadTrack(code: string, from: string, to: string): Promise<Track> {
  const all = await fetchLayer("positions", { code, from, to, quality: "all", limit: `${maxFixes + 1}` });
  const isTruncated = all.length > maxFixes;
  if (isTruncated) all.pop();
  const isSuspect = (fix: Feature) => fix.properties.quality === "suspect";
  // The fixes of a device that the unit did not follow are good, but they would make the marker hop.
  const fixes = all.filter((fix) => !isSuspect(fix) && fix.properties.reason !== "other_device");
  const end = textOf(fixes.at(-1)?.properties.time);
  const lines = end ? await loadLines(code, from, end, lineToleranceM) : [];
  return {
    fixes,
    times: fixes.map((fix) => timeOf(fix.properties.time) ?? 0),
    suspects: all.filter(isSuspect),
    lines,
    distanceM: lengthOf(lines),
    isTruncated,
  };
}

/**
 * Returns the index of the last fix at or before the time. No position is interpolated, because a guess would
 * look like a fix.
 */
export function fixIndexAt({ times }: Track, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((times[middle] ?? 0) <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}
