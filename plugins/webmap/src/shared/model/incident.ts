// These are the server's replies about dispatch, which the manual describes.
import type { LineString } from "geojson";
import { type Bilingual, localized, term } from "../i18n/translate";
import { get } from "../util/api";

export interface Scenario extends Bilingual<"group" | "situation"> {
  scenario: string;
  priority: number;
  /** In a staged scenario, which is one in the metro, units go to the stations that the dispatcher marks. */
  staged: boolean;
  medical: boolean;
  /** It is 1 for the scenario that this centre uses most, and null for one that is not common. */
  common_rank: number | null;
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
  shortfalls: (Bilingual<"title" | "reason"> & { role: string; count: number })[];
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
  detail_fa: string | null;
  detail_en: string | null;
}

/** A unit that was sent to an incident. Its other texts are times, which are null until the step happens. */
export interface SentUnit {
  code: string;
  role: string | null;
  state: string;
  received: string | null;
  acknowledged: string | null;
  /** The time at which the unit left the incident. */
  clear: string | null;
  eta_s?: number | null;
  eta_unsure?: boolean | null;
  hospital: { code: string; name: string | null } | null;
  /** The kinds of timer that have run out. */
  overdue: string[];
}

export interface Note {
  text: string;
  actor: string | null;
  time: string;
}

export interface Caller {
  name: string | null;
  phone: string | null;
}

/** What every list of incidents says about one of them. */
export interface IncidentSummary {
  id: number;
  state: "open" | "closed";
  time: string;
  priority: number;
  scenario: string;
  title_fa: string;
  title_en: string;
  lat: number;
  lon: number;
  address: string | null;
  outcome: string | null;
  calls: number;
  waiting_since: string | null;
}

export interface Incident extends IncidentSummary {
  facts: string | null;
  facts_fa: string | null;
  facts_en: string | null;
  extra: string | null;
  stages: string | null;
  /** A public remark, which other programs may set. */
  note: string | null;
  units: SentUnit[];
  timeline: TimelineEntry[];
  // The server leaves these members out for a viewer.
  caller_name?: string | null;
  caller_phone?: string | null;
  callers?: Caller[];
  notes?: Note[];
}

export interface QueuedIncident extends IncidentSummary {
  units: SentUnit[];
  overdue: boolean;
  /** The needs of the protocol that no unit meets yet. */
  missing: { role: string; count: number }[];
  /** It is true if a free unit could meet a need that is still open. */
  unit_free: boolean;
}

export const activeUnits = ({ units }: { units: SentUnit[] }): SentUnit[] =>
  units.filter(({ clear }) => clear === null);

/** Returns who did something: an account's name, or words for what the server writes when there is no account. */
export function actorName(actor: string | null): string {
  return term("actor", actor?.startsWith("import ") ? "import" : (actor ?? ""));
}

export function scenarioTitle(scenario: Scenario): string {
  return `${localized(scenario, "group")}: ${localized(scenario, "situation")}`;
}

export async function fetchScenarios(): Promise<Scenario[]> {
  return (await get<{ scenarios: Scenario[] }>("/api/v1/scenarios")).scenarios;
}
