import { signal } from "@preact/signals-core";

/** Keeps the screen on. The browser lets go whenever the page is hidden, and may refuse on a low battery. */
export class ScreenLock {
  readonly isHeld = signal(false);
  private isAsking = false;

  constructor() {
    document.addEventListener("visibilitychange", () => void this.hold());
    // Safari grants it only after a touch.
    document.addEventListener("click", () => void this.hold());
  }

  async hold(): Promise<void> {
    if (this.isHeld.value || this.isAsking || document.hidden) return;
    this.isAsking = true;
    try {
      const lock = await navigator.wakeLock.request("screen");
      this.isHeld.value = true;
      lock.addEventListener("release", () => (this.isHeld.value = false));
    } catch {
      // The page says that the screen may go off.
    }
    this.isAsking = false;
  }
}
