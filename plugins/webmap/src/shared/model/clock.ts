import { signal } from "@preact/signals-core";

const tickMs = 1000;

/** Follows the server's clock, because the clock of the user's computer may be hours wrong. */
export class Clock {
  /** The time at the last tick. A component that reads it is drawn again every second. */
  readonly time = signal(Date.now());
  private offsetMs = 0;

  start(): void {
    setInterval(() => this.tick(), tickMs);
  }

  tick(): void {
    this.time.value = this.now();
  }

  set(serverTime: number): void {
    const offsetMs = serverTime - Date.now();
    const hasJumped = Math.abs(offsetMs - this.offsetMs) > tickMs;
    this.offsetMs = offsetMs;
    if (hasJumped) this.tick();
  }

  /** Returns the server's time, in milliseconds since 1970. */
  now(): number {
    return Date.now() + this.offsetMs;
  }
}
