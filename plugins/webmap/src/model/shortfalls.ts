import { throttled } from "../core/signal";
import type { Advice } from "./dispatch";
import type { Fleet } from "./fleet";

export const isFree = (status: string | undefined): boolean => status === "at_base" || status === "available";

const missing = ({ shortfalls }: Advice) => shortfalls.reduce((sum, { count }) => sum + count, 0);

/** While the advice shown falls short, says whether fresh advice would do better each time a unit comes free. */
export function watchShortfalls(
  fleet: Fleet,
  shown: () => Advice | null,
  fresh: () => Promise<Advice | null>,
  tell: (isBetter: boolean) => void,
): void {
  const free = new Set<string>();
  const compare = async () => {
    const before = shown();
    if (!before || missing(before) === 0) return;
    const now = await fresh().catch(() => null);
    if (now && shown() === before) tell(missing(now) < missing(before));
  };
  const compareSoon = throttled(1000, () => void compare());
  fleet.changed.on((code) => {
    if (isFree(fleet.units.get(code)?.status) === free.has(code)) return;
    if (!free.delete(code)) free.add(code);
    compareSoon();
  });
}
