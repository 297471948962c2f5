import { signal } from "@preact/signals-core";
import { ApiError } from "../util/api";
import type { Timer } from "../util/timing";
import { openStorage, type OutboxStorage, type StoredItem } from "./outbox_storage";
import type { ServerClock } from "./server_clock";

const retryMs = 5000;

export interface OutboxItem<T> {
  /**
   * An item is sent again when its answer was lost. The server recognises it by this id, or by its queue and
   * its number in that queue.
   */
  id: string;
  queue: string;
  sequence: number;
  /** When the item was added, by the server's clock, in milliseconds since 1970. */
  time: number;
  /** True if the phone's clock was changed at an unknown moment, so that the time may be far off. */
  isTimeDoubtful: boolean;
  body: T;
  /** Why the server will never take the item. */
  refusal: ApiError | null;
}

export interface OutboxOptions<T> {
  /** Outboxes with the same name share their items, in every tab. */
  name: string;
  clock: ServerClock;
  /** Sends the items in one request. It must throw unless the server has stored all of them. */
  send: (items: [OutboxItem<T>, ...OutboxItem<T>[]]) => Promise<unknown>;
  /** The most items in one request. The default is 1. */
  batchSize?: number;
  /** Beyond this number, the oldest items are dropped. By default none is. */
  mostItems?: number;
  storage?: OutboxStorage<T>;
}

/** After these answers the same request may still succeed: the user may sign in, or get a role back. */
const passingStatuses = [401, 403, 408, 429];

const isRefusal = (failure: unknown): failure is ApiError =>
  failure instanceof ApiError && failure.status < 500 && !passingStatuses.includes(failure.status);

/**
 * Keeps items on the phone's disk until the server has them, and sends them in order. It tries again by itself.
 * An item that the server refuses is set aside, so that it neither is lost nor holds up the others.
 */
export class Outbox<T> {
  readonly waiting = signal<OutboxItem<T>[]>([]);
  readonly refused = signal<OutboxItem<T>[]>([]);
  /** Why the last attempt to send failed, or null if it did not. */
  readonly failure = signal<unknown>(null);
  /** False if the browser allows no storage, so that a reload loses the items. */
  readonly isDurable = signal(true);
  /** Is fulfilled when the items of earlier visits have been read. */
  readonly opened: Promise<unknown>;

  private readonly storage: Promise<OutboxStorage<T>>;
  private sending: Promise<void> | null = null;
  private isWantedAgain = false;
  private retry: Timer | undefined;

  constructor(private readonly options: OutboxOptions<T>) {
    this.storage = options.storage ? Promise.resolve(options.storage) : openStorage(options.name);
    this.opened = this.load();
    void this.opened.then(() => this.flush());
  }

  /** Returns once the item is stored, and starts to send it. Throws if the browser cannot store it. */
  async add(body: T, ageMs = 0): Promise<void> {
    const stamp = this.options.clock.stamp(ageMs);
    await this.opened;
    const storage = await this.storage;
    const item = itemOf(await storage.add({ stamp, body }), storage.queue);
    const waiting = [...this.waiting.value.filter(({ id }) => id !== item.id), item];
    const dropped = waiting.splice(0, waiting.length - (this.options.mostItems ?? Infinity));
    this.waiting.value = waiting;
    if (dropped.length > 0) await storage.remove(dropped.map(({ sequence }) => sequence));
    void this.flush();
  }

  /** Deletes items unsent: a refused one that the user has seen, or all of them when the user changes. */
  async discard(items: OutboxItem<T>[]): Promise<void> {
    await (await this.storage).remove(items.map(({ sequence }) => sequence));
    await this.load();
  }

  /** Tries now to send everything. It never throws: `failure` says how it went. */
  flush(): Promise<void> {
    this.isWantedAgain = true;
    this.sending ??= this.sendWhileWanted();
    return this.sending;
  }

  private async sendWhileWanted(): Promise<void> {
    clearTimeout(this.retry);
    try {
      await this.opened;
      while (this.isWantedAgain) {
        this.isWantedAgain = false;
        if (this.waiting.value.length > 0) await this.sendAll();
      }
      this.failure.value = null;
    } catch (failure) {
      this.failure.value = failure;
      this.retry = setTimeout(() => void this.flush(), retryMs);
    }
    this.sending = null;
  }

  private async sendAll(): Promise<void> {
    const { clock, batchSize = 1 } = this.options;
    const storage = await this.storage;
    // After a failure, this small request finds out whether the network is back before a long queue is read.
    await clock.check(this.failure.value !== null);
    // The items are read from the storage, because another tab may have added some that must go first.
    const stored = (await storage.all()).filter(({ refusal }) => !refusal);
    const unchecked = stored.filter(({ stamp }) => stamp.uncheckedRun !== null);
    for (const item of unchecked) item.stamp = clock.correct(item.stamp);
    // The final times are stored first, so that an item that is sent twice is the same both times.
    if (unchecked.length > 0) await storage.replace(unchecked);
    try {
      while (stored.length > 0) await this.sendBatch(stored.splice(0, batchSize), storage);
    } finally {
      await this.load();
    }
  }

  private async sendBatch(batch: StoredItem<T>[], storage: OutboxStorage<T>): Promise<void> {
    const [first, ...others] = batch.map((item) => itemOf(item, storage.queue));
    if (!first) return;
    try {
      await this.options.send([first, ...others]);
    } catch (failure) {
      if (!isRefusal(failure)) throw failure;
      if (batch.length > 1) {
        // Sending them one by one finds out which item is at fault.
        for (const item of batch) await this.sendBatch([item], storage);
      } else {
        const { status, message, messageFa, reason } = failure;
        await storage.replace(
          batch.map((item) => ({ ...item, refusal: { status, message, messageFa, reason } })),
        );
      }
      return;
    }
    await storage.remove(batch.map(({ sequence }) => sequence));
  }

  private async load(): Promise<void> {
    const storage = await this.storage;
    const items = (await storage.all()).map((item) => itemOf(item, storage.queue));
    this.isDurable.value = storage.isDurable;
    this.waiting.value = items.filter(({ refusal }) => !refusal);
    this.refused.value = items.filter(({ refusal }) => refusal);
  }
}

function itemOf<T>({ sequence, stamp, body, refusal }: StoredItem<T>, queue: string): OutboxItem<T> {
  return {
    id: `${queue}-${sequence}`,
    queue,
    sequence,
    time: stamp.time,
    isTimeDoubtful: stamp.isDoubtful,
    body,
    refusal: refusal
      ? new ApiError(refusal.status, refusal.message, refusal.messageFa, refusal.reason)
      : null,
  };
}
