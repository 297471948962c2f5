// The whole record of an incident, as the replay and the report read it.
import { term } from "../../../shared/i18n/translate";
import { actorName, type Incident, type SentUnit } from "../../../shared/model/incident";
import { get } from "../../../shared/util/api";
import { language } from "../../../shared/util/preferences";
import { historyText } from "../../phrases/history";

export const missionSteps = ["dispatched", "en_route", "on_scene", "transporting", "at_hospital"] as const;

interface Period {
  from: string;
  to: string;
}

/** One unit's part in the incident. A unit that was sent twice has two. */
export type Mission = SentUnit &
  Record<(typeof missionSteps)[number] | "out_of_service", string | null> & { replay: Period };

export interface IncidentRecord extends Incident {
  dispatched: string | null;
  on_scene: string | null;
  closed: string | null;
  response_s: number | null;
  replay: Period;
  units: Mission[];
}

export const fetchRecord = (number: string): Promise<IncidentRecord> =>
  get(`/api/v1/incidents/${encodeURIComponent(number)}`);

export interface Phase {
  status: string;
  from: number;
  to: number;
}

/** Returns the statuses that a unit had on the incident, in order. An unfinished mission lasts until `end`. */
export function phasesOf(mission: Mission, end: number): Phase[] {
  const last = mission.clear ? Date.parse(mission.clear) : end;
  const starts = ([...missionSteps, "out_of_service"] as const)
    .flatMap((status) => (mission[status] ? [{ status, from: Date.parse(mission[status]) }] : []))
    .sort((a, b) => a.from - b.from);
  return starts.map((start, index) => ({
    ...start,
    to: starts[index + 1]?.from ?? Math.max(last, start.from),
  }));
}

export interface LogLine {
  time: number;
  kind: string;
  title: string;
  /** The unit that the line is about. */
  code: string | null;
  text: string;
  actor: string;
}

/** Returns the timeline and the notes as one list in the order of time, in the page's language. */
export function logOf({ timeline, notes = [] }: IncidentRecord): LogLine[] {
  const entries = timeline.map((entry) => ({
    time: Date.parse(entry.time),
    kind: entry.kind,
    title: term("timeline", entry.kind),
    code: entry.code,
    text: entry.kind === "call" ? "" : (entry[`detail_${language.value}`] ?? ""),
    actor: "",
  }));
  const written = notes.map(({ time, text, actor }) => ({
    time: Date.parse(time),
    kind: "note",
    title: historyText("note"),
    code: null,
    text,
    actor: actorName(actor),
  }));
  return [...entries, ...written].sort((a, b) => a.time - b.time);
}
