import type { Unit } from "./unit";

/** A member that is empty matches every unit. */
export interface UnitFilter {
  /** The search key of the text that the user typed. */
  key: string;
  service: string;
  trust: string;
  statuses: readonly string[];
}

export function matchesFilter(unit: Unit, { key, service, trust, statuses }: UnitFilter): boolean {
  return (
    (!service || unit.service === service) &&
    (!trust || unit.trust === trust) &&
    (statuses.length === 0 || statuses.includes(unit.status)) &&
    unit.searchKeys.includes(key)
  );
}
