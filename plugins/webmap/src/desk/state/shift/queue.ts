import { computed, signal } from "@preact/signals-core";
import type { LonLat } from "../../../shared/model/features";
import { activeUnits, type QueuedIncident, type SentUnit } from "../../../shared/model/incident";
import { distanceBetween } from "../../../shared/model/position";
import { get } from "../../../shared/util/api";
import { onChange } from "../../../shared/util/reactive";
import type { Desk } from "../desk";

/** A timer runs out without any change to the incident, so the queue is also read at this interval. */
const refreshMs = 5000;
/** This is the distance within which the server, too, calls an incident nearby. */
const nearbyM = 300;

export interface Mission {
  incident: QueuedIncident;
  unit: SentUnit;
}

/** The open incidents, in the server's order: by priority, and then the one that has waited longest. */
export class QueueState {
  readonly incidents = signal<QueuedIncident[]>([]);
  /** It is null until the queue is loaded. It counts also the incidents beyond the most that the server lists. */
  readonly openCount = signal<number | null>(null);
  readonly waiting = computed(() => this.incidents.value.filter(({ waiting_since }) => waiting_since));
  readonly running = computed(() => this.incidents.value.filter(({ waiting_since }) => !waiting_since));

  /** The mission of each unit that is on an incident, by the unit's code. */
  readonly missions = computed(() => {
    const missions = this.incidents.value.flatMap((incident) =>
      activeUnits(incident).map((unit): Mission => ({ incident, unit })),
    );
    return new Map(missions.map((mission) => [mission.unit.code, mission]));
  });

  constructor({ loader, fleet, stream }: Desk) {
    const reload = loader.keepLoaded(
      "incidents",
      () => get<{ incidents: QueuedIncident[]; open: number }>("/api/v1/queue"),
      ({ incidents, open }) => {
        this.incidents.value = incidents;
        this.openCount.value = open;
      },
    );
    setInterval(() => {
      if (this.incidents.value.length > 0 && stream.health.value !== "lost") reload();
    }, refreshMs);
    // A waiting call must show at once that a unit has come free.
    onChange(fleet.listVersion, () => {
      if (this.waiting.value.length > 0) reload();
    });
  }

  /** Returns the open incidents near a place, with the nearest first. It includes those opened a moment ago. */
  near(place: LonLat): { incident: QueuedIncident; distanceM: number }[] {
    return this.incidents.value
      .map((incident) => ({ incident, distanceM: distanceBetween(place, [incident.lon, incident.lat]) }))
      .filter(({ distanceM }) => distanceM <= nearbyM)
      .sort((a, b) => a.distanceM - b.distanceM);
  }
}

/** Returns how many of an incident's units are in each state, in the order of a mission. */
export function countByState(incident: { units: SentUnit[] }): { state: string; count: number }[] {
  const states = ["dispatched", "en_route", "on_scene", "transporting", "at_hospital", "out_of_service"];
  const units = activeUnits(incident);
  return states
    .map((state) => ({ state, count: units.filter((unit) => unit.state === state).length }))
    .filter(({ count }) => count > 0);
}
