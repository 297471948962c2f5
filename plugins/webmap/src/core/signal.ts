/** Tells its listeners that something happened. */
export class Signal<T = void> {
  private readonly listeners: ((value: T) => void)[] = [];

  on(listener: (value: T) => void): void {
    this.listeners.push(listener);
  }

  emit(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}

/** A value that tells its listeners when it changes. */
export class Cell<T> extends Signal<T> {
  constructor(private held: T) {
    super();
  }

  get value(): T {
    return this.held;
  }

  set(value: T): void {
    if (value === this.held) return;
    this.held = value;
    this.emit(value);
  }

  /** Calls the listener now too. */
  watch(listener: (value: T) => void): void {
    this.on(listener);
    listener(this.held);
  }
}

/** Gathers calls, so that `work` runs soon after one but at most once in `gapMs`. */
export function throttled(gapMs: number, work: () => void): () => void {
  let last = -Infinity;
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    const run = () => {
      waiting = false;
      last = performance.now();
      work();
    };
    setTimeout(run, Math.max(0, last + gapMs - performance.now()));
  };
}

/** Each call gives a check that holds until the next call, so that a slow reply cannot replace a newer one. */
export function turns(): () => () => boolean {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}
