import type { Unit } from "./unit";

/** An empty member lets every unit through. */
export interface Filter {
  /** A search key. */
  key: string;
  service: string;
  trust: string;
  statuses: readonly string[];
}

export const noFilter: Filter = { key: "", service: "", trust: "", statuses: [] };

export function passes(unit: Unit, { key, service, trust, statuses }: Filter): boolean {
  return (
    (!service || unit.service === service) &&
    (!trust || unit.trust === trust) &&
    (statuses.length === 0 || statuses.includes(unit.status)) &&
    unit.keys.includes(key)
  );
}
