import { signal } from "@preact/signals-core";
import { get } from "../../shared/util/api";
import { throttle } from "../../shared/util/timing";
import type { Hydrant } from "./hydrant";
import type { KeptValue } from "./kept_value";

/** The list may be large, so a long queue of inspections must not write it once for each. */
const savingIntervalMs = 2000;

export interface HydrantListing {
  hydrants: Hydrant[];
  intervalDays: number;
  /** When the server gave the list, by the server's clock. */
  time: number;
}

/** All hydrants, kept on the phone so that the page works out of coverage. */
export class HydrantList {
  readonly listing = signal<HydrantListing | null>(null);
  /** False if the browser could not store the list. */
  readonly isKept = signal(true);
  /** The hydrants that changed while the list was on its way. The list may not have those changes yet. */
  private readonly changedMeanwhile = new Map<string, Hydrant>();
  private readonly saveSoon = throttle(savingIntervalMs, () => void this.save());

  constructor(private readonly kept: KeptValue<HydrantListing>) {}

  async open(): Promise<void> {
    const listing = await this.kept.read();
    this.listing.value ??= listing;
  }

  /** Throws if the server gives no list. The kept one then stays. */
  async refresh(time: number): Promise<void> {
    this.changedMeanwhile.clear();
    const reply = await get<{ hydrants: Hydrant[]; interval_days: number }>("/api/v1/inspections/hydrants");
    const hydrants = reply.hydrants.map((hydrant) => this.changedMeanwhile.get(hydrant.code) ?? hydrant);
    this.listing.value = { hydrants, intervalDays: reply.interval_days, time };
    await this.save();
  }

  update(changed: Hydrant): void {
    this.changedMeanwhile.set(changed.code, changed);
    const listing = this.listing.value;
    if (!listing) return;
    const hydrants = listing.hydrants.map((hydrant) => (hydrant.code === changed.code ? changed : hydrant));
    this.listing.value = { ...listing, hydrants };
    this.saveSoon();
  }

  async forget(): Promise<void> {
    this.listing.value = null;
    await this.save();
  }

  private async save(): Promise<void> {
    this.isKept.value = await this.kept.write(this.listing.value);
  }
}
