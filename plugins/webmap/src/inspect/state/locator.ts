import { signal } from "@preact/signals-core";
import type { LonLat } from "../../shared/model/features";
import { distanceM } from "../../shared/model/geometry";

/** Smaller moves are ignored, so that the list does not change its order under a finger. */
const leastMoveM = 8;

export interface PhoneFix {
  position: LonLat;
  accuracyM: number;
}

/** Follows the phone's position. The position never leaves the phone. */
export class Locator {
  /** It is null whenever the position is not known now, because an old one would offer the wrong hydrants. */
  readonly fix = signal<PhoneFix | null>(null);
  readonly status = signal<"locating" | "located" | "denied" | "no_position">("locating");
  private watchId: number | null = null;

  constructor(private readonly geolocation: Pick<Geolocation, "watchPosition" | "clearWatch">) {}

  start(): void {
    this.stop();
    this.watchId = this.geolocation.watchPosition(
      ({ coords }) =>
        this.take({ position: [coords.longitude, coords.latitude], accuracyM: coords.accuracy }),
      (error) => {
        this.fix.value = null;
        this.status.value = error.code === error.PERMISSION_DENIED ? "denied" : "no_position";
      },
      { enableHighAccuracy: true, maximumAge: 10_000 },
    );
  }

  stop(): void {
    if (this.watchId !== null) this.geolocation.clearWatch(this.watchId);
    this.watchId = null;
    this.fix.value = null;
    this.status.value = "locating";
  }

  private take(fix: PhoneFix): void {
    const last = this.fix.value;
    const hasChanged =
      !last ||
      distanceM(last.position, fix.position) >= leastMoveM ||
      Math.abs(last.accuracyM - fix.accuracyM) >= leastMoveM;
    if (hasChanged) this.fix.value = fix;
    this.status.value = "located";
  }
}
