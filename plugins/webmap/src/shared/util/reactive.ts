import { computed } from "@preact/signals-core";

/** A signal or a preference. */
export interface Readable<T> {
  readonly value: T;
}

/** Calls the listener now and after each change. Signals that the listener reads are not followed. */
export function watch<T>(source: Readable<T>, listener: (value: T) => void): void {
  computed(() => source.value).subscribe(listener);
}

/** Calls the listener after each change, but not now. */
export function onChange<T>(source: Readable<T>, listener: (value: T) => void): void {
  let isFirstCall = true;
  watch(source, (value) => {
    if (isFirstCall) isFirstCall = false;
    else listener(value);
  });
}
