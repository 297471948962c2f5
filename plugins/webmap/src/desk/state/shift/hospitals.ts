import { signal } from "@preact/signals-core";
import { fetchLayer, type LonLat, pointOf, textOf, timeOf } from "../../../shared/model/features";
import { distanceBetween } from "../../../shared/model/position";
import { send } from "../../../shared/util/api";
import { isolate } from "../../../shared/util/text";
import type { Desk } from "../desk";

/** A mark ends by itself, because nobody remembers to lift it at the end of a shift. */
const fullForMs = 2 * 3_600_000;

export interface Hospital {
  code: string;
  name: string;
  position: LonLat | null;
  fullUntil: number | null;
}

async function fetchHospitals(): Promise<Hospital[]> {
  return (await fetchLayer("hospitals")).map((feature) => {
    const { code, name, full_until } = feature.properties;
    return {
      code: textOf(code),
      name: textOf(name) || textOf(code),
      position: pointOf(feature),
      fullUntil: timeOf(full_until),
    };
  });
}

/** The hospitals, and which of them are full. */
export class HospitalsState {
  private readonly all = signal<Hospital[]>([]);

  constructor(private readonly desk: Desk) {
    desk.loader.keepLoaded("hospitals", fetchHospitals, (hospitals) => (this.all.value = hospitals));
  }

  /** Returns the time until which a hospital is full, or null if it takes patients now. */
  fullUntil(code: string): number | null {
    const until = this.find(code)?.fullUntil ?? null;
    return until !== null && until > this.desk.clock.time.value ? until : null;
  }

  /** Returns every hospital. Those that are full come last, and the others in the order of their distance. */
  nearestTo(place: LonLat): Hospital[] {
    const isFull = ({ code }: Hospital) => Number(this.fullUntil(code) !== null);
    const distance = ({ position }: Hospital) =>
      position ? distanceBetween(place, position) : Number.MAX_VALUE;
    return [...this.all.value].sort((a, b) => isFull(a) - isFull(b) || distance(a) - distance(b));
  }

  /** Marks a hospital as full for two hours, or for two hours more if it is full already. */
  markFull(code: string): Promise<void> {
    const until = (this.fullUntil(code) ?? this.desk.clock.now()) + fullForMs;
    return this.change("PUT", code, { until: new Date(until).toISOString() });
  }

  markOpen(code: string): Promise<void> {
    return this.change("DELETE", code, {});
  }

  private find(code: string): Hospital | undefined {
    return this.all.value.find((hospital) => hospital.code === code);
  }

  private async change(method: string, code: string, body: object): Promise<void> {
    try {
      await send(method, `/api/v1/hospitals/${encodeURIComponent(code)}/full`, body);
    } catch (failure) {
      this.desk.feedback.showFailure(isolate(this.find(code)?.name ?? code), failure);
    }
  }
}
