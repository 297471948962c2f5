import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../shared/i18n/translate";
import { Outbox, type OutboxItem } from "../../shared/offline/outbox";
import { Saved } from "../../shared/offline/saved";
import { ServerClock } from "../../shared/offline/server_clock";
import { ApiError, get, send } from "../../shared/util/api";
import { Emitter } from "../../shared/util/emitter";
import { LatestRequest } from "../../shared/util/timing";
import { translate } from "../phrases";
import { Guide } from "./guide";
import type { Action, ActionContent, CrewState, Fix, RadioCode } from "./model";
import { isCallOff, type Notice, noticesBetween } from "./notices";
import { batchSize, sendQueued } from "./queues";
import { expectedStatus, isOnRun, nextSteps, type Step } from "./steps";
import { Tracker } from "./tracker";

const pollMs = 3000;
/** A weak network may hold a request for a long time without failing. */
const silenceMs = 12_000;
/** The next step takes the place of the button that was pressed, so a double tap must not reach it. */
const buttonPauseMs = 1200;
/** At one fix in five seconds, this is a day of them. */
const mostQueuedFixes = 17_280;

export type View = "mission" | "radio" | "people" | "device";

/** The one state of the crew's page. */
export class Crew {
  readonly clock = new ServerClock();
  /** The server's time at the last tick. */
  readonly time = signal(this.clock.now());
  /** What the server last said. It is null on a device that has not joined. */
  readonly known = new Saved<CrewState | null>("crew.state", null);
  /** When the server last answered. */
  readonly heardAt = new Saved("crew.heard", 0);
  readonly notices = new Saved<Notice[]>("crew.notices", []);
  /** When the last SOS reached the server, until the crew dismisses that. */
  readonly sosDeliveredAt = new Saved<number | null>("crew.sos", null);
  readonly view = signal<View>("mission");
  /** Tells that there is a new notice. */
  readonly news = new Emitter();
  readonly wholeRouteWanted = new Emitter();
  readonly error = signal<Message | null>(null);
  readonly areButtonsPaused = signal(false);

  /** The code from a QR code that was scanned and has not been used yet. */
  readonly invitation = signal<string | null>(null);
  /** False until the server has answered or failed to, so that a joined device is not asked to join. */
  readonly hasAsked = signal(false);
  readonly wasRevoked = signal(false);

  // Statuses have a queue of their own, so that an SOS never waits behind hours of fixes.
  readonly actions: Outbox<Action>;
  readonly fixes: Outbox<Fix>;
  readonly tracker: Tracker;
  readonly guide = new Guide();

  private readonly hasFailed = signal(false);
  private readonly stateRequests = new LatestRequest();
  private isPolling = false;
  private isRefused = false;
  private receivedMission: number | null = null;
  private pauseTimer: ReturnType<typeof setTimeout> | undefined;

  readonly isConnected = computed(
    () => !this.hasFailed.value && this.time.value - this.heardAt.value < silenceMs,
  );

  /** The queued actions that belong to the mission that the page has, or to its having none. */
  private readonly unsent = computed(() => {
    const mission = this.known.value?.mission?.id ?? null;
    return this.actions.waiting.value.map(({ body }) => body).filter((action) => action.mission === mission);
  });

  /** The unit's status, as it will be once the queue is sent. */
  readonly status = computed(() => {
    const known = this.known.value;
    if (!known) return "unknown";
    // GPS may show a unit back at its base while its mission is still open.
    let status = isOnRun(known.unit.status) ? known.unit.status : (known.mission?.state ?? known.unit.status);
    for (const action of this.unsent.value) {
      if (action.kind === "say") status = expectedStatus(status, action.signal, known.unit.service);
    }
    return status;
  });

  /** The mission, unless the crew has ended it and the server does not know that yet. */
  readonly mission = computed(() => {
    const mission = this.known.value?.mission ?? null;
    return isOnRun(this.status.value) || this.status.value === mission?.state ? mission : null;
  });

  readonly needsAnswer = computed(() => {
    const answers = (action: Action) =>
      action.kind === "acknowledged" ||
      (action.kind === "say" && (action.say === "10-4" || isOnRunSignal(action.signal)));
    return this.mission.value?.acknowledged === null && !this.unsent.value.some(answers);
  });

  /** A crew that is driving to an incident must also be stopped by a ring when it is called off. */
  readonly isRinging = computed(() => this.needsAnswer.value || this.notices.value.some(isCallOff));

  readonly steps = computed(() => nextSteps(this.status.value, this.known.value?.unit.service ?? "fire"));

  readonly guidance = computed(() => {
    const guidance = this.guide.guidance.value;
    return guidance?.mission === this.mission.value?.id ? guidance : null;
  });

  readonly isBoundForHospital = computed(() => ["transporting", "at_hospital"].includes(this.status.value));

  /** The route that is being driven, or is next. There is none while the unit works at the scene. */
  readonly route = computed(() => {
    if (this.status.value === "transporting") return this.guidance.value?.hospital_route ?? null;
    return ["dispatched", "en_route"].includes(this.status.value)
      ? (this.guidance.value?.route ?? null)
      : null;
  });

  /** The codes of the crew, as they will be once the queue is sent. */
  readonly crewCodes = computed(() => {
    const last = this.actions.waiting.value.findLast(({ body }) => body.kind === "crew")?.body;
    return last?.kind === "crew" ? last.crew : (this.known.value?.crew.map(({ code }) => code) ?? []);
  });

  readonly isSosWaiting = computed(() => this.actions.waiting.value.some(({ body }) => body.kind === "sos"));

  constructor(geolocation: Geolocation | null) {
    const { clock } = this;
    this.actions = new Outbox({
      name: "crew.actions",
      clock,
      batchSize,
      send: (items) => this.sendActions(items),
    });
    this.fixes = new Outbox({
      name: "crew.fixes",
      clock,
      batchSize,
      mostItems: mostQueuedFixes,
      send: (items) => this.whileJoined(() => sendQueued("/api/v1/crew/fixes", items)),
    });
    this.tracker = new Tracker(geolocation, (fix) => {
      const unit = this.known.value?.unit.code;
      if (unit !== undefined) this.fixes.add({ ...fix, unit }).catch(() => this.noteStorageFailure());
    });
  }

  start(): void {
    setInterval(() => this.tick(), 1000);
    setInterval(() => void this.poll(), pollMs);
    this.tick();
    void this.poll();
  }

  async poll(): Promise<void> {
    if (this.isPolling || this.isRefused) return;
    this.isPolling = true;
    const isLatest = this.stateRequests.start();
    try {
      const state = await get<CrewState>("/api/v1/crew/state");
      if (isLatest()) this.take(state);
      await this.clock.check();
      for (const outbox of [this.actions, this.fixes]) {
        if (outbox.waiting.value.length > 0) void outbox.flush();
      }
    } catch (failure) {
      if (isLatest()) this.noteFailure(failure);
    }
    this.hasAsked.value = true;
    this.isPolling = false;
  }

  async join(code: string): Promise<void> {
    this.error.value = null;
    try {
      const { unit } = await send<{ unit: string }>("POST", "/api/v1/crew/join", { code });
      this.forgetUnit();
      // What was meant for another unit must not be said as this one.
      const isForeign = ({ body }: OutboxItem<{ unit: string }>) => body.unit !== unit;
      await this.actions.discard(this.actions.waiting.value.filter(isForeign));
      await this.fixes.discard(this.fixes.waiting.value.filter(isForeign));
      this.take(await get<CrewState>("/api/v1/crew/state").finally(() => this.noteJoined()));
    } catch (failure) {
      this.error.value = () => describeFailure(failure);
    }
  }

  acknowledge(): Promise<void> {
    return this.press({ kind: "acknowledged" });
  }

  takeStep(step: Step): Promise<void> {
    return this.press({ kind: "say", say: step === "finished" ? "10-24" : step, signal: step });
  }

  sayRadioCode({ code, signal }: RadioCode, value = ""): Promise<void> {
    return this.queue({ kind: "say", say: `${code} ${value}`.trim(), signal });
  }

  signOn(crew: string[]): Promise<void> {
    return this.queue({ kind: "crew", crew });
  }

  callForHelp(): Promise<void> {
    this.sosDeliveredAt.set(null);
    return this.queue({ kind: "sos" });
  }

  addNotices(added: Notice[]): void {
    if (added.length === 0) return;
    const others = this.notices.value.filter((old) => !added.some(({ kind }) => kind === old.kind));
    this.notices.set([...others, ...added]);
    this.news.emit();
  }

  dismiss(notice: Notice): void {
    this.notices.set(this.notices.value.filter((other) => other !== notice));
  }

  private tick(): void {
    this.time.value = this.clock.now();
    if (this.known.value) this.tracker.tick();
  }

  private async press(content: ActionContent): Promise<void> {
    if (this.areButtonsPaused.value) return;
    this.pauseButtons();
    // A crew that answers its new mission has seen that the last one is over.
    if (content.kind === "acknowledged")
      this.notices.set(this.notices.value.filter((notice) => !isCallOff(notice)));
    await this.queue(content);
  }

  private pauseButtons(): void {
    this.areButtonsPaused.value = true;
    clearTimeout(this.pauseTimer);
    this.pauseTimer = setTimeout(() => (this.areButtonsPaused.value = false), buttonPauseMs);
  }

  private async queue(content: ActionContent): Promise<void> {
    const known = this.known.value;
    if (!known) return;
    try {
      await this.actions.add({ ...content, unit: known.unit.code, mission: known.mission?.id ?? null });
      this.error.value = null;
    } catch {
      this.noteStorageFailure();
    }
  }

  private async sendActions(items: [OutboxItem<Action>, ...OutboxItem<Action>[]]): Promise<void> {
    const reply = await this.whileJoined(() =>
      sendQueued<{ not_applied: number[]; state: CrewState }>("/api/v1/crew/actions", items),
    );
    // A poll that is on its way may have been answered before these actions were stored.
    this.stateRequests.cancel();
    this.take(reply.state);
    if (items.some(({ body }) => body.kind === "sos")) this.sosDeliveredAt.set(this.clock.now());
    if (reply.not_applied.length > 0) this.addNotices([{ kind: "not_applied", incident: null }]);
  }

  /** The queues outlast a revocation, in case the device joins the same unit again. */
  private whileJoined<T>(request: () => Promise<T>): Promise<T> {
    return this.known.value ? request() : Promise.reject(new Error("the device has not joined"));
  }

  private take(state: CrewState): void {
    const before = this.known.value?.mission ?? null;
    const { mission } = state;
    const notices = noticesBetween(before, state);
    batch(() => {
      if (JSON.stringify(state) !== JSON.stringify(this.known.value)) this.known.set(state);
      this.time.value = this.clock.now();
      this.heardAt.set(this.time.value);
      this.hasFailed.value = false;
      // What was said about the last mission would be taken for news of the next.
      if (before && before.id !== mission?.id) this.notices.set([]);
      this.addNotices(notices);
    });
    if (notices.some(({ kind }) => kind === "place_changed" || kind === "hospital_changed"))
      this.guide.forget();
    if (mission && mission.id !== before?.id) {
      this.view.value = "mission";
      // A finger may be on its way to a button of the last mission.
      this.pauseButtons();
    }
    if (mission?.received === null && this.receivedMission !== mission.id) {
      this.receivedMission = mission.id;
      void this.queue({ kind: "received" });
    }
    void this.guide.refresh(mission, this.tracker.position.value);
  }

  private noteFailure(failure: unknown): void {
    this.hasFailed.value = true;
    // A proxy or a captive network may send these statuses too, but never with a reason.
    const isUnknown = failure instanceof ApiError && failure.reason !== "" && failure.status === 401;
    if (isUnknown || (failure instanceof ApiError && failure.reason === "not_a_crew")) {
      this.wasRevoked.value = this.known.value !== null;
      this.isRefused = true;
      this.forgetUnit();
    }
  }

  private noteJoined(): void {
    this.isRefused = false;
    this.wasRevoked.value = false;
    this.invitation.value = null;
    this.view.value = "mission";
  }

  private noteStorageFailure(): void {
    this.error.value = () => translate("storage_failed");
  }

  /** A device that is revoked may be in other hands, so it keeps nothing of the unit or of its callers. */
  private forgetUnit(): void {
    this.stateRequests.cancel();
    this.known.set(null);
    this.notices.set([]);
    this.sosDeliveredAt.set(null);
    this.guide.forget();
    this.tracker.stop();
  }
}

const isOnRunSignal = (signal: string | null) =>
  signal === "heading" || signal === "arrived" || isOnRun(signal ?? "");
