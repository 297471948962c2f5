import type { Fleet } from "../../../shared/model/fleet";
import type { Recommendation } from "../../../shared/model/incident";
import { isFree } from "../../../shared/model/unit";
import { throttle } from "../../../shared/util/timing";

const minIntervalMs = 1000;

const missingCount = ({ shortfalls }: Recommendation) =>
  shortfalls.reduce((sum, { count }) => sum + count, 0);

/**
 * While the recommendation on the screen lacks units, fetches a new one each time that a unit becomes free or
 * busy, and reports whether the new one lacks fewer. It does not change the recommendation on the screen.
 */
export function watchShortfalls(
  fleet: Fleet,
  getShown: () => Recommendation | null,
  fetchNew: () => Promise<Recommendation | null>,
  report: (isBetter: boolean) => void,
): void {
  const compare = async () => {
    const shown = getShown();
    if (!shown || missingCount(shown) === 0) return;
    const latest = await fetchNew().catch(() => null);
    if (latest && getShown() === shown) report(missingCount(latest) < missingCount(shown));
  };
  const compareSoon = throttle(minIntervalMs, () => void compare());

  const freeCodes = new Set<string>();
  fleet.unitChanged.on((code) => {
    const isFreeNow = isFree(fleet.units.get(code));
    if (isFreeNow === freeCodes.has(code)) return;
    if (isFreeNow) freeCodes.add(code);
    else freeCodes.delete(code);
    compareSoon();
  });
}
