import { computed, signal } from "@preact/signals-core";
import { post, send } from "../util/api";
import type { Feature } from "./features";
import type { Stream } from "./stream";

const maxHistory = 200;

export const eventId = (event: Feature): number => Number(event.properties.event_id);

export const isOpenAlert = ({ properties }: Feature): boolean =>
  properties.alert === true && !properties.acknowledged;

export const isSpoofingAlert = ({ properties }: Feature): boolean =>
  properties.kind === "interference" && properties.subject === "spoofing";

/** Holds the latest events. Both lists start with the newest event. */
export class EventFeed {
  private readonly events = signal<Feature[]>([]);
  /** The alerts that nobody has acknowledged. They are never dropped, however many there are. */
  readonly openAlerts = computed(() => this.events.value.filter(isOpenAlert));
  readonly history = computed(() => this.events.value.filter((event) => !isOpenAlert(event)));
  readonly isLoaded = signal(false);

  constructor(stream: Stream) {
    stream.snapshot.on(({ events }) => this.store(events));
    stream.update.on(({ events }) => {
      if (events.length > 0) this.store([...this.events.value, ...events]);
    });
  }

  /** The lists change only when the stream reports the acknowledgement, as they do in every other browser. */
  acknowledge(event: Feature): Promise<void> {
    return post(`/api/v1/events/${eventId(event)}/acknowledge`);
  }

  /** Declares a spoofing alert false. Returns the codes of the units that are believed again. */
  async dismiss(event: Feature): Promise<string[]> {
    const { units } = await send<{ units: string[] }>("POST", `/api/v1/events/${eventId(event)}/dismiss`);
    return units;
  }

  private store(events: Feature[]): void {
    const latestById = new Map(events.map((event) => [eventId(event), event]));
    const newestFirst = [...latestById.values()]
      .filter((event) => event.properties.withdrawn !== true)
      .sort((a, b) => eventId(b) - eventId(a));
    this.events.value = [
      ...newestFirst.filter(isOpenAlert),
      ...newestFirst.filter((event) => !isOpenAlert(event)).slice(0, maxHistory),
    ];
    this.isLoaded.value = true;
  }
}
