import { post } from "../core/api";
import { Signal } from "../core/signal";
import type { Feature } from "./features";
import type { Stream } from "./stream";

const mostSettled = 200;

export const idOf = (event: Feature) => Number(event.properties.event_id);
export const isWaiting = ({ properties }: Feature) => properties.alert === true && !properties.acknowledged;

/** The latest events, and the alerts that nobody has acknowledged. Both lists start with the newest. */
export class Feed {
  readonly changed = new Signal();
  waiting: Feature[] = [];
  settled: Feature[] = [];

  constructor(stream: Stream) {
    stream.snapshot.on(({ events }) => this.keep(events));
    stream.update.on(({ events }) => {
      if (events.length > 0) this.keep([...this.waiting, ...this.settled, ...events]);
    });
  }

  /** The change comes back through the stream, as it does for every other desk. */
  acknowledge(event: Feature): Promise<void> {
    return post(`/api/v1/events/${idOf(event)}/acknowledge`);
  }

  private keep(events: Feature[]): void {
    const latest = new Map(events.map((event) => [idOf(event), event]));
    const all = [...latest.values()].sort((a, b) => idOf(b) - idOf(a));
    this.waiting = all.filter(isWaiting);
    this.settled = all.filter((event) => !isWaiting(event)).slice(0, mostSettled);
    this.changed.emit();
  }
}
