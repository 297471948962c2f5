import { batch, computed, signal } from "@preact/signals-core";
import { formatNumber } from "../../../shared/i18n/format";
import { type Bilingual, describeFailure, localized, type Message } from "../../../shared/i18n/translate";
import {
  type Feature,
  fetchLayer,
  type LonLat,
  textOf,
  timeOf,
  verticesOf,
} from "../../../shared/model/features";
import { ApiError, send } from "../../../shared/util/api";
import { isolate } from "../../../shared/util/text";
import { closureText } from "../../phrases/closures";
import type { Desk } from "../desk";
import { ClosureDraft, DraftError } from "./draft";
import { formatMinute, readPeriod } from "./period";

export interface Closure {
  code: string;
  kind: string;
  street: string;
  reason: string;
  from: number;
  to: number | null;
  isPlanned: boolean;
  feature: Feature;
}

/** The server's answer to a change. */
interface Reply extends Bilingual<"warnings", string[]> {
  code: string;
  kind: string;
  street: string | null;
  closed_m: number;
  geometry: Feature["geometry"];
}

export const closureName = ({ kind, street }: { kind: string; street: string | null }): string =>
  street || closureText(kind === "street" ? "unnamed_street" : "unnamed_area");

function readClosure(feature: Feature, now: number): Closure {
  const { code, kind, street, reason, from, to } = feature.properties;
  const start = timeOf(from) ?? 0;
  return {
    code: textOf(code),
    kind: textOf(kind),
    street: textOf(street),
    reason: textOf(reason),
    from: start,
    to: timeOf(to),
    isPlanned: start > now,
    feature,
  };
}

function describeProblem(failure: unknown): Message {
  if (failure instanceof DraftError) return failure.describe;
  if (failure instanceof ApiError) return () => closureText("not_done", describeFailure(failure));
  return () => closureText("maybe_done");
}

/** The closed roads, and the form that adds, changes and lifts them. */
export class ClosuresState {
  readonly draft: ClosureDraft;
  readonly selectedCode = signal<string | null>(null);
  /** The closure whose reason and period are in the form, or null if the form is for a new closure. */
  readonly edited = signal<Closure | null>(null);
  /** The closure whose "Lift" has been pressed once. */
  readonly codeToLift = signal<string | null>(null);
  readonly isBusy = signal(false);
  readonly error = signal<Message | null>(null);
  readonly result = signal<{ text: Message; warnings: () => string[] } | null>(null);

  private readonly features = signal<Feature[]>([]);
  /** The stream says nothing when a period starts or ends, so the clock decides. This is the last such moment. */
  private readonly lastBoundary = computed(() => {
    const now = Math.max(this.desk.clock.time.value, this.desk.clock.now());
    const times = this.features.value.flatMap(({ properties }) => [
      timeOf(properties.from),
      timeOf(properties.to),
    ]);
    return Math.max(0, ...times.map((time) => (time !== null && time <= now ? time : 0)));
  });

  /** The closures that have not ended, with the newest first. */
  readonly list = computed(() => {
    const now = this.lastBoundary.value;
    return this.features.value
      .map((feature) => readClosure(feature, now))
      .filter(({ to }) => to === null || to > now)
      .sort((a, b) => Number(b.code) - Number(a.code));
  });

  readonly isDrawing = computed(
    () => this.desk.tool.value === "closures" && !this.edited.value && this.draft.shape.value !== "street",
  );

  private readonly reload: () => void;

  constructor(private readonly desk: Desk) {
    this.draft = new ClosureDraft(desk.map);
    this.reload = desk.loader.keepLoaded(
      "closures",
      () => fetchLayer("closures"),
      (features) => (this.features.value = features),
    );
  }

  open(code: string): void {
    this.selectedCode.value = code || null;
    const isTyping = !code && this.desk.canDispatch.value && this.draft.shape.value === "street";
    this.desk.requestFocus(isTyping ? "closure-street" : "closures-title");
  }

  close(): void {
    this.stopEditing();
    this.selectedCode.value = null;
    this.codeToLift.value = null;
    this.error.value = null;
    this.result.value = null;
  }

  /** Returns false if nothing is being drawn. */
  takeMapClick(position: LonLat): boolean {
    if (!this.isDrawing.value) return false;
    this.error.value = null;
    this.draft.addPoint(position);
    return true;
  }

  show({ code, feature }: Closure): void {
    this.selectedCode.value = code;
    this.desk.map.bringIntoView(verticesOf(feature));
  }

  endAfterHours(hours: number): void {
    this.draft.to.value = formatMinute(this.desk.clock.now() + hours * 3_600_000);
  }

  edit(closure: Closure): void {
    batch(() => {
      this.draft.clear();
      this.edited.value = closure;
      this.draft.reason.value = closure.reason;
      this.draft.from.value = formatMinute(closure.from);
      this.draft.to.value = closure.to === null ? "" : formatMinute(closure.to);
      this.show(closure);
      this.desk.requestFocus("closure-reason");
    });
  }

  stopEditing(): void {
    if (this.edited.value) this.draft.clear();
    this.edited.value = null;
  }

  save(): Promise<void> {
    return this.change(async () => {
      const edited = this.edited.value;
      let reply: Reply;
      if (edited) reply = await send("PATCH", `/api/v1/closures/${edited.code}`, this.changesTo(edited));
      else reply = await send("POST", "/api/v1/closures", { ...(await this.draft.place()), ...this.terms() });
      this.draft.clear();
      this.edited.value = null;
      this.result.value = {
        text: () => closureText("saved", isolate(closureName(reply)), formatNumber(reply.closed_m)),
        warnings: () => localized(reply, "warnings"),
      };
      // The dispatcher may have turned to a call while the request was on its way.
      if (this.desk.tool.value !== "closures") return;
      this.selectedCode.value = reply.code;
      this.desk.map.bringIntoView(verticesOf({ type: "Feature", geometry: reply.geometry, properties: {} }));
    });
  }

  /** The first call only asks for a confirmation, because a lifted closure cannot be brought back. */
  async lift(closure: Closure): Promise<void> {
    if (this.codeToLift.value !== closure.code) {
      this.codeToLift.value = closure.code;
      return;
    }
    await this.change(async () => {
      await send("DELETE", `/api/v1/closures/${closure.code}`);
      if (this.edited.value?.code === closure.code) this.stopEditing();
      this.result.value = {
        text: () => closureText("lifted", isolate(closureName(closure))),
        warnings: () => [],
      };
      if (this.desk.tool.value === "closures") this.desk.requestFocus("closures-title");
    });
  }

  private terms(): { reason: string; from: string | null; to: string | null } {
    const { reason, from, to } = this.draft;
    return { reason: reason.value.trim(), ...readPeriod(from.value, to.value, this.desk.clock.now()) };
  }

  /** Only what was edited is sent, so that another dispatcher's change to the rest is kept. */
  private changesTo(closure: Closure): object {
    const now = this.desk.clock.now();
    const [from, to, reason] = [this.draft.from.value, this.draft.to.value, this.draft.reason.value.trim()];
    const hasNewStart = from !== formatMinute(closure.from);
    // If the closure has started, a time of day as its end is counted from now.
    const period = readPeriod(hasNewStart || closure.from > now ? from : "", to, now);
    return {
      ...(reason !== closure.reason && { reason }),
      ...(hasNewStart && { from: period.from ?? new Date(now).toISOString() }),
      ...(to !== (closure.to === null ? "" : formatMinute(closure.to)) && { to: period.to }),
    };
  }

  private async change(request: () => Promise<void>): Promise<void> {
    if (this.isBusy.value) return;
    batch(() => {
      this.isBusy.value = true;
      this.error.value = null;
      this.result.value = null;
      this.codeToLift.value = null;
    });
    try {
      await request();
    } catch (failure) {
      this.error.value = describeProblem(failure);
    }
    this.isBusy.value = false;
    this.reload();
  }
}
