import { describeFailure, get, Refusal, send } from "../core/api";
import { byId, fill, inputById, onClick } from "../core/dom";
import { formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { turns } from "../core/signal";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import { type Advice, asOrder, type Choice, cushionsLast, type Incident } from "../model/dispatch";
import type { LonLat } from "../model/features";
import { isFree, watchShortfalls } from "../model/shortfalls";
import { adviceRows } from "./advice";
import { CallForm } from "./call_form";
import { timelineRows, unitRows } from "./timeline";
import { toolPanel } from "./tool";

const incidents = "/api/v1/incidents";
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** One incident, from the click on the map to its closing. */
export class DispatchPanel {
  private readonly form: CallForm;
  private readonly adviceTurn = turns();
  private readonly incidentTurn = turns();
  private incident: Incident | null = null;
  /** The form as it was when it last matched the stored incident. */
  private saved: Record<string, string> = {};
  private advice: Advice | null = null;
  private choices: Choice[] = [];
  private isAsking = false;
  private isSending = false;
  private isAboutToClose = false;
  /** Makes a second try open no second incident. */
  private key = "";
  private calledAt = 0;

  constructor(private readonly desk: Desk) {
    this.form = new CallForm(desk);
    toolPanel(
      desk,
      "dispatch",
      (number) => this.open(number),
      () => this.open(null),
    );
    this.form.changed.on(() => void this.ask());
    byId("dispatch").addEventListener("input", () => this.showActions());
    onClick("dispatch-confirm", () => void this.commit(true));
    onClick("dispatch-save", () => void this.commit(false));
    for (const id of ["dispatch-refresh", "dispatch-freed"]) onClick(id, () => void this.ask());
    onClick("dispatch-end", () => this.close());
    desk.incidents.on(() => void this.reload(String(this.incident?.id ?? "")));
    // The list holds still under the dispatcher's hand, unless a unit in it has been taken.
    desk.fleet.changed.on((code) => {
      if (
        !isFree(this.statusOf(code)) &&
        !this.isSending &&
        !this.isAsking &&
        this.chosen().some(({ offer }) => offer.code === code)
      )
        void this.ask();
      if (this.incident?.units.some((unit) => unit.code === code)) this.showIncident();
    });
    watchShortfalls(
      desk.fleet,
      () => this.advice,
      () => this.fetchAdvice(),
      (isBetter) => (byId("dispatch-freed").hidden = !isBetter),
    );
    language.on(() => {
      this.showIncident();
      this.showAdvice();
    });
  }

  private statusOf(code: string): string {
    return this.desk.fleet.units.get(code)?.status ?? "unknown";
  }

  private chosen(): Choice[] {
    return this.choices
      .filter(({ isTaken }) => isTaken)
      .sort((one, other) => cushionsLast(one.pick, other.pick));
  }

  private others(): string[] {
    return inputById("dispatch-other")
      .value.split(/[,،;]/)
      .map((code) => code.trim())
      .filter(Boolean);
  }

  private fields(): Record<string, string> {
    return { ...this.form.call(), ...this.form.remarks() };
  }

  private edits(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.fields()).filter(([name, value]) => value !== this.saved[name]),
    );
  }

  /** An empty number is a new incident, and null is none. */
  private open(number: string | null): void {
    this.incidentTurn();
    this.key = newKey();
    this.calledAt = this.desk.clock.now();
    this.take(null, true);
    if (number === "") byId("call-place").focus();
    if (number) void this.reload(number);
  }

  private async reload(number: string): Promise<void> {
    if (!number || this.isSending) return;
    const isLatest = this.incidentTurn();
    try {
      const incident = await get<Incident>(`${incidents}/${number}`);
      if (!isLatest()) return;
      const isFirst = !this.incident;
      if (isFirst) this.desk.reveal.emit([[incident.lon, incident.lat]]);
      this.take(incident, isFirst);
    } catch (failure) {
      if (isLatest()) fill(byId("dispatch-error"), describeFailure(failure));
    }
  }

  /** What the dispatcher is typing is kept, unless `afresh`. */
  private take(incident: Incident | null, afresh: boolean): void {
    const gist = (one: Incident | null) =>
      JSON.stringify(
        one && [
          one.scenario,
          one.lat,
          one.lon,
          one.facts,
          one.extra,
          one.stages,
          one.address,
          one.note,
          one.state,
          one.units.map(({ clear }) => clear),
        ],
      );
    const hasChanged = afresh || gist(incident) !== gist(this.incident);
    this.incident = incident;
    if (afresh || (hasChanged && Object.keys(this.edits()).length === 0)) {
      this.form.show(incident);
      this.saved = this.fields();
    }
    if (afresh) {
      this.isAboutToClose = false;
      for (const id of ["dispatch-other", "dispatch-reason"]) inputById(id).value = "";
    }
    this.showIncident();
    if (hasChanged) void this.ask();
  }

  private async fetchAdvice(): Promise<Advice | null> {
    const call = this.incident?.state === "closed" ? null : this.form.call();
    if (!call) return null;
    return get<Advice>(
      "/api/v1/recommendation",
      this.incident ? { ...call, incident: String(this.incident.id) } : call,
    );
  }

  private async ask(): Promise<void> {
    const isLatest = this.adviceTurn();
    let advice: Advice | null = null;
    this.isAsking = true;
    this.showActions();
    try {
      advice = await this.fetchAdvice();
    } catch (failure) {
      if (isLatest()) fill(byId("dispatch-error"), describeFailure(failure));
    }
    if (!isLatest()) return;
    this.isAsking = false;
    this.advice = advice;
    byId("dispatch-freed").hidden = true;
    // Once a unit has arrived and left, more are offered but not ticked.
    const isWindingDown =
      !!this.incident?.units.some(({ clear }) => clear) && Object.keys(this.edits()).length === 0;
    this.choices = (advice?.picks ?? [])
      .filter(({ sent }) => !sent)
      .map((pick) => ({ pick, offer: pick, isTaken: !isWindingDown }));
    this.showAdvice();
    const places = this.choices.flatMap(({ offer }) => (offer.route?.coordinates ?? []) as LonLat[]);
    if (!this.incident && this.form.aim.value !== "stage") this.desk.reveal.emit(places);
  }

  /** Runs requests that give the incident back. */
  private async act(work: () => Promise<Incident>): Promise<void> {
    const isLatest = this.incidentTurn();
    this.isSending = true;
    this.showActions();
    fill(byId("dispatch-error"));
    try {
      const incident = await work();
      if (isLatest()) this.take(incident, true);
    } catch (failure) {
      fill(
        byId("dispatch-error"),
        say(failure instanceof Refusal ? "not_done" : "maybe_not_done", describeFailure(failure)),
      );
      if (failure instanceof Refusal && failure.status === 409) void this.ask();
    }
    this.isSending = false;
    this.showActions();
  }

  private commit(withUnits: boolean): Promise<void> {
    const units = withUnits
      ? [...this.chosen().map(({ offer, pick }) => asOrder(offer.code, pick)), ...this.others()]
      : [];
    const recommended = this.choices.map(({ pick }) => asOrder(pick.code, pick));
    const order = { units, recommended, reason: inputById("dispatch-reason").value };
    return this.act(async () => {
      if (!this.incident) {
        const time = new Date(Math.max(this.calledAt, this.desk.clock.now() - 600_000)).toISOString();
        return send<Incident>("POST", incidents, { ...this.fields(), ...order, time, request_id: this.key });
      }
      const [path, edits] = [`${incidents}/${this.incident.id}`, this.edits()];
      if ("lat" in edits || "lon" in edits)
        Object.assign(edits, { lat: this.fields().lat, lon: this.fields().lon });
      const isEscalation = ["scenario", "facts", "extra"].some((name) => name in edits);
      const changed = await send<Incident>(
        isEscalation ? "POST" : "PATCH",
        isEscalation ? `${path}/escalate` : path,
        edits,
      );
      return units.length > 0 ? send<Incident>("POST", `${path}/units`, order) : changed;
    });
  }

  /** With units still out, it takes a second press. */
  private close(): void {
    const { incident } = this;
    this.isAboutToClose = !this.isAboutToClose && !!incident?.units.some(({ clear }) => clear === null);
    if (incident && !this.isAboutToClose)
      void this.act(() => send("POST", `${incidents}/${incident.id}/close`));
    this.showActions();
  }

  private showIncident(): void {
    const { incident } = this;
    const release = (code: string) =>
      void this.act(() => send("DELETE", `${incidents}/${incident?.id}/units/${encodeURIComponent(code)}`));
    fill(
      byId("dispatch-code"),
      incident
        ? say(incident.state === "open" ? "incident" : "incident_closed", formatNumber(incident.id))
        : say("new_incident"),
    );
    fill(
      byId("dispatch-units"),
      ...(incident ? unitRows(incident, (code) => this.statusOf(code), release) : []),
    );
    fill(byId("dispatch-timeline"), ...(incident ? timelineRows(incident) : []));
    inputById("call").disabled = incident?.state === "closed";
  }

  private showAdvice(): void {
    byId("dispatch-advice").replaceChildren(
      ...(this.advice ? adviceRows(this.advice, this.choices, () => this.showActions()) : []),
    );
    this.showActions();
  }

  private showActions(): void {
    const count = new Set([...this.chosen().map(({ offer }) => offer.code), ...this.others()]).size;
    const isReady = !this.isSending && !this.isAsking && this.advice !== null;
    const departs =
      this.others().length > 0 || this.choices.some(({ pick, offer, isTaken }) => !isTaken || offer !== pick);
    fill(byId("dispatch-confirm"), say("confirm_send", formatNumber(count)));
    fill(byId("dispatch-end"), say(this.isAboutToClose ? "close_anyway" : "close_incident"));
    inputById("dispatch-confirm").disabled = !isReady || count === 0;
    inputById("dispatch-save").disabled =
      !isReady || (!!this.incident && Object.keys(this.edits()).length === 0);
    byId("dispatch-end").hidden = !this.incident;
    byId("dispatch-actions").hidden = this.incident?.state === "closed";
    byId("dispatch-reason").hidden = !departs || count === 0;
    const sent = (this.advice?.picks ?? []).filter(
      (pick) => pick.sent && ["dispatched", "en_route"].includes(this.statusOf(pick.code)),
    );
    this.desk.plan.set({
      place: this.form.place,
      stages: this.form.stages,
      routes: [...sent, ...this.chosen().map(({ offer }) => offer)],
      hydrants: this.advice?.hydrants ?? [],
    });
  }
}
