import { signal } from "@preact/signals-core";
import { onChange } from "../../shared/util/reactive";
import type { Timer } from "../../shared/util/timing";

const frameMs = 100;

/** The clock of a replay. */
export abstract class Playback {
  /** The time that is being shown. */
  readonly time = signal(0);
  readonly isPlaying = signal(false);
  /** How many times faster than real time it is played. */
  readonly speed = signal(30);
  private playTimer: Timer | undefined;

  constructor() {
    onChange(this.isPlaying, (isPlaying) => {
      clearInterval(this.playTimer);
      if (!isPlaying) return;
      this.playTimer = setInterval(() => this.seek(this.time.value + frameMs * this.speed.value), frameMs);
    });
  }

  /** Returns the first and the last time that can be shown. */
  abstract period(): [number, number];

  seek(time: number): void {
    const [, end] = this.period();
    this.time.value = Math.min(time, end);
    if (time >= end) this.isPlaying.value = false;
  }

  /** At the end, playing starts again from the beginning. */
  togglePlaying(): void {
    const [start, end] = this.period();
    if (this.time.value === end) this.seek(start);
    this.isPlaying.value = !this.isPlaying.value;
  }
}
