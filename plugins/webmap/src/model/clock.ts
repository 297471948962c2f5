import { Signal } from "../core/signal";

/** The server's clock: a desk's own may be hours wrong. */
export class Clock {
  readonly ticked = new Signal();
  private offset = 0;

  constructor() {
    setInterval(() => this.ticked.emit(), 1000);
  }

  set(serverTime: number): void {
    this.offset = serverTime - Date.now();
  }

  now(): number {
    return Date.now() + this.offset;
  }
}
