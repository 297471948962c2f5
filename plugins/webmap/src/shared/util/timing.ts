export type Timer = ReturnType<typeof setTimeout>;

/** Returns a function that runs `work` soon after it is called, but at most once in `intervalMs`. */
export function throttle(intervalMs: number, work: () => void): () => void {
  let lastRun = -Infinity;
  let isScheduled = false;
  const run = () => {
    isScheduled = false;
    lastRun = performance.now();
    work();
  };
  return () => {
    if (isScheduled) return;
    isScheduled = true;
    setTimeout(run, Math.max(0, lastRun + intervalMs - performance.now()));
  };
}

/** Remembers which request is the latest, so that a slow reply cannot replace a newer one. */
export class LatestRequest {
  private count = 0;

  /** Returns a check that stays true until another request starts or this one is cancelled. */
  start(): () => boolean {
    const number = ++this.count;
    return () => number === this.count;
  }

  cancel(): void {
    this.count += 1;
  }
}
