import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import { pointOf, verticesOf } from "../../../shared/model/features";
import { fixIndexAt, loadTrack, type Track } from "../../../shared/model/track";
import { readUnit } from "../../../shared/model/unit";
import { LatestRequest } from "../../../shared/util/timing";
import { historyText } from "../../phrases/history";
import type { Desk } from "../desk";
import type { PlacedUnit } from "../markers";
import { Playback } from "../playback";
import { fetchRecord, type IncidentRecord, type Mission, type Phase, phasesOf } from "./record";

/** One row of the time line. Its track is null until it has been loaded. */
export interface Lane {
  mission: Mission;
  phases: Phase[];
  track: Track | null;
}

/** Returns the unit's status at that time: "before" until it was sent, and "clear" after it left. */
export function statusAt({ phases, mission }: Lane, time: number): string {
  if (mission.clear && time >= Date.parse(mission.clear)) return "clear";
  return phases.findLast(({ from }) => from <= time)?.status ?? "before";
}

/** Plays one incident with all its units on one clock. */
export class IncidentReplay extends Playback {
  /** It is empty while no incident is being replayed. */
  readonly number = signal("");
  readonly record = signal<IncidentRecord | null>(null);
  readonly lanes = signal<Lane[]>([]);
  readonly isLoading = signal(false);
  readonly error = signal<Message | null>(null);
  /** For each lane, the unit as it was at `time`, or null if it was not on the incident or had no fix yet. */
  readonly units = computed(() => this.lanes.value.map((lane) => this.unitAt(lane, this.time.value)));
  private readonly requests = new LatestRequest();

  constructor(private readonly desk: Desk) {
    super();
  }

  period(): [number, number] {
    const record = this.record.value;
    return record ? [Date.parse(record.time), Date.parse(record.replay.to)] : [0, 0];
  }

  async open(number: string): Promise<void> {
    this.close();
    const isLatest = this.requests.start();
    this.number.value = number;
    this.isLoading.value = true;
    try {
      const record = await fetchRecord(number);
      if (!isLatest()) return;
      this.show(record);
      await this.loadTracks(record, isLatest);
    } catch (failure) {
      if (!isLatest()) return;
      const phrase = this.record.value ? "tracks_failed" : "not_loaded";
      this.error.value = () => historyText(phrase, describeFailure(failure));
    }
    if (isLatest()) this.isLoading.value = false;
  }

  close(): void {
    this.requests.cancel();
    batch(() => {
      this.number.value = "";
      this.record.value = null;
      this.lanes.value = [];
      this.isPlaying.value = false;
      this.isLoading.value = false;
      this.error.value = null;
    });
  }

  private show(record: IncidentRecord): void {
    const end = Date.parse(record.replay.to);
    batch(() => {
      this.record.value = record;
      this.lanes.value = record.units.map((mission) => ({
        mission,
        phases: phasesOf(mission, end),
        track: null,
      }));
      this.time.value = Date.parse(record.time);
    });
  }

  /** The server runs only a few queries of history at once, so the tracks are asked for one after another. */
  private async loadTracks(record: IncidentRecord, isLatest: () => boolean): Promise<void> {
    this.desk.map.bringIntoView([[record.lon, record.lat]]);
    for (const mission of record.units) {
      const track = await loadTrack(mission.code, mission.replay.from, mission.replay.to);
      if (!isLatest()) return;
      this.lanes.value = this.lanes.value.map((lane) =>
        lane.mission === mission ? { ...lane, track } : lane,
      );
    }
    const driven = this.lanes.value.flatMap(({ track }) => track?.fixes.flatMap(verticesOf) ?? []);
    this.desk.map.bringIntoView([[record.lon, record.lat], ...driven]);
  }

  private unitAt(lane: Lane, time: number): PlacedUnit | null {
    const status = statusAt(lane, time);
    if (!lane.track || status === "before" || status === "clear") return null;
    const index = fixIndexAt(lane.track, time);
    const fix = lane.track.fixes[index];
    const position = fix && pointOf(fix);
    if (!position || (lane.track.times[index] ?? Infinity) > time) return null;
    // A fix does not say what the vehicle can do, so the registry of today chooses its pictogram.
    const roles = this.desk.fleet.units.get(lane.mission.code)?.properties.roles ?? lane.mission.role;
    const properties = { ...fix.properties, status, roles };
    return { ...readUnit({ ...fix, properties }, time - this.desk.fleet.staleAfterMs), position };
  }
}
