import { searchKey } from "../util/text";
import { type Feature, type LonLat, pointOf, type Properties, textOf, timeOf } from "./features";

/** Says how far the position on the map can be trusted. */
export type Trust = "live" | "manual" | "stale" | "suspect" | "missing";
export type Service = "fire" | "ems" | "other";

/** A unit is never changed in place. A change makes a new object, which tells components to draw it again. */
export interface Unit {
  readonly code: string;
  readonly status: string;
  readonly service: Service;
  /** The search keys of its code, name, station and trackers. */
  readonly searchKeys: string;
  readonly properties: Properties;
  readonly position: LonLat | null;
  readonly time: number | null;
  readonly trust: Trust;
}

/** Returns true if the server may recommend the unit. It does so for a registered unit of unknown status too. */
export function isFree(unit: Unit | undefined): boolean {
  if (unit?.status === "unknown") return unit.properties.registered === true;
  return unit?.status === "at_base" || unit?.status === "available";
}

/** Takes the properties of a unit or of a fix. */
export const isStatusInferred = (properties: Properties | undefined): boolean =>
  properties?.status_inferred === true;

function serviceOf(kind: string): Service {
  if (kind === "fire_vehicle") return "fire";
  return kind.startsWith("ems_") ? "ems" : "other";
}

/** A position that was taken before the time `staleBefore` is stale. */
export function trustOf(properties: Properties, time: number | null, staleBefore: number): Trust {
  if (time === null) return "missing";
  // A position that was set by hand does not come from the tracker, so a suspect tracker does not affect it.
  if (properties.quality === "suspect" && !properties.manual) return "suspect";
  if (time < staleBefore) return "stale";
  return properties.manual ? "manual" : "live";
}

export function readUnit(feature: Feature, staleBefore: number): Unit {
  const { properties } = feature;
  const time = timeOf(properties.time);
  const searched = [properties.code, properties.name, properties.station, properties.device];
  return {
    code: textOf(properties.code),
    status: textOf(properties.status),
    service: serviceOf(textOf(properties.kind)),
    searchKeys: searched.map((value) => searchKey(textOf(value))).join(),
    properties,
    position: pointOf(feature),
    time,
    trust: trustOf(properties, time, staleBefore),
  };
}
