import { Cell, Signal } from "../core/signal";
import type { Clock } from "./clock";
import type { Feature } from "./features";

// docs/stream.md describes these messages.
interface Message {
  time: string;
  problem: string | null;
}

export interface Snapshot extends Message {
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

export interface Update extends Message {
  moves: Move[];
  units: Feature[];
  removed: string[];
  events: Feature[];
  layers: string[];
}

export type Health = "connecting" | "connected" | "troubled" | "lost";

const longestSilenceMs = 10_000;
const retryMs = 1000;

/** Keeps the live stream open. EventSource alone gives up after an HTTP error and never notices silence. */
export class Stream {
  readonly snapshot = new Signal<Snapshot>();
  readonly update = new Signal<Update>();
  readonly health = new Cell<Health>("connecting");
  readonly problem = new Cell<string | null>(null);
  lastHeard: number | null = null;
  private lastId = "";
  private watchdog = 0;

  constructor(private readonly clock: Clock) {}

  open(): void {
    const since = this.lastId && `?since=${encodeURIComponent(this.lastId)}`;
    const source = new EventSource(`/api/v1/stream${since}`);
    const drop = () => {
      clearTimeout(this.watchdog);
      source.close();
      this.health.set("lost");
      setTimeout(() => this.open(), retryMs);
    };
    const expectMore = () => {
      clearTimeout(this.watchdog);
      this.watchdog = setTimeout(drop, longestSilenceMs);
    };
    const listen = (kind: string, apply?: (message: Message) => void) =>
      source.addEventListener(kind, (event: MessageEvent<string>) => {
        expectMore();
        try {
          this.take(JSON.parse(event.data) as Message, apply);
          this.lastId = event.lastEventId || this.lastId;
        } catch (error) {
          // Half of a message may have been applied, and only a snapshot mends that.
          this.lastId = "";
          drop();
          throw error;
        }
      });
    listen("snapshot", (message) => this.snapshot.emit(message as Snapshot));
    listen("update", (message) => this.update.emit(message as Update));
    listen("ping");
    source.addEventListener("error", drop);
    expectMore();
  }

  private take(message: Message, apply?: (message: Message) => void): void {
    this.lastHeard = Date.parse(message.time);
    this.clock.set(this.lastHeard);
    apply?.(message);
    this.problem.set(message.problem);
    this.health.set(message.problem ? "troubled" : "connected");
  }
}
