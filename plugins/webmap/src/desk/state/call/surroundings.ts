import { computed, signal } from "@preact/signals-core";
import type { LonLat } from "../../../shared/model/features";
import type { IncidentSummary } from "../../../shared/model/incident";
import { distanceBetween } from "../../../shared/model/position";
import { onChange } from "../../../shared/util/reactive";
import { LatestRequest } from "../../../shared/util/timing";
import type { Desk } from "../desk";
import type { DispatchState } from "../dispatch";
import type { Mission } from "../shift/queue";
import { fetchEarlierIncidents } from "./incident_requests";

const mostDiversions = 3;

export interface Diversion extends Mission {
  /** The straight distance from the unit to the call. It is null if the unit has no position. */
  distanceM: number | null;
}

/** The other incidents that matter to the call in the panel. */
export class Surroundings {
  private readonly closedHere = signal<IncidentSummary[]>([]);
  private readonly requests = new LatestRequest();

  readonly earlier = computed(() =>
    this.closedHere.value.filter(({ id }) => id !== this.dispatch.number.value),
  );

  /** The open incidents that a new call may be about. */
  readonly nearby = computed(() => {
    const place = this.dispatch.form.placeBox.position.value;
    return place && this.dispatch.number.value === null ? this.desk.queue.near(place) : [];
  });

  /** Units that could fill a shortfall, and that are on their way to an incident which is not more urgent. */
  readonly diversions = computed((): Diversion[] => {
    const { form, advice, number } = this.dispatch;
    const place = form.placeBox.position.value;
    const roles = advice.recommendation.value?.shortfalls.map(({ role }) => role) ?? [];
    if (!place || roles.length === 0) return [];
    return [...this.desk.queue.missions.value.values()]
      .filter(
        ({ incident }) => incident.id !== number.value && incident.priority >= (form.priority.value ?? 1),
      )
      .filter(
        ({ unit }) => ["dispatched", "en_route"].includes(unit.state) && roles.includes(unit.role ?? ""),
      )
      .map((mission) => {
        const position = this.desk.fleet.units.get(mission.unit.code)?.position;
        return { ...mission, distanceM: position ? distanceBetween(place, position) : null };
      })
      .sort(
        (a, b) => b.incident.priority - a.incident.priority || (a.distanceM ?? 1e9) - (b.distanceM ?? 1e9),
      )
      .slice(0, mostDiversions);
  });

  constructor(
    private readonly desk: Desk,
    private readonly dispatch: DispatchState,
  ) {
    const { position } = dispatch.form.placeBox;
    // The text stays the same when a place only gets another name, so no second request is made then.
    onChange(
      computed(() => position.value?.join()),
      () => void this.loadEarlier(position.value),
    );
  }

  private async loadEarlier(place: LonLat | null): Promise<void> {
    const isLatest = this.requests.start();
    this.closedHere.value = [];
    // The call can be taken without them, so a failure only leaves them out.
    const incidents = place ? await fetchEarlierIncidents(place).catch(() => []) : [];
    if (isLatest()) this.closedHere.value = incidents;
  }
}
