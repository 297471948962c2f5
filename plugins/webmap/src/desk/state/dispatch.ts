import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message, translate } from "../../shared/i18n/translate";
import type { LonLat } from "../../shared/model/features";
import {
  type Candidate,
  fetchScenarios,
  type Hydrant,
  type Incident,
  type Recommendation,
} from "../../shared/model/incident";
import { isFree } from "../../shared/model/unit";
import { ApiError } from "../../shared/util/api";
import { onChange } from "../../shared/util/reactive";
import { LatestRequest, type Timer } from "../../shared/util/timing";
import { CallForm, type IncidentFields } from "./call_form";
import type { Desk } from "./desk";
import {
  closeIncident,
  createIncident,
  fetchIncident,
  fetchRecommendation,
  releaseUnit,
  updateIncident,
} from "./incident_requests";
import { watchShortfalls } from "./shortfalls";
import { type Order, UnitChoices } from "./unit_choices";

const typingPauseMs = 400;
/** A form that was left open for a long time must not date its call further back than this. */
const maxCallAgeMs = 600_000;

/** What the map shows of the incident in the panel. */
export interface IncidentOverlay {
  place: LonLat | null;
  stages: readonly LonLat[];
  routes: Candidate[];
  hydrants: Hydrant[];
}

const newRequestId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Returns a text that changes whenever the form or the recommendation of an incident must be renewed. */
function fingerprint(incident: Incident | null): string {
  if (!incident) return "";
  const { scenario, lat, lon, facts, extra, stages, address, note, state, units } = incident;
  const clearTimes = units.map(({ clear }) => clear);
  return JSON.stringify([scenario, lat, lon, facts, extra, stages, address, note, state, clearTimes]);
}

/** One incident in the dispatch panel, from the click on the map until it is closed. */
export class DispatchState {
  readonly form = new CallForm();
  readonly choices = new UnitChoices();
  /** The incident as the server has stored it. It is null until a new incident is saved. */
  readonly incident = signal<Incident | null>(null);
  readonly recommendation = signal<Recommendation | null>(null);
  /** It is true when a unit has become free that would fill a shortfall. */
  readonly hasBetterRecommendation = signal(false);
  /** It is true between the two presses that close an incident whose units are still out. */
  readonly isConfirmingClose = signal(false);

  private readonly actionError = signal<Message | null>(null);
  private readonly loadError = signal<Message | null>(null);
  /** It is true from an edit of the form until the recommendation for that edit has arrived. */
  private readonly isRecommending = signal(false);
  private readonly isSending = signal(false);
  /** The form's fields when they last matched the stored incident. */
  private readonly savedFields = signal<IncidentFields>({});

  private readonly recommendationRequests = new LatestRequest();
  private readonly incidentRequests = new LatestRequest();
  private typingTimer: Timer | undefined;
  private incidentId: number | null = null;
  private requestId = "";
  private callTime = 0;

  readonly error = computed(() => this.actionError.value ?? this.loadError.value);
  readonly isClosed = computed(() => this.incident.value?.state === "closed");

  private readonly changedFields = computed((): IncidentFields => {
    const fields = Object.entries(this.form.fields.value);
    const isChanged = (name: string) => this.form.fields.value[name] !== this.savedFields.value[name];
    // The server takes a latitude only together with a longitude.
    const hasMoved = isChanged("lat") || isChanged("lon");
    return Object.fromEntries(
      fields.filter(([name]) => (name === "lat" || name === "lon" ? hasMoved : isChanged(name))),
    );
  });
  private readonly hasEdits = computed(() => Object.keys(this.changedFields.value).length > 0);
  private readonly isReady = computed(
    () => !this.isSending.value && !this.isRecommending.value && this.recommendation.value !== null,
  );
  readonly canSend = computed(() => this.isReady.value && this.choices.codes.value.length > 0);
  readonly canSave = computed(() => this.isReady.value && (!this.incident.value || this.hasEdits.value));

  readonly overlay = computed((): IncidentOverlay => {
    const recommendation = this.recommendation.value;
    const onTheirWay = (recommendation?.picks ?? []).filter(
      ({ sent, code }) => sent && ["dispatched", "en_route"].includes(this.desk.fleet.statusOf(code)),
    );
    return {
      place: this.form.place.value,
      stages: this.form.stages.value,
      routes: [...onTheirWay, ...this.choices.ticked.value.map(({ unit }) => unit)],
      hydrants: recommendation?.hydrants ?? [],
    };
  });

  constructor(private readonly desk: Desk) {
    desk.loader.keepLoaded(
      "scenarios",
      fetchScenarios,
      (scenarios) => (this.form.scenarios.value = scenarios),
    );
    this.form.edited.on((how) => {
      if (how === "typed") this.recommendAfterPause();
      else void this.recommend();
    });
    onChange(desk.openIncidents, () => {
      if (!this.isSending.value) void this.loadIncident();
    });
    desk.fleet.unitChanged.on((code) => this.replaceIfBusy(code));
    watchShortfalls(
      desk.fleet,
      () => this.recommendation.value,
      () => this.fetchForForm(),
      (isBetter) => (this.hasBetterRecommendation.value = isBetter),
    );
  }

  /** Opens the incident with this number, or a new incident if the number is empty. */
  open(number: string): void {
    this.close();
    this.requestId = newRequestId();
    this.callTime = this.desk.clock.now();
    if (number) {
      this.incidentId = Number(number);
      void this.loadIncident();
    } else {
      this.desk.requestFocus("call-place");
    }
  }

  /** Empties the panel. The incident itself stays open. */
  close(): void {
    this.incidentRequests.cancel();
    this.actionError.value = null;
    this.recommendation.value = null;
    this.choices.forgetDecisions();
    this.replaceIncident(null);
  }

  takeMapClick(position: LonLat): void {
    if (!this.form.clickTarget.value) return;
    this.form.takeMapClick(position);
    if (!this.form.scenarioId.value) this.desk.requestFocus("call-scenario");
  }

  /** Asks for a recommendation at once, if one is waiting for a pause in typing. */
  finishTyping(): void {
    if (this.typingTimer !== undefined) void this.recommend();
  }

  /** Drops the dispatcher's ticks and replacements, and asks for a new recommendation. */
  recommendFromScratch(): Promise<void> {
    this.choices.forgetDecisions();
    return this.recommend();
  }

  /** Asks for a new recommendation. The dispatcher's ticks and replacements are kept. */
  async recommend(): Promise<void> {
    const isLatest = this.recommendationRequests.start();
    clearTimeout(this.typingTimer);
    this.typingTimer = undefined;
    this.isRecommending.value = true;
    let recommendation: Recommendation | null = null;
    let error: Message | null = null;
    try {
      recommendation = await this.fetchForForm();
    } catch (failure) {
      error = () => describeFailure(failure);
    }
    if (isLatest()) this.showRecommendation(recommendation, error);
  }

  /** Saves the incident and sends the units that are on the screen. */
  async sendUnits(): Promise<void> {
    if (this.canSend.value) await this.save(this.choices.order.value);
  }

  async saveWithoutSending(): Promise<void> {
    if (this.canSave.value) await this.save({ ...this.choices.order.value, units: [] });
  }

  async release(code: string): Promise<void> {
    const incident = this.incident.value;
    if (incident) await this.submit(() => releaseUnit(incident.id, code));
  }

  /** Closes the incident. If some of its units are still out, the first call only asks for confirmation. */
  async closeIncident(): Promise<void> {
    const incident = this.incident.value;
    if (!incident) return;
    const hasUnitsOut = incident.units.some(({ clear }) => clear === null);
    this.isConfirmingClose.value = hasUnitsOut && !this.isConfirmingClose.value;
    if (!this.isConfirmingClose.value) await this.submit(() => closeIncident(incident.id));
  }

  private recommendAfterPause(): void {
    this.recommendationRequests.cancel();
    this.isRecommending.value = true;
    clearTimeout(this.typingTimer);
    this.typingTimer = setTimeout(() => void this.recommend(), typingPauseMs);
  }

  /** The list does not change while the dispatcher reads it, unless a ticked unit is no longer free. */
  private replaceIfBusy(code: string): void {
    if (!this.choices.ticked.value.some(({ unit }) => unit.code === code)) return;
    if (this.isSending.value || this.isRecommending.value) return;
    if (!isFree(this.desk.fleet.units.get(code))) void this.recommend();
  }

  private async fetchForForm(): Promise<Recommendation | null> {
    const call = this.form.call.value;
    return call && !this.isClosed.value ? fetchRecommendation(call, this.incident.value) : null;
  }

  private showRecommendation(recommendation: Recommendation | null, error: Message | null): void {
    const incident = this.incident.value;
    // Once a unit has left the incident, more units are offered but not ticked.
    const isEnding = !!incident?.units.some(({ clear }) => clear) && !this.hasEdits.value;
    const notYetSent = (recommendation?.picks ?? []).filter(({ sent }) => !sent);
    batch(() => {
      this.recommendation.value = recommendation;
      this.choices.offer(notYetSent, !isEnding);
      this.loadError.value = error;
      this.hasBetterRecommendation.value = false;
      this.isRecommending.value = false;
    });
    // The map must not move while the dispatcher is clicking metro stations on it.
    if (incident || this.form.clickTarget.value === "stage") return;
    const routes = this.choices.rows.value.flatMap(({ unit }) => (unit.route?.coordinates ?? []) as LonLat[]);
    if (routes.length > 0) this.desk.map.bringIntoView(routes);
  }

  private async loadIncident(): Promise<void> {
    if (this.incidentId === null) return;
    const isLatest = this.incidentRequests.start();
    try {
      const incident = await fetchIncident(this.incidentId);
      if (!isLatest()) return;
      if (this.incident.value) {
        this.mergeIncident(incident);
      } else {
        this.desk.map.bringIntoView([[incident.lon, incident.lat]]);
        this.replaceIncident(incident);
      }
    } catch (failure) {
      if (isLatest()) this.loadError.value = () => describeFailure(failure);
    }
  }

  /** Shows an incident, and drops what the dispatcher has typed. */
  private replaceIncident(incident: Incident | null): void {
    this.incidentId = incident?.id ?? null;
    batch(() => {
      this.incident.value = incident;
      this.fillForm(incident);
      this.choices.startNextOrder();
      this.isConfirmingClose.value = false;
      this.loadError.value = null;
    });
    void this.recommend();
  }

  /** Shows a newer version of the same incident. Edits that the dispatcher has not saved are kept. */
  private mergeIncident(incident: Incident): void {
    const hasChanged = fingerprint(incident) !== fingerprint(this.incident.value);
    this.incident.value = incident;
    if (!hasChanged) return;
    if (!this.hasEdits.value) this.fillForm(incident);
    void this.recommend();
  }

  private fillForm(incident: Incident | null): void {
    this.form.fill(incident);
    this.savedFields.value = this.form.fields.value;
  }

  private save(order: Order): Promise<void> {
    const incident = this.incident.value;
    if (incident) return this.submit(() => updateIncident(incident.id, this.changedFields.value, order));
    const callTime = Math.max(this.callTime, this.desk.clock.now() - maxCallAgeMs);
    return this.submit(() => createIncident(this.form.fields.value, order, callTime, this.requestId));
  }

  /** Runs a request that changes the incident, and shows the incident that the server returns. */
  private async submit(request: () => Promise<Incident>): Promise<void> {
    const isLatest = this.incidentRequests.start();
    this.isSending.value = true;
    this.actionError.value = null;
    try {
      const incident = await request();
      if (isLatest()) this.replaceIncident(incident);
    } catch (failure) {
      const isRefused = failure instanceof ApiError;
      this.actionError.value = () =>
        translate(isRefused ? "not_done" : "maybe_not_done", describeFailure(failure));
      // A conflict means that another dispatcher has just taken one of the units.
      if (isRefused && failure.status === 409) void this.recommend();
    }
    this.isSending.value = false;
  }
}
