import { get } from "../util/api";
import { Saved } from "./saved";

/** Two clocks that differ by less than this are taken to agree. */
const toleranceMs = 2000;
/** If the clock turns out to be wrong by more than this, a time that cannot be corrected is doubtful. */
const harmlessErrorMs = 60_000;
const recheckMs = 5 * 60_000;

/**
 * When something happened, by the server's clock as well as it was known then. A run is a stretch of time in
 * which the phone's clock surely went steadily. A reload ends it, and so does a sleep.
 */
export interface Stamp {
  time: number;
  /** Names the run if the server's time had not been heard in it yet. It is null for a time that is final. */
  uncheckedRun: string | null;
  isDoubtful: boolean;
}

export function randomId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(12));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Tells the server's time on a phone whose own clock may be wrong, or be changed while it is out of coverage. */
export class ServerClock {
  private readonly saved = new Saved("clock", { offsetMs: 0, lastStamp: 0 });
  private offsetMs = this.saved.value.offsetMs;
  private lastReading = { wall: Date.now(), steady: performance.now() };
  private run = randomId();
  /** When the server's time was last heard in this run, by the steady clock. */
  private checkedAt: number | null = null;
  private checking: Promise<void> | null = null;
  /** By how much each run of this page was wrong, once that was found. */
  private readonly errors = new Map<string, number>();
  private largestErrorMs = 0;

  constructor() {
    // Time does not go back, so the phone's clock was reset while the page was closed.
    this.offsetMs += Math.max(0, this.saved.value.lastStamp - (Date.now() + this.offsetMs));
  }

  /** Returns the server's time, in milliseconds since 1970. */
  now(): number {
    const reading = { wall: Date.now(), steady: performance.now() };
    const jumpMs = reading.wall - this.lastReading.wall - (reading.steady - this.lastReading.steady);
    this.lastReading = reading;
    if (jumpMs < -toleranceMs) {
      this.offsetMs -= jumpMs;
      this.save(reading.wall + this.offsetMs);
    } else if (jumpMs > toleranceMs) {
      // The steady clock stops while a phone sleeps, so this may be a sleep or a change of the clock.
      this.run = randomId();
      this.checkedAt = null;
    }
    return Math.round(reading.wall + this.offsetMs);
  }

  /** Returns a stamp for something that happened `ageMs` ago. */
  stamp(ageMs = 0): Stamp {
    const now = this.now();
    this.save(now);
    const uncheckedRun = this.checkedAt === null ? this.run : null;
    return { time: Math.round(now - ageMs), uncheckedRun, isDoubtful: false };
  }

  /** Asks the server for its time, unless that was done a short while ago. Throws if no answer comes. */
  async check(isForced = false): Promise<void> {
    this.now();
    if (!isForced && this.checkedAt !== null && performance.now() - this.checkedAt < recheckMs) return;
    this.checking ??= this.ask().finally(() => (this.checking = null));
    await this.checking;
  }

  /** Returns the stamp with its final time. Call it only after check(). */
  correct(stamp: Stamp): Stamp {
    if (stamp.uncheckedRun === null) return stamp;
    const errorMs = this.errors.get(stamp.uncheckedRun);
    if (errorMs !== undefined) return { time: stamp.time + errorMs, uncheckedRun: null, isDoubtful: false };
    // The clock was changed at some moment, and nothing shows whether that was before or after this stamp.
    return { time: stamp.time, uncheckedRun: null, isDoubtful: this.largestErrorMs > harmlessErrorMs };
  }

  private async ask(): Promise<void> {
    const asked = performance.now();
    const { time } = await get<{ time: string }>("/api/v1/time");
    const halfTripMs = (performance.now() - asked) / 2;
    let errorMs = Math.round(Date.parse(time) + halfTripMs - this.now());
    // A slow answer tells the time only roughly, and must not put a step into a clock that may be right.
    if (Math.abs(errorMs) <= halfTripMs) errorMs = 0;
    this.offsetMs += errorMs;
    if (this.checkedAt === null) {
      this.errors.set(this.run, errorMs);
      this.largestErrorMs = Math.max(this.largestErrorMs, Math.abs(errorMs));
    }
    this.checkedAt = performance.now();
    this.save(this.now());
  }

  private save(lastStamp: number): void {
    this.saved.set({ offsetMs: this.offsetMs, lastStamp });
  }
}
