import { batch, computed, signal } from "@preact/signals-core";
import type { Candidate, RecommendedUnit } from "../../../shared/model/incident";
import type { TypedAssignment, TypedUnits } from "./typed_units";

/** One row of the recommended units, as the dispatcher sees it. */
export interface Choice {
  recommended: RecommendedUnit;
  /** The recommended unit, or the runner-up that the dispatcher put in its place. */
  unit: Candidate;
  isTicked: boolean;
}

interface Decision {
  code: string;
  isTicked: boolean;
}

interface Assignment {
  code: string;
  role: string;
  stage: number;
}

/** What the dispatcher has decided, in a form that a draft can keep. */
export interface SavedChoices {
  decisions: [string, Decision][];
  typed: string;
  reason: string;
}

/** The part of a request that says which units to send. */
export interface Order {
  units: (Assignment | TypedAssignment)[];
  recommended: Assignment[];
  reason: string;
}

const isCushion = ({ role }: RecommendedUnit) => role === "cushion";

/** A vehicle can have a second row for the rescue cushion that it carries, and the two rows are separate. */
export const choiceKey = (unit: RecommendedUnit): string =>
  `${unit.code}${isCushion(unit) ? " cushion" : ""}`;

const assignment = (code: string, { role, stage }: RecommendedUnit): Assignment => ({ code, role, stage });

/**
 * The units that will be sent. The rows on the screen, the count on the button and the request are all computed
 * from this state, so they cannot differ. The dispatcher's decisions are kept apart from the recommendation, so
 * that a new recommendation never ticks a unit that the dispatcher has unticked.
 */
export class UnitChoices {
  readonly reason = signal("");
  private readonly offered = signal({ units: [] as RecommendedUnit[], areTicked: true });
  private readonly decisions = signal<ReadonlyMap<string, Decision>>(new Map());

  readonly rows = computed(() => this.offered.value.units.map((unit) => this.rowFor(unit)));

  /** Cushions come last, so that a vehicle which also carries the cushion is sent in its main role. */
  readonly ticked = computed(() =>
    this.rows.value
      .filter(({ isTicked }) => isTicked)
      .sort((a, b) => Number(isCushion(a.recommended)) - Number(isCushion(b.recommended))),
  );

  /** A unit that is both ticked and typed goes once, in its recommended role. */
  private readonly otherUnits = computed(() =>
    this.typed.assignments.value.filter(
      ({ code }) => !this.ticked.value.some(({ unit }) => unit.code === code),
    ),
  );

  /** The code of each unit that will be sent, once. */
  readonly codes = computed(() => [
    ...new Set([
      ...this.ticked.value.map(({ unit }) => unit.code),
      ...this.otherUnits.value.map(({ code }) => code),
    ]),
  ]);

  /** The form asks for a reason when the units to send are not those recommended. */
  readonly asksForReason = computed(() => {
    const isChanged = ({ recommended, unit, isTicked }: Choice) => !isTicked || unit !== recommended;
    const differs = this.otherUnits.value.length > 0 || this.rows.value.some(isChanged);
    return differs && this.codes.value.length > 0;
  });

  readonly order = computed((): Order => ({
    units: [
      ...this.ticked.value.map(({ unit, recommended }) => assignment(unit.code, recommended)),
      ...this.otherUnits.value,
    ],
    recommended: this.rows.value.map(({ recommended }) => assignment(recommended.code, recommended)),
    reason: this.asksForReason.value ? this.reason.value : "",
  }));

  readonly saved = computed((): SavedChoices => ({
    decisions: [...this.decisions.value],
    typed: this.typed.text.value,
    reason: this.reason.value,
  }));

  constructor(readonly typed: TypedUnits) {}

  restore(saved: SavedChoices | undefined): void {
    batch(() => {
      this.offer([], true);
      this.decisions.value = new Map(saved?.decisions);
      this.typed.reset(saved?.typed ?? "");
      this.reason.value = saved?.reason ?? "";
    });
  }

  /** Shows a new recommendation. `areTicked` applies to the rows that the dispatcher has not touched. */
  offer(units: RecommendedUnit[], areTicked: boolean): void {
    this.offered.value = { units, areTicked };
  }

  setTicked({ recommended, unit }: Choice, isTicked: boolean): void {
    this.decide(recommended, { code: unit.code, isTicked });
  }

  replaceUnit({ recommended, isTicked }: Choice, code: string): void {
    this.decide(recommended, { code, isTicked });
  }

  forgetDecisions(): void {
    this.decisions.value = new Map();
  }

  /** Starts the next order. A unit that was unticked stays so, or else a double click could send it. */
  startNextOrder(): void {
    batch(() => {
      this.offer([], true);
      this.decisions.value = new Map([...this.decisions.value].filter(([, { isTicked }]) => !isTicked));
      this.typed.reset("");
      this.reason.value = "";
    });
  }

  private decide(recommended: RecommendedUnit, decision: Decision): void {
    this.decisions.value = new Map(this.decisions.value).set(choiceKey(recommended), decision);
  }

  private rowFor(recommended: RecommendedUnit): Choice {
    const decision = this.decisions.value.get(choiceKey(recommended));
    if (!decision) return { recommended, unit: recommended, isTicked: this.offered.value.areTicked };
    const unit = [recommended, ...recommended.runners_up].find(({ code }) => code === decision.code);
    // If the replacement is no longer offered, the unit that the dispatcher turned down must not go unnoticed.
    if (!unit) return { recommended, unit: recommended, isTicked: false };
    return { recommended, unit, isTicked: decision.isTicked };
  }
}
