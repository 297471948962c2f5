// These are the server's replies about dispatch, which the manual describes.
import type { LineString } from "geojson";
import { type Bilingual, localized } from "../i18n/translate";
import { get } from "../util/api";

export interface Scenario extends Bilingual<"group" | "situation"> {
  scenario: string;
  priority: number;
  /** In a staged scenario, which is one in the metro, units go to the stations that the dispatcher marks. */
  staged: boolean;
  medical: boolean;
  facts: (Bilingual<"title"> & { fact: string })[];
}

/** A unit or a hospital, with the trip between it and the incident. */
export interface Candidate extends Bilingual<"warnings", string[]> {
  code: string;
  name: string | null;
  eta_s: number | null;
  distance_m: number | null;
  basis: "road" | "straight_line";
  route: LineString | null;
}

/** The unit that the server recommends for one role, and the next best units. */
export interface RecommendedUnit extends Candidate, Bilingual<"title" | "reason"> {
  role: string;
  stage: number;
  sent: boolean;
  runners_up: Candidate[];
}

export interface Hydrant extends Bilingual<"warnings", string[]> {
  code: string;
  lat: number;
  lon: number;
  distance_m: number;
  outlets_2_5_inch: number | null;
  outlets_4_inch: number | null;
}

export interface Recommendation extends Bilingual<"notify" | "notes", string[]> {
  priority: number;
  picks: RecommendedUnit[];
  shortfalls: (Bilingual<"title" | "reason"> & { count: number })[];
  hydrants: Hydrant[];
  hospitals: Candidate[];
}

export interface TimelineEntry {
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
  /** `clear` is the time at which the unit left the incident. */
  units: { code: string; role: string | null; clear: string | null }[];
  timeline: TimelineEntry[];
}

export function scenarioTitle(scenario: Scenario): string {
  return `${localized(scenario, "group")}: ${localized(scenario, "situation")}`;
}

export async function fetchScenarios(): Promise<Scenario[]> {
  return (await get<{ scenarios: Scenario[] }>("/api/v1/scenarios")).scenarios;
}
