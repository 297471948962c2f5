import { signal } from "@preact/signals-core";
import { get, send } from "../util/api";
import { Emitter } from "../util/emitter";
import { onChange } from "../util/reactive";
import type { Clock } from "./clock";
import type { Stream } from "./stream";

interface User {
  /** The name is null on a server that has no accounts. */
  name: string | null;
  role: string;
}

/** Knows who is signed in. When the session has ended, the next request leads to the sign-in page. */
export class Session {
  readonly user = signal<User | null>(null);
  readonly signingOut = new Emitter();

  constructor(stream: Stream, clock: Clock) {
    onChange(stream.health, () => void this.load());
    // EventSource does not say why it failed, so a request finds out whether the session has ended.
    onChange(clock.time, () => {
      if (stream.health.value === "lost") void this.load();
    });
  }

  async load(): Promise<void> {
    const user = await get<User>("/api/v1/session").catch(() => null);
    if (user) this.user.value = user;
  }

  async signOut(): Promise<void> {
    this.signingOut.emit();
    await send("DELETE", "/api/v1/session");
    await this.load();
  }
}
