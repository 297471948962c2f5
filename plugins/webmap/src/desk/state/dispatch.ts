import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../shared/i18n/translate";
import type { LonLat } from "../../shared/model/features";
import {
  type Candidate,
  fetchScenarios,
  type Hydrant,
  type Incident,
  type Recommendation,
} from "../../shared/model/incident";
import { isFree } from "../../shared/model/unit";
import { onChange } from "../../shared/util/reactive";
import { LatestRequest } from "../../shared/util/timing";
import { Advice } from "./call/advice";
import { CallActions } from "./call/call_actions";
import { CallForm } from "./call/call_form";
import { type CallValues, changedFields, editsOf, valuesOf } from "./call/call_values";
import { type Draft, isNewCall, newCallKey } from "./call/drafts";
import { fetchIncident, fetchRecommendation } from "./call/incident_requests";
import { watchShortfalls } from "./call/shortfalls";
import { Surroundings } from "./call/surroundings";
import { TypedUnits } from "./call/typed_units";
import { UnitChoices } from "./call/unit_choices";
import type { Desk } from "./desk";

/** What the map shows of the incident in the panel. */
export interface IncidentOverlay {
  place: LonLat | null;
  /** The address may be this far from the place. It is 0 for a place that was clicked or stored. */
  radiusM: number;
  stages: readonly LonLat[];
  routes: Candidate[];
  hydrants: Hydrant[];
}

/** Returns a text that changes whenever the recommendation of an incident must be renewed. */
function fingerprint(incident: Incident | null): string {
  if (!incident) return "";
  const { scenario, lat, lon, facts, extra, stages, state, units } = incident;
  return JSON.stringify([scenario, lat, lon, facts, extra, stages, state, units.map(({ clear }) => clear)]);
}

/** The call or the incident in the dispatch panel, and its draft. `actions` sends it to the server. */
export class DispatchState {
  /** The number of the incident, or the key of a new call's draft. It is empty while the panel is closed. */
  readonly key = signal("");
  readonly number = computed(() =>
    !this.key.value || isNewCall(this.key.value) ? null : Number(this.key.value),
  );
  /** The incident as the server has stored it. It is null for a new call, and until it is loaded. */
  readonly incident = signal<Incident | null>(null);
  readonly loadError = signal<Message | null>(null);
  /** The note that is being written. Stored notes are in the incident. */
  readonly note = signal("");
  /** It is true when a unit has become free that would fill a shortfall. */
  readonly hasBetterRecommendation = signal(false);
  callTime = 0;

  readonly form: CallForm;
  readonly choices: UnitChoices;
  readonly advice = new Advice(
    () => this.fetchForForm(),
    (recommendation, followsFailure) => this.offerUnits(recommendation, followsFailure),
  );
  readonly surroundings: Surroundings;
  readonly actions: CallActions;
  private readonly incidentRequests = new LatestRequest();

  readonly isClosed = computed(() => this.incident.value?.state === "closed");
  readonly isLoading = computed(() => this.number.value !== null && !this.incident.value);
  private readonly storedValues = computed(() => valuesOf(this.incident.value));
  private readonly edits = computed(() => editsOf(this.form.values.value, this.storedValues.value));
  readonly hasEdits = computed(() => Object.keys(this.edits.value).length > 0);
  readonly changedFields = computed(() => changedFields(this.form.values.value, this.storedValues.value));

  private readonly draft = computed((): Draft | null => {
    const choices = this.choices.saved.value;
    if (!this.hasEdits.value && !this.note.value && !choices.typed) return null;
    return {
      key: this.key.value,
      callTime: this.callTime,
      edits: this.edits.value,
      note: this.note.value,
      choices,
    };
  });
  readonly hasDraft = computed(() => this.draft.value !== null);

  readonly overlay = computed((): IncidentOverlay => {
    const recommendation = this.advice.recommendation.value;
    const onTheirWay = (recommendation?.picks ?? []).filter(
      ({ sent, code }) => sent && ["dispatched", "en_route"].includes(this.desk.fleet.statusOf(code)),
    );
    return {
      place: this.form.placeBox.position.value,
      radiusM: this.form.placeBox.chosen.value?.radius_m ?? 0,
      stages: this.form.values.value.stages,
      routes: [...onTheirWay, ...this.choices.ticked.value.map(({ unit }) => unit)],
      hydrants: recommendation?.hydrants ?? [],
    };
  });

  constructor(private readonly desk: Desk) {
    this.form = new CallForm(desk.map.centre);
    this.choices = new UnitChoices(new TypedUnits(desk, this.number));
    this.surroundings = new Surroundings(desk, this);
    this.actions = new CallActions(desk, this);
    desk.loader.keepLoaded(
      "scenarios",
      fetchScenarios,
      (scenarios) => (this.form.scenarios.value = scenarios),
    );

    this.form.edited.on((how) => {
      if (how === "typed") this.advice.renewAfterPause();
      else void this.advice.renew();
    });
    this.form.placeBox.suggestionChosen.on(({ place }) => {
      desk.map.bringIntoView([[place.lon, place.lat]]);
      this.goOnToScenario();
    });
    onChange(this.draft, (draft) => this.keepDraft(draft));
    // The queue is read after every change, every few seconds and after an outage, and the incident follows it.
    onChange(desk.queue.incidents, () => {
      if (!this.actions.isSending.value) void this.loadIncident();
    });
    desk.stream.update.on(({ layers }) => {
      if (layers.includes("hydrants") || layers.includes("hospitals")) void this.advice.renewResources();
    });
    desk.fleet.unitChanged.on((code) => this.replaceIfBusy(code));
    const forgetDrafts = () => {
      desk.closeTool();
      desk.drafts.clear();
    };
    desk.session.signingOut.on(forgetDrafts);
    // A session can also run out, and the next user of this tab may not be allowed to see callers.
    onChange(desk.session.user, (user) => {
      if (user?.role === "viewer" && !desk.drafts.isEmpty) forgetDrafts();
    });
    watchShortfalls(
      desk.fleet,
      () => this.advice.recommendation.value,
      () => this.fetchForForm(),
      (isBetter) => (this.hasBetterRecommendation.value = isBetter),
    );
  }

  /** Opens an incident by its number or an unfinished call by its key. An empty key starts a new call. */
  open(key: string): void {
    this.show(key || newCallKey());
    if (this.number.value !== null) {
      this.desk.requestFocus("dispatch-code");
      void this.loadIncident();
      return;
    }
    const place = this.form.placeBox.position.value;
    if (place) this.desk.map.bringIntoView([place]);
    if (!this.form.placeBox.text.value) this.form.clickTarget.value = "place";
    this.desk.requestFocus(place ? "dispatch-code" : "call-place");
    void this.advice.renew();
  }

  /** Empties the panel. The incident stays open, and whatever was not sent stays as a draft. */
  close(): void {
    this.show("");
  }

  /** Throws away what was entered and not sent. */
  discardDraft(): void {
    const key = this.key.value;
    batch(() => {
      this.desk.drafts.remove(key);
      if (isNewCall(key)) this.desk.closeTool();
      else this.open(key);
    });
  }

  /** Returns false if the form is not waiting for a click. */
  takeMapClick(position: LonLat): boolean {
    if (!this.form.clickTarget.value) return false;
    this.form.takeMapClick(position);
    this.goOnToScenario();
    return true;
  }

  /** Drops the dispatcher's ticks and replacements, and asks for a new recommendation. */
  recommendFromScratch(): Promise<void> {
    this.choices.forgetDecisions();
    return this.advice.renew();
  }

  /**
   * Shows a newer version of the incident. The dispatcher's edits since `base` are kept, and every other field
   * takes the server's value, so two dispatchers can work on one incident.
   */
  showIncident(incident: Incident, base: CallValues = this.storedValues.value): void {
    const hasChanged = fingerprint(incident) !== fingerprint(this.incident.value);
    const edits = editsOf(this.form.values.value, base);
    this.incidentRequests.cancel();
    batch(() => {
      this.setKey(String(incident.id));
      this.incident.value = incident;
      this.loadError.value = null;
      this.form.fill({ ...valuesOf(incident), ...edits });
    });
    if (hasChanged) void this.advice.renew();
  }

  private setKey(key: string): void {
    if (key === this.key.value) return;
    this.key.value = key;
    this.desk.drafts.setOpen(key);
  }

  private show(key: string): void {
    const draft = this.desk.drafts.find(key);
    this.incidentRequests.cancel();
    this.callTime = draft?.callTime ?? this.desk.clock.now();
    batch(() => {
      this.setKey(key);
      this.incident.value = null;
      this.loadError.value = null;
      this.form.clickTarget.value = null;
      this.form.fill({ ...valuesOf(null), ...(isNewCall(key) ? draft?.edits : {}) });
      this.note.value = draft?.note ?? "";
      this.advice.clear();
      this.choices.restore(draft?.choices);
      this.actions.reset();
    });
  }

  /** Until an incident is loaded, its edits are only in the stored draft, which must not be replaced. */
  private keepDraft(draft: Draft | null): void {
    if (!this.key.value || this.isLoading.value) return;
    if (draft) this.desk.drafts.put(draft);
    else this.desk.drafts.remove(this.key.value);
  }

  private goOnToScenario(): void {
    if (!this.form.scenario.value) this.desk.requestFocus("call-scenario");
  }

  /** The list does not change while the dispatcher reads it, unless a ticked unit is no longer free. */
  private replaceIfBusy(code: string): void {
    if (!this.choices.ticked.value.some(({ unit }) => unit.code === code)) return;
    if (this.actions.isSending.value || this.advice.isOutdated.value) return;
    if (!isFree(this.desk.fleet.units.get(code))) void this.advice.renew();
  }

  private async fetchForForm(): Promise<Recommendation | null> {
    const call = this.form.call.value;
    return call && !this.isClosed.value ? fetchRecommendation(call, this.incident.value) : null;
  }

  private offerUnits(recommendation: Recommendation | null, followsFailure: boolean): void {
    const incident = this.incident.value;
    // Once a unit has left, more units are offered but not ticked, unless the incident is waiting for one.
    const isEnding =
      !!incident?.units.some(({ clear }) => clear) && !incident.waiting_since && !this.hasEdits.value;
    const notYetSent = (recommendation?.picks ?? []).filter(({ sent }) => !sent);
    this.choices.offer(this.desk.canDispatch.value ? notYetSent : [], !isEnding);
    this.hasBetterRecommendation.value = false;
    // A dispatcher who chose units by hand during a failure must not find others ticked beside them.
    if (followsFailure && this.choices.typed.text.value) {
      for (const row of this.choices.rows.value) this.choices.setTicked(row, false);
    }
    // The map must not move while the dispatcher is clicking metro stations on it.
    if (incident || this.form.clickTarget.value === "stage") return;
    const routes = this.choices.rows.value.flatMap(({ unit }) => (unit.route?.coordinates ?? []) as LonLat[]);
    if (routes.length > 0) this.desk.map.bringIntoView(routes);
  }

  private async loadIncident(): Promise<void> {
    const number = this.number.value;
    if (number === null) return;
    const isLatest = this.incidentRequests.start();
    try {
      const incident = await fetchIncident(number);
      if (!isLatest()) return;
      batch(() => {
        if (!this.incident.value) {
          this.desk.map.bringIntoView([[incident.lon, incident.lat]]);
          this.incident.value = incident;
          this.form.fill({ ...valuesOf(incident), ...this.desk.drafts.find(this.key.value)?.edits });
          void this.advice.renew();
        }
        this.showIncident(incident);
      });
    } catch (failure) {
      if (isLatest()) this.loadError.value = () => describeFailure(failure);
    }
  }
}
