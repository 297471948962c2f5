import { searchKey } from "../core/text";
import { type Facts, type Feature, type LonLat, pointOf, textOf, timeOf } from "./features";

/** How far the position on the map can be believed. */
export type Trust = "live" | "manual" | "stale" | "suspect" | "missing";
export type Service = "fire" | "ems" | "other";

export interface Unit {
  readonly code: string;
  readonly status: string;
  readonly service: Service;
  /** The search keys of its code, name, station and trackers. */
  readonly keys: string;
  readonly facts: Facts;
  position: LonLat | null;
  time: number | null;
  trust: Trust;
}

function serviceOf(kind: string): Service {
  if (kind === "fire_vehicle") return "fire";
  return kind.startsWith("ems_") ? "ems" : "other";
}

export function readUnit(feature: Feature): Unit {
  const facts = feature.properties;
  return {
    code: textOf(facts.code),
    status: textOf(facts.status),
    service: serviceOf(textOf(facts.kind)),
    keys: [facts.code, facts.name, facts.station, facts.device].map((fact) => searchKey(textOf(fact))).join(),
    facts,
    position: pointOf(feature),
    time: timeOf(facts.time),
    trust: "missing",
  };
}

export function trustOf(unit: Unit, staleBefore: number): Trust {
  if (unit.time === null) return "missing";
  // A hand-placed marker does not come from the tracker, so doubt about the tracker does not touch it.
  if (unit.facts.quality === "suspect" && !unit.facts.manual) return "suspect";
  if (unit.time < staleBefore) return "stale";
  return unit.facts.manual ? "manual" : "live";
}
