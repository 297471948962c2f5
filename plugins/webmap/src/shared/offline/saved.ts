import { type Signal, signal } from "@preact/signals-core";

/**
 * A JSON value that outlasts a reload. If the browser's storage is forbidden or full, it lasts only as long as
 * the page. Give it a new name when its form changes.
 */
export class Saved<T> {
  private readonly storageKey: string;
  private readonly current: Signal<T>;

  constructor(name: string, initial: T) {
    this.storageKey = `didban.${name}`;
    this.current = signal(this.read() ?? initial);
  }

  get value(): T {
    return this.current.value;
  }

  /** Returns false if the browser did not store it. */
  set(value: T): boolean {
    this.current.value = value;
    try {
      localStorage.setItem(this.storageKey, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  private read(): T | null {
    try {
      return JSON.parse(localStorage.getItem(this.storageKey) ?? "null") as T | null;
    } catch {
      return null;
    }
  }
}
