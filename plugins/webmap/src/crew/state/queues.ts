import type { OutboxItem } from "../../shared/offline/outbox";
import { send } from "../../shared/util/api";

type Items<T> = [OutboxItem<T>, ...OutboxItem<T>[]];

/** The server takes up to 200 items in a request. */
export const batchSize = 100;

export function sendQueued<Reply>(path: string, items: Items<{ unit: string }>): Promise<Reply> {
  const [{ queue, body }] = items;
  return send<Reply>("POST", path, {
    unit: body.unit,
    queue,
    items: items.map(({ sequence, time, isTimeDoubtful, body }) => ({
      ...body,
      sequence,
      time: new Date(time).toISOString(),
      time_doubtful: isTimeDoubtful,
    })),
  });
}
