// Gives Node the few browser globals that the model uses. A test file must import this before the model.
import { webcrypto } from "node:crypto";

export const storage = new Map<string, string>();
export const tabStorage = new Map<string, string>();
export const location = {
  pathname: "/map",
  search: "?lang=en",
  assigned: "",
  assign(address: string): void {
    this.assigned = address;
  },
};

export class FakeEventSource {
  static opened: FakeEventSource[] = [];
  isClosed = false;
  private readonly listeners = new Map<string, (event: object) => void>();

  constructor(readonly url: string) {
    FakeEventSource.opened.push(this);
  }

  addEventListener(kind: string, listener: (event: object) => void): void {
    this.listeners.set(kind, listener);
  }

  close(): void {
    this.isClosed = true;
  }

  deliver(kind: string, data = "", lastEventId = ""): void {
    this.listeners.get(kind)?.({ data, lastEventId });
  }
}

const globals = {
  location,
  crypto: webcrypto,
  EventSource: FakeEventSource,
  matchMedia: () => ({ matches: false }),
  localStorage: {
    getItem: (key: string) => storage.get(key) ?? null,
    setItem: (key: string, value: string) => storage.set(key, value),
  },
  sessionStorage: {
    getItem: (key: string) => tabStorage.get(key) ?? null,
    setItem: (key: string, value: string) => tabStorage.set(key, value),
  },
};
for (const [name, value] of Object.entries(globals)) {
  Object.defineProperty(globalThis, name, { value, configurable: true });
}
