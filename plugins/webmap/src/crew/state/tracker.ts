import { signal } from "@preact/signals-core";
import { Saved } from "../../shared/offline/saved";
import type { Fix, Place } from "./model";

const fixIntervalMs = 5000;
/** A phone that stands still may give no new position, so it is asked again after this long. */
const askAgainMs = 20_000;
const signalLostMs = 60_000;
const permissionDenied = 1;

export type TrackerState = "off" | "needs_https" | "denied" | "searching" | "tracking";

/** Reads the phone's position while the crew has chosen it as the unit's tracker. */
export class Tracker {
  readonly isOn = new Saved("crew.tracker", false);
  readonly state = signal<TrackerState>("off");
  /** The latest position. It is null once that is too old to show. */
  readonly position = signal<(Place & { accuracy_m: number }) | null>(null);

  private watch: number | null = null;
  private askedAt = 0;
  private heardAt = 0;
  private keptAt = -Infinity;

  /** `geolocation` is null on a page that the browser does not trust with it. */
  constructor(
    private readonly geolocation: Geolocation | null,
    private readonly keep: (fix: Omit<Fix, "unit">) => void,
  ) {}

  turn(isOn: boolean): void {
    this.isOn.set(isOn);
    this.stop();
    this.tick();
  }

  /** Stops reading without changing the crew's choice. The next tick starts again. */
  stop(): void {
    if (this.watch !== null) this.geolocation?.clearWatch(this.watch);
    this.watch = null;
    this.position.value = null;
    this.state.value = "off";
  }

  /** Call it every second while the device may act as a unit. */
  tick(): void {
    if (!this.isOn.value || this.state.value === "denied") return;
    if (!this.geolocation) {
      this.state.value = "needs_https";
      return;
    }
    const now = performance.now();
    if (this.watch === null || now - this.heardAt > signalLostMs) {
      this.state.value = "searching";
      this.position.value = null;
    }
    if (this.watch === null || now - Math.max(this.heardAt, this.askedAt) > askAgainMs)
      this.ask(this.geolocation);
  }

  private ask(geolocation: Geolocation): void {
    const earlier = this.watch;
    if (earlier !== null) geolocation.clearWatch(earlier);
    this.askedAt = performance.now();
    this.watch = geolocation.watchPosition(
      ({ coords }) => this.take(coords),
      ({ code }) => {
        if (code === permissionDenied) this.state.value = "denied";
      },
      // No kept position is accepted, so each one can be dated as it comes. Its own time may be from either clock.
      { enableHighAccuracy: true, maximumAge: 0 },
    );
  }

  private take({ latitude, longitude, accuracy, speed, heading }: GeolocationCoordinates): void {
    this.heardAt = performance.now();
    const position = { lat: latitude, lon: longitude, accuracy_m: accuracy };
    this.position.value = position;
    this.state.value = "tracking";
    if (this.heardAt - this.keptAt < fixIntervalMs) return;
    this.keptAt = this.heardAt;
    this.keep({
      ...position,
      speed_kmh: speed === null ? null : speed * 3.6,
      heading: Number.isFinite(heading) ? heading : null,
    });
  }
}
