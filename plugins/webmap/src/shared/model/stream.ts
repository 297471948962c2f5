import { batch, computed, signal } from "@preact/signals-core";
import { Emitter } from "../util/emitter";
import type { Timer } from "../util/timing";
import type { Clock } from "./clock";
import type { Feature } from "./features";

// The manual's page on the live stream describes these messages.
interface StreamMessage {
  time: string;
  problem: string | null;
}

export interface Snapshot extends StreamMessage {
  units: Feature[];
  events: Feature[];
  stale_after_s: number;
}

export interface Move {
  code: string;
  lat: number;
  lon: number;
  time: string;
  speed?: number;
  heading?: number;
  altitude?: number;
  accuracy?: number;
  heard?: string;
}

export interface Update extends StreamMessage {
  moves: Move[];
  units: Feature[];
  removed: string[];
  events: Feature[];
  layers: string[];
}

/** "troubled" means that the server answers but is not storing the trackers' messages. */
export type Health = "connecting" | "connected" | "troubled" | "lost";

const maxSilenceMs = 10_000;
const retryMs = 1000;

/** Keeps the live stream open. EventSource alone gives up after an HTTP error and never notices silence. */
export class Stream {
  readonly snapshot = new Emitter<Snapshot>();
  readonly update = new Emitter<Update>();
  readonly health = signal<Health>("connecting");
  readonly problem = signal<string | null>(null);
  /** The server's time in the latest message. */
  readonly lastMessageTime = signal<number | null>(null);
  readonly hasEverConnected = computed(() => this.lastMessageTime.value !== null);
  readonly isDown = computed(() => this.health.value === "lost" || this.health.value === "troubled");
  private lastEventId = "";
  private silenceTimer: Timer | undefined;

  constructor(private readonly clock: Clock) {}

  open(): void {
    const since = this.lastEventId && `?since=${encodeURIComponent(this.lastEventId)}`;
    const source = new EventSource(`/api/v1/stream${since}`);
    const reconnect = () => {
      clearTimeout(this.silenceTimer);
      source.close();
      this.health.value = "lost";
      setTimeout(() => this.open(), retryMs);
    };
    const restartSilenceTimer = () => {
      clearTimeout(this.silenceTimer);
      this.silenceTimer = setTimeout(reconnect, maxSilenceMs);
    };
    const listen = (kind: string, apply?: (message: StreamMessage) => void) =>
      source.addEventListener(kind, (event: MessageEvent<string>) => {
        restartSilenceTimer();
        try {
          this.receive(JSON.parse(event.data) as StreamMessage, apply);
          this.lastEventId = event.lastEventId || this.lastEventId;
        } catch (error) {
          // A part of the message may have been applied, and only a new snapshot can repair that.
          this.lastEventId = "";
          reconnect();
          throw error;
        }
      });
    listen("snapshot", (message) => this.snapshot.emit(message as Snapshot));
    listen("update", (message) => this.update.emit(message as Update));
    listen("ping");
    source.addEventListener("error", reconnect);
    restartSilenceTimer();
  }

  private receive(message: StreamMessage, apply?: (message: StreamMessage) => void): void {
    batch(() => {
      const time = Date.parse(message.time);
      this.lastMessageTime.value = time;
      this.clock.set(time);
      apply?.(message);
      this.problem.value = message.problem;
      this.health.value = message.problem ? "troubled" : "connected";
    });
  }
}
