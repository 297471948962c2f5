import { type Signal, signal } from "@preact/signals-core";

/** The browser's storage may be forbidden or full. A choice then lasts only as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/** A choice that this browser remembers. The page's address overrides it, as in /map?lang=en&theme=dark. */
export class Preference<const T extends string> {
  private readonly storageKey: string;
  private readonly current: Signal<T>;

  constructor(name: string, choices: readonly T[], defaultChoice: T) {
    this.storageKey = `didban.${name}`;
    const wanted =
      new URLSearchParams(location.search).get(name) ??
      withStorage((storage) => storage.getItem(this.storageKey));
    this.current = signal(choices.find((choice) => choice === wanted) ?? defaultChoice);
  }

  get value(): T {
    return this.current.value;
  }

  set(choice: T): void {
    if (choice === this.current.peek()) return;
    this.current.value = choice;
    this.remember();
  }

  /** Stores the present choice, also if it came from the page's address. */
  remember(): void {
    withStorage((storage) => storage.setItem(this.storageKey, this.current.peek()));
  }
}

export const language = new Preference("lang", ["fa", "en"], "fa");

export const theme = new Preference(
  "theme",
  ["light", "dark"],
  matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
);
