import { batch, computed, signal } from "@preact/signals-core";
import { formatNumber } from "../../../shared/i18n/format";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import { type Incident, scenarioTitle } from "../../../shared/model/incident";
import { ApiError } from "../../../shared/util/api";
import { translate } from "../../phrases";
import type { Desk } from "../desk";
import type { DispatchState } from "../dispatch";
import type { Mission } from "../shift/queue";
import { type CallValues, fieldsOf } from "./call_values";
import { newRequestId } from "./drafts";
import * as requests from "./incident_requests";
import type { Order } from "./unit_choices";

/** A form that was left open for a long time must not date its call further back than this. */
const maxCallAgeMs = 600_000;

/** Says which parts of the panel a request takes to the server, so that they can be emptied afterwards. */
interface Sent {
  values?: CallValues;
  note?: string;
  order?: boolean;
}

/** Everything that the dispatch panel asks the server to change. */
export class CallActions {
  readonly isSending = signal(false);
  readonly error = signal<Message | null>(null);
  /** It is true while the panel asks for the outcome with which to close the incident. */
  readonly isChoosingOutcome = signal(false);
  /** The values of a request that got no answer. The server may have stored them, and not any later edits. */
  private unansweredValues: CallValues | undefined;
  private noteRequest = { text: "", id: "" };

  /** Units that were recommended for an older form must not go. Units that were typed need no recommendation. */
  private readonly isReady = computed(() => {
    const { form, advice, choices, isClosed } = this.dispatch;
    const showsOldUnits = advice.isOutdated.value && choices.rows.value.length > 0;
    return !this.isSending.value && !isClosed.value && form.call.value !== null && !showsOldUnits;
  });
  readonly canSend = computed(() => {
    const { codes, typed } = this.dispatch.choices;
    return this.isReady.value && codes.value.length > 0 && typed.isSettled.value;
  });
  readonly canSave = computed(
    () => this.isReady.value && (!this.dispatch.incident.value || this.dispatch.hasEdits.value),
  );

  constructor(
    private readonly desk: Desk,
    private readonly dispatch: DispatchState,
  ) {}

  reset(): void {
    this.isSending.value = false;
    this.error.value = null;
    this.isChoosingOutcome.value = false;
    this.unansweredValues = undefined;
  }

  /** Saves the incident and sends the units that are on the screen. */
  async sendUnits(): Promise<void> {
    if (this.canSend.value) await this.save(this.dispatch.choices.order.value);
  }

  async saveWithoutSending(): Promise<void> {
    if (this.canSave.value) await this.save({ ...this.dispatch.choices.order.value, units: [] });
  }

  /** Adds a new call to an open incident. Its address and scenario go into the note, so that nothing is lost. */
  async join(id: number): Promise<void> {
    const { key, note, form } = this.dispatch;
    const { address = "", caller_name = "", caller_phone = "" } = fieldsOf(form.values.value);
    const scenario = form.scenario.value;
    const title = scenario ? scenarioTitle(scenario) : "";
    const notes = [note.value.trim(), title, address].filter(Boolean).join(" — ");
    const request = () => requests.joinCall(id, { caller_name, caller_phone, notes }, key.value);
    const draftKey = key.value;
    if (!(await this.run(request))) return;
    batch(() => {
      this.desk.drafts.remove(draftKey);
      if (key.value === draftKey) this.desk.openTool("dispatch", String(id));
    });
  }

  async addNote(): Promise<void> {
    const note = this.dispatch.note.value;
    if (note.trim()) await this.change((id) => this.appendNote(id, note), { note });
  }

  release(code: string): Promise<void> {
    return this.change((id) => requests.releaseUnit(id, code));
  }

  /** Records that the crew has answered by radio. */
  acknowledgeFor(code: string): Promise<void> {
    return this.change((id) => requests.acknowledgeForUnit(id, code));
  }

  chooseHospital(hospital: string, unit?: string): Promise<void> {
    return this.change((id) => requests.chooseHospital(id, hospital, unit));
  }

  /** Sends one unit to the open incident at once, and takes it from the incident that it is on, if any. */
  sendOne(code: string, mission: Mission | undefined): Promise<void> {
    const units = [{ code, divert_from: mission?.incident.id }];
    const { recommended } = this.dispatch.choices.order.value;
    return this.change((id) => requests.sendUnits(id, { units, recommended, reason: "" }));
  }

  askForOutcome(isAsking: boolean): void {
    this.isChoosingOutcome.value = isAsking;
    this.desk.requestFocus(isAsking ? "close-cancel" : "dispatch-end");
  }

  /** For an incident that is closed already, this corrects its outcome. */
  closeIncident(outcome: string): Promise<void> {
    if (this.dispatch.isClosed.value) return this.change((id) => requests.correctOutcome(id, outcome));
    const note = this.dispatch.note.value;
    const request = async (id: number) => {
      if (note.trim()) await this.appendNote(id, note);
      return requests.closeIncident(id, outcome);
    };
    return this.change(request, { note });
  }

  /** The same text keeps its request id until it is stored, so that a second try does not add it twice. */
  private appendNote(id: number, text: string): Promise<Incident> {
    if (this.noteRequest.text !== text) this.noteRequest = { text, id: newRequestId() };
    return requests.appendNote(id, text.trim(), this.noteRequest.id);
  }

  private save(order: Order): Promise<void> {
    const { key, number, form, callTime } = this.dispatch;
    const [values, note, changes] = [
      form.values.value,
      this.dispatch.note.value,
      this.dispatch.changedFields.value,
    ];
    if (number.value === null) {
      const fields = { ...fieldsOf(values), notes: note.trim() };
      const time = Math.max(callTime, this.desk.clock.now() - maxCallAgeMs);
      const sent = { values: (this.unansweredValues ??= values), note, order: true };
      return this.submit(() => requests.createIncident(fields, order, time, key.value), sent);
    }
    // The changes and the note are stored first, so that the mission of a new unit has them.
    const request = async (id: number) => {
      if (Object.keys(changes).length > 0) await requests.changeIncident(id, changes);
      if (note.trim()) await this.appendNote(id, note);
      return order.units.length > 0 ? requests.sendUnits(id, order) : requests.fetchIncident(id);
    };
    return this.change(request, { values, note, order: true });
  }

  private async change(request: (id: number) => Promise<Incident>, sent: Sent = {}): Promise<void> {
    const id = this.dispatch.incident.value?.id;
    if (id !== undefined) await this.submit(() => request(id), sent);
  }

  /** Runs a request, and shows the incident that the server returns. What was typed meanwhile is kept. */
  private async submit(request: () => Promise<Incident>, sent: Sent): Promise<void> {
    const { dispatch, desk } = this;
    const key = dispatch.key.value;
    const incident = await this.run(request);
    if (!incident) return;
    batch(() => {
      this.forgetSentDraft(key, sent);
      if (dispatch.key.value !== key) return;
      const isNoteStored = incident.notes?.some(({ text }) => text === sent.note?.trim());
      if (isNoteStored && sent.note && dispatch.note.value.startsWith(sent.note)) {
        dispatch.note.value = dispatch.note.value.slice(sent.note.length);
      }
      if (sent.order) dispatch.choices.startNextOrder();
      dispatch.form.clickTarget.value = null;
      dispatch.showIncident(incident, sent.values);
      if (sent.order) void dispatch.advice.renew();
      // The control that was pressed is gone now, and the keyboard must not be left without a place.
      if (sent.order || this.isChoosingOutcome.value) desk.requestFocus("dispatch-code");
      this.reset();
    });
  }

  private forgetSentDraft(key: string, sent: Sent): void {
    const draft = this.desk.drafts.find(key);
    if (sent.note) this.noteRequest = { text: "", id: "" };
    if (sent.order) this.desk.drafts.remove(key);
    else if (draft && draft.note === sent.note) this.desk.drafts.put({ ...draft, note: "" });
  }

  /** Returns null after a failure. The failure is shown also if the dispatcher has turned to another call. */
  private async run(request: () => Promise<Incident>): Promise<Incident | null> {
    if (this.isSending.value) return null;
    const [key, number] = [this.dispatch.key.value, this.dispatch.number.value];
    this.isSending.value = true;
    this.error.value = null;
    try {
      return await request();
    } catch (failure) {
      const subject =
        number === null ? translate("unfinished_call") : translate("incident", formatNumber(number));
      if (this.dispatch.key.value === key) this.showFailure(failure);
      else this.desk.feedback.showFailure(subject, failure);
      return null;
    } finally {
      if (this.dispatch.key.value === key) this.isSending.value = false;
    }
  }

  private showFailure(failure: unknown): void {
    const isRefused = failure instanceof ApiError;
    this.error.value = () => translate(isRefused ? "not_done" : "maybe_not_done", describeFailure(failure));
    if (isRefused) this.unansweredValues = undefined;
    // A conflict means that another dispatcher has just taken one of the units.
    if (isRefused && failure.status === 409) void this.dispatch.advice.renew();
  }
}
