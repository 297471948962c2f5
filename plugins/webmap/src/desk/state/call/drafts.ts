import { computed, signal } from "@preact/signals-core";
import type { CallValues } from "./call_values";
import type { SavedChoices } from "./unit_choices";

/** The name has a version, so that a later page never reads drafts of another shape. */
const storageKey = "didban.drafts.1";
const newCallPrefix = "call-";

/** What a dispatcher has entered and not yet sent. */
export interface Draft {
  /** The number of an incident, or the key of a call that is no incident yet. */
  key: string;
  callTime: number;
  /** The values that differ from those of the stored incident, or of an empty form. */
  edits: Partial<CallValues>;
  note: string;
  choices: SavedChoices;
}

export const newRequestId = (): string => crypto.getRandomValues(new Uint32Array(4)).join("-");
export const newCallKey = (): string => newCallPrefix + newRequestId();
export const isNewCall = (key: string): boolean => key.startsWith(newCallPrefix);

/**
 * Keeps drafts through a reload. They hold callers' details, so they are in the storage of this tab only, which
 * the browser empties when the tab is closed.
 */
export class Drafts {
  private readonly all = signal<readonly Draft[]>([]);
  readonly newCalls = computed(() => this.all.value.filter(({ key }) => isNewCall(key)));
  /** The numbers of the incidents that have a draft, joined by commas so that typing does not change it. */
  readonly incidentKeys = computed(() =>
    this.all.value
      .map(({ key }) => key)
      .filter((key) => !isNewCall(key))
      .join(),
  );
  /** The call or incident that is in the panel. It is empty while the panel is closed. */
  openKey = "";

  constructor() {
    try {
      const stored = JSON.parse(sessionStorage.getItem(storageKey) ?? "{}") as {
        all?: Draft[];
        open?: string;
      };
      this.all.value = [...(stored.all ?? [])];
      this.openKey = stored.open ?? "";
    } catch {
      // The storage is forbidden or damaged, so the page starts with no drafts.
    }
  }

  find(key: string): Draft | undefined {
    return this.all.value.find((draft) => draft.key === key);
  }

  /** Returns the drafts that no row of the queue leads to: new calls, and notes for closed incidents. */
  outsideQueue(queued: readonly number[]): Draft[] {
    return this.all.value.filter(
      ({ key, note }) => isNewCall(key) || (note && !queued.includes(Number(key))),
    );
  }

  get isEmpty(): boolean {
    return this.all.value.length === 0;
  }

  put(draft: Draft): void {
    const others = this.all.value.filter(({ key }) => key !== draft.key);
    this.store([...others, draft].sort((a, b) => a.callTime - b.callTime));
  }

  remove(key: string): void {
    if (this.find(key)) this.store(this.all.value.filter((draft) => draft.key !== key));
  }

  setOpen(key: string): void {
    this.openKey = key;
    this.store(this.all.value);
  }

  clear(): void {
    this.store([]);
  }

  private store(all: readonly Draft[]): void {
    this.all.value = all;
    try {
      sessionStorage.setItem(storageKey, JSON.stringify({ all, open: this.openKey }));
    } catch {
      // The storage is forbidden or full, so the drafts last only as long as the page.
    }
  }
}
