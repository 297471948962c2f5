import { computed, signal } from "@preact/signals-core";
import { distanceM } from "../../shared/model/geometry";
import { Outbox, type OutboxItem } from "../../shared/offline/outbox";
import { Saved } from "../../shared/offline/saved";
import { ServerClock } from "../../shared/offline/server_clock";
import { get, send } from "../../shared/util/api";
import { LatestRequest } from "../../shared/util/timing";
import { findHydrants, nearestFirst } from "./choices";
import { InspectionForm } from "./form";
import {
  type Findings,
  type Hydrant,
  inspectedAt,
  type Inspection,
  positionOf,
  readHydrantCode,
} from "./hydrant";
import type { HydrantList } from "./hydrant_list";
import type { Locator } from "./locator";

const dayMs = 86_400_000;
const listLifeMs = 10 * 60_000;
const mostSentShown = 30;
const mostEarlierInspections = 5;
/** A phone that is further than this from a hydrant, beyond its own error, is probably at another one. */
const nearbyM = 100;

export type Tab = "nearest" | "overdue" | "recorded";

export interface QueuedInspection extends Findings {
  made_by: string | null;
  /** The server's time at the last contact. The server uses it if the phone's clock cannot be trusted. */
  after: string | null;
}

/** The one state of the inspector's page. */
export class Inspector {
  readonly clock = new ServerClock();
  readonly form = new InspectionForm();
  readonly outbox = new Outbox<QueuedInspection>({
    name: "inspections",
    clock: this.clock,
    send: ([item]) => this.deliver(item),
  });
  /** The name is null on a server that has no accounts. */
  readonly userName = new Saved<string | null>("inspect.user", null);
  /** The latest inspections that the server has taken from this phone, the newest first. */
  readonly sent = new Saved<Inspection[]>("inspect.sent", []);
  readonly tab = signal<Tab>("nearest");
  readonly searchText = signal("");
  /** Why the last contact with the server failed. It is null if it did not, and undefined before the first. */
  readonly contactFailure = signal<unknown>(undefined);
  /** The earlier inspections of the hydrant in the form, if the server has given them. */
  readonly earlier = signal<Inspection[]>([]);
  /** The code of the hydrant whose inspection was saved last, until another is opened. */
  readonly lastSaved = signal<string | null>(null);
  readonly isSaving = signal(false);

  private readonly lastContact = new Saved<string | null>("inspect.contact", null);
  private readonly earlierRequests = new LatestRequest();
  private readonly time = signal(this.clock.now());
  private listedAt = -Infinity;
  private contacting: Promise<void> | null = null;

  /** The hydrants, with the inspections that are not sent yet. */
  readonly hydrants = computed((): Hydrant[] => {
    const waiting = new Map(this.outbox.waiting.value.map((item) => [item.body.code, item]));
    return (this.list.listing.value?.hydrants ?? []).map((hydrant) => {
      const item = waiting.get(hydrant.code);
      if (!item) return hydrant;
      return {
        ...hydrant,
        state: item.body.state,
        flow_lpm: item.body.flow_lpm ?? hydrant.flow_lpm,
        pressure_bar: item.body.pressure_bar ?? hydrant.pressure_bar,
        inspected: new Date(item.time).toISOString(),
      };
    });
  });

  readonly overdue = computed(() => this.hydrants.value.filter((hydrant) => this.isOverdue(hydrant)));

  /** The hydrants to choose from: the nearest first, or those that waited longest if the position is unknown. */
  readonly choices = computed((): Hydrant[] => {
    const fix = this.locator.fix.value;
    const text = this.searchText.value.trim();
    let chosen: Hydrant[] = [];
    if (text) chosen = findHydrants(this.hydrants.value, text);
    else if (this.tab.value === "overdue") chosen = this.overdue.value;
    else if (fix) chosen = this.hydrants.value;
    if (fix) return nearestFirst(chosen, fix.position);
    return [...chosen].sort((a, b) => Math.sign(inspectedAt(a) - inspectedAt(b)) || 0);
  });

  constructor(
    readonly list: HydrantList,
    readonly locator: Locator,
  ) {}

  hydrant(code: string): Hydrant | undefined {
    return this.hydrants.value.find((hydrant) => hydrant.code === code);
  }

  isOverdue(hydrant: Hydrant): boolean {
    return this.time.value - inspectedAt(hydrant) > (this.list.listing.value?.intervalDays ?? 0) * dayMs;
  }

  /** Returns the distance if the phone is surely not at the hydrant, and otherwise null. */
  distanceIfFar(hydrant: Hydrant): number | null {
    const fix = this.locator.fix.value;
    if (!fix) return null;
    const metres = distanceM(fix.position, positionOf(hydrant));
    return metres > nearbyM + fix.accuracyM ? metres : null;
  }

  /** Sends what waits, and fetches the hydrants if the list is old. It never throws. */
  contact(): Promise<void> {
    this.contacting ??= this.contactOnce().finally(() => (this.contacting = null));
    return this.contacting;
  }

  /** Opens the form for a scanned or typed code. Returns false if the text is not a hydrant's code. */
  openCode(text: string): boolean {
    const code = readHydrantCode(text);
    if (code) this.open(code);
    return code !== null;
  }

  open(code: string): void {
    this.lastSaved.value = null;
    this.form.open(code);
    void this.loadEarlier(code);
  }

  /** The form closes only after the inspection is on the phone's disk. */
  async save(): Promise<void> {
    const findings = this.form.check();
    if (!findings || this.isSaving.value) return;
    this.isSaving.value = true;
    try {
      await this.outbox.add({ ...findings, made_by: this.userName.value, after: this.lastContact.value });
      this.form.close();
      this.searchText.value = "";
      this.lastSaved.value = findings.code;
    } catch {
      this.form.problem.value = "not_stored";
    }
    this.isSaving.value = false;
  }

  /** Queues a refused inspection again, with its first time. Its hydrant may have been registered since. */
  async sendAgain(item: OutboxItem<QueuedInspection>): Promise<void> {
    await this.outbox.add(item.body, this.clock.now() - item.time);
    await this.outbox.discard([item]);
  }

  async discard(item: OutboxItem<QueuedInspection>): Promise<void> {
    // Otherwise the page would take the inspection for sent, since it neither waits nor is refused.
    this.lastSaved.value = null;
    await this.outbox.discard([item]);
  }

  /** Throws if the server does not answer. */
  async signOut(): Promise<void> {
    await send("DELETE", "/api/v1/session");
    this.userName.set(null);
    this.sent.set([]);
    this.form.close();
    await this.list.forget();
  }

  private async contactOnce(): Promise<void> {
    try {
      await this.clock.check();
      this.userName.set((await get<{ name: string | null }>("/api/v1/session")).name);
      this.noteContact();
      await this.outbox.flush();
      const now = this.clock.now();
      if (now - this.listedAt > listLifeMs) {
        await this.list.refresh(now);
        this.listedAt = now;
      }
    } catch (failure) {
      this.contactFailure.value = failure;
    }
    this.time.value = this.clock.now();
  }

  private noteContact(): void {
    this.contactFailure.value = null;
    this.lastContact.set(new Date(this.clock.now()).toISOString());
  }

  private async deliver({ id, time, isTimeDoubtful, body }: OutboxItem<QueuedInspection>): Promise<void> {
    const trustedTime = isTimeDoubtful && body.after ? null : new Date(time).toISOString();
    const { hydrant, ...inspection } = await send<Inspection & { hydrant: Hydrant }>(
      "POST",
      "/api/v1/inspections",
      { ...body, id, time: trustedTime },
    );
    this.noteContact();
    this.list.update(hydrant);
    this.sent.set(
      [inspection, ...this.sent.value.filter((other) => other.id !== id)].slice(0, mostSentShown),
    );
  }

  private async loadEarlier(code: string): Promise<void> {
    const isLatest = this.earlierRequests.start();
    this.earlier.value = [];
    const query = { code, limit: String(mostEarlierInspections) };
    const reply = await get<{ inspections: Inspection[] }>("/api/v1/inspections", query).catch(() => null);
    if (reply && isLatest()) this.earlier.value = reply.inspections;
  }
}
