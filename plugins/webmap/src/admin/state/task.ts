import { signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../shared/i18n/translate";
import { LatestRequest } from "../../shared/util/timing";

/** Work that the user started. It runs once at a time, so a double click sends one request. */
export class Task {
  readonly isBusy = signal(false);
  readonly failure = signal<Message | null>(null);

  /** Returns true if the work was done. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.isBusy.peek()) return false;
    this.isBusy.value = true;
    this.failure.value = null;
    try {
      await work();
      return true;
    } catch (error) {
      this.failure.value = () => describeFailure(error);
      return false;
    } finally {
      this.isBusy.value = false;
    }
  }
}

/** Something that is read from the server. The last good value stays while it is read again. */
export class Remote<T> {
  readonly data = signal<T | null>(null);
  readonly failure = signal<Message | null>(null);
  private readonly requests = new LatestRequest();

  async load(read: () => Promise<T>): Promise<void> {
    const isLatest = this.requests.start();
    try {
      const data = await read();
      if (!isLatest()) return;
      this.data.value = data;
      this.failure.value = null;
    } catch (error) {
      if (isLatest()) this.failure.value = () => describeFailure(error);
    }
  }
}
