import type { LineString } from "geojson";
import { language } from "../core/preferences";
import type { LonLat } from "./features";

// docs/dispatch.md describes these replies.
type Both<Name extends string, Text = string> = Record<Name | `${Name}_fa`, Text>;

/** The member in the page's language. */
export function own<Name extends string, Holder extends Both<Name, unknown>>(holder: Holder, name: Name) {
  return holder[language.value === "fa" ? (`${name}_fa` as const) : name] as Holder[Name];
}

export interface Scenario extends Both<"group" | "situation"> {
  scenario: string;
  priority: number;
  staged: boolean;
  medical: boolean;
  facts: (Both<"title"> & { fact: string })[];
}

export interface Offer extends Both<"warnings", string[]> {
  code: string;
  name: string | null;
  eta_s: number | null;
  distance_m: number | null;
  basis: "road" | "straight_line";
  route: LineString | null;
}

export interface Pick extends Offer, Both<"title" | "reason"> {
  role: string;
  stage: number;
  sent: boolean;
  runners_up: Offer[];
}

export interface Hydrant extends Both<"warnings", string[]> {
  code: string;
  lat: number;
  lon: number;
  distance_m: number;
  outlets_2_5_inch: number | null;
  outlets_4_inch: number | null;
}

export interface Advice extends Both<"notify" | "notes", string[]> {
  priority: number;
  picks: Pick[];
  shortfalls: (Both<"title" | "reason"> & { count: number })[];
  hydrants: Hydrant[];
  hospitals: Offer[];
}

export interface Moment {
  time: string;
  kind: string;
  code: string | null;
  source: string;
  actor: string | null;
  crew: string | null;
  detail: string | null;
}

export interface Incident {
  id: number;
  state: "open" | "closed";
  scenario: string;
  lat: number;
  lon: number;
  facts: string | null;
  extra: string | null;
  stages: string | null;
  address: string | null;
  note: string | null;
  units: { code: string; role: string | null; clear: string | null }[];
  timeline: Moment[];
}

/** What the map shows of the incident in hand. */
export interface Plan {
  place: LonLat | null;
  stages: LonLat[];
  routes: Offer[];
  hydrants: Hydrant[];
}

/** What the dispatcher has made of one pick: another unit in its place, or none. */
export interface Choice {
  pick: Pick;
  offer: Offer;
  isTaken: boolean;
}

export const asOrder = (code: string, { role, stage }: Pick) => ({ code, role, stage });

/** A vehicle that also carries the cushion goes as the vehicle. */
export const cushionsLast = (one: Pick, other: Pick) =>
  Number(one.role === "cushion") - Number(other.role === "cushion");
