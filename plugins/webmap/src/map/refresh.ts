import { byId } from "../core/dom";
import { throttled, turns } from "../core/signal";
import type { Desk } from "../model/desk";

const retryMs = 5000;
const failing = new Set<string>();

/**
 * Loads a layer that the stream does not carry: on connecting, when the stream says that it changed, and
 * again after a failure. Returns a function that asks for one more load.
 */
export function keepFresh<T>(desk: Desk, layer: string, load: () => Promise<T>, show: (data: T) => void) {
  const takeTurn = turns();
  let retry = 0;
  const attempt = async () => {
    const isLatest = takeTurn();
    clearTimeout(retry);
    try {
      const data = await load();
      if (!isLatest()) return;
      show(data);
      failing.delete(layer);
    } catch {
      if (!isLatest()) return;
      failing.add(layer);
      retry = setTimeout(refresh, retryMs);
    }
    byId("layer-failed").hidden = failing.size === 0;
  };
  const refresh = throttled(500, () => void attempt());

  let isAway = desk.stream.lastHeard === null;
  desk.stream.health.on((health) => {
    if (isAway && health !== "lost") refresh();
    isAway = health === "lost";
  });
  desk.stream.snapshot.on(() => {
    if (!isAway) refresh();
  });
  desk.stream.update.on(({ layers }) => {
    if (layers.includes(layer)) refresh();
  });
  if (!isAway) refresh();
  return refresh;
}
