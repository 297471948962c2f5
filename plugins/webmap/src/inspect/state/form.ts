import { signal } from "@preact/signals-core";
import { Saved } from "../../shared/offline/saved";
import { latinDigits, parseDecimal } from "../../shared/util/text";
import type { Findings, HydrantState } from "./hydrant";

export interface Draft {
  code: string;
  state: HydrantState | null;
  flow: string;
  pressure: string;
  remark: string;
}

export type FormProblem = "choose_state" | "bad_flow" | "bad_pressure" | "not_stored";
export type FormDoubt = "doubtful_flow" | "doubtful_pressure";

export const mostFlowLpm = 50_000;
export const mostPressureBar = 100;
/** Values beyond these are more likely to be in another unit, such as litres a second or psi. */
const leastUsualFlowLpm = 60;
const mostUsualPressureBar = 16;

/** Returns null for an empty field, and NaN for anything but a number from 0 to `most`. */
function readMeasure(text: string, most: number): number | null {
  if (text.trim() === "") return null;
  // This could be 1200 or 1.2.
  if (/[,،]\d{3}\s*$/.test(latinDigits(text))) return NaN;
  // Persian is often written with a slash before the fraction.
  const number = parseDecimal(text.replace(/[/،]/, ".").replace(/٬(?=\p{Nd}{3})/u, ""));
  return number !== null && number >= 0 && number <= most ? number : NaN;
}

/** The inspection that is being filled in. It outlasts a reload, because a phone may close a hidden page. */
export class InspectionForm {
  readonly problem = signal<FormProblem | null>(null);
  private readonly saved = new Saved<Draft | null>("inspect.draft", null);

  get draft(): Draft | null {
    return this.saved.value;
  }

  /** No state is chosen at first, so that a slip cannot mark a broken hydrant as working. */
  open(code: string): void {
    this.problem.value = null;
    this.saved.set({
      code,
      state: null,
      flow: "",
      pressure: "",
      remark: "",
    });
  }

  change(changes: Partial<Draft>): void {
    this.problem.value = null;
    if (this.draft) this.saved.set({ ...this.draft, ...changes });
  }

  close(): void {
    this.saved.set(null);
  }

  /** These are shown while typing, and do not stop the inspection from being saved. */
  doubts(): FormDoubt[] {
    const flow = readMeasure(this.draft?.flow ?? "", mostFlowLpm) ?? 0;
    const pressure = readMeasure(this.draft?.pressure ?? "", mostPressureBar) ?? 0;
    const doubts: FormDoubt[] = [];
    if (flow > 0 && flow < leastUsualFlowLpm) doubts.push("doubtful_flow");
    if (pressure > mostUsualPressureBar) doubts.push("doubtful_pressure");
    return doubts;
  }

  /** Returns the findings, or sets `problem` and returns null. */
  check(): Findings | null {
    if (!this.draft) return null;
    const { code, state, flow, pressure, remark } = this.draft;
    const flowLpm = readMeasure(flow, mostFlowLpm);
    const pressureBar = readMeasure(pressure, mostPressureBar);
    if (!state) this.problem.value = "choose_state";
    else if (Number.isNaN(flowLpm)) this.problem.value = "bad_flow";
    else if (Number.isNaN(pressureBar)) this.problem.value = "bad_pressure";
    else return { code, state, flow_lpm: flowLpm, pressure_bar: pressureBar, remark: remark.trim() || null };
    return null;
  }
}
