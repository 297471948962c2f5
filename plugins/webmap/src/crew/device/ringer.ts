import { signal } from "@preact/signals-core";

const ringIntervalMs = 2000;

/** Rings and vibrates. A browser allows both only after the user has touched the page. */
export class Ringer {
  readonly canSound = signal(false);
  private readonly audio = new AudioContext();
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor() {
    const noteState = () => (this.canSound.value = this.audio.state === "running");
    noteState();
    this.audio.addEventListener("statechange", noteState);
    document.addEventListener("click", () => void this.audio.resume());
  }

  setRinging(isRinging: boolean): void {
    clearInterval(this.timer);
    if (!isRinging) return;
    this.ring();
    this.timer = setInterval(() => this.ring(), ringIntervalMs);
  }

  ring(): void {
    this.play([960, 770, 960, 770], 0.3);
  }

  /** A short sound, for a change to the mission. */
  chime(): void {
    this.play([880, 1320], 0.18);
  }

  private play(pitches: number[], secondsEach: number): void {
    // Notes that were started while the sound is off would all come at once later.
    if (!this.canSound.value) return;
    const start = this.audio.currentTime;
    const tone = new OscillatorNode(this.audio, { type: "square" });
    pitches.forEach((pitch, index) => tone.frequency.setValueAtTime(pitch, start + index * secondsEach));
    tone.connect(new GainNode(this.audio, { gain: 0.5 })).connect(this.audio.destination);
    tone.start(start);
    tone.stop(start + pitches.length * secondsEach);
    if ("vibrate" in navigator) navigator.vibrate(pitches.length * secondsEach * 1000);
  }
}
