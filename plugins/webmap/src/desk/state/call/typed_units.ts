import { batch, computed, signal } from "@preact/signals-core";
import { findUnits } from "../../../shared/model/search";
import { isFree, type Unit } from "../../../shared/model/unit";
import { unitsNamedBy } from "../../../shared/model/unit_lookup";
import type { Readable } from "../../../shared/util/reactive";
import { searchKey, splitList } from "../../../shared/util/text";
import type { Desk } from "../desk";

const separator = /[,،;؛]/;

/** The server diverts the unit only if it is still on the incident that the dispatcher saw it on. */
export interface TypedAssignment {
  code: string;
  divert_from?: number;
}

/** Nothing can be sent while a typed text has one of these faults. */
export type Fault = "no_such_unit" | "several_units" | "already_sent";
/** The dispatcher must accept a concern before the unit is sent. */
export type Concern = "out_of_service" | "has_patient" | "on_incident" | "busy";

export interface TypedUnit {
  typed: string;
  unit?: Unit;
  fault?: Fault;
  concern?: Concern;
  /** The other incident that the unit would be taken from. */
  takenFrom?: number;
  isAccepted: boolean;
}

function concernOf(unit: Unit, isOnIncident: boolean): Concern | undefined {
  if (unit.status === "out_of_service") return "out_of_service";
  if (unit.status === "transporting" || unit.status === "at_hospital") return "has_patient";
  if (isOnIncident) return "on_incident";
  return isFree(unit) || unit.status === "unknown" ? undefined : "busy";
}

/** An acceptance holds only for what the dispatcher saw. If the unit's situation changes, it is asked again. */
const acceptanceKey = ({ unit, concern, takenFrom }: Omit<TypedUnit, "isAccepted">) =>
  JSON.stringify([unit?.code, concern, takenFrom]);

/** The units that the dispatcher names by hand. They are checked in the page, so they need no recommendation. */
export class TypedUnits {
  readonly text = signal("");
  private readonly accepted = signal<readonly string[]>([]);

  readonly rows = computed((): TypedUnit[] => {
    const isFleetLoaded = this.desk.fleet.listVersion.value > 0;
    const rows = isFleetLoaded ? splitList(this.text.value, separator).map((typed) => this.check(typed)) : [];
    return [...new Map(rows.map((row) => [row.unit?.code ?? row.typed, row])).values()];
  });

  readonly isSettled = computed(() => this.rows.value.every(({ fault, isAccepted }) => !fault && isAccepted));

  readonly assignments = computed(() =>
    this.rows.value.flatMap(({ unit, fault, takenFrom }): TypedAssignment[] =>
      unit && !fault ? [{ code: unit.code, divert_from: takenFrom }] : [],
    ),
  );

  /** The units that fit the last part of the text, with the free ones first. A whole code needs none. */
  readonly suggestions = computed((): Unit[] => {
    const last = this.text.value.split(separator).at(-1) ?? "";
    const { fleet } = this.desk;
    const units = [...new Set([...unitsNamedBy(fleet, last), ...findUnits(fleet, last)])];
    if (units.some(({ code }) => searchKey(code) === searchKey(last))) return [];
    return units.sort((a, b) => Number(isFree(b)) - Number(isFree(a)));
  });

  constructor(
    private readonly desk: Desk,
    private readonly incidentId: Readable<number | null>,
  ) {}

  reset(text: string): void {
    batch(() => {
      this.text.value = text;
      this.accepted.value = [];
    });
  }

  /** Puts a suggested unit in place of the last part of the text. */
  complete(code: string): void {
    this.text.value = this.text.value.split(separator).slice(0, -1).join("،");
    this.add(code);
  }

  /** The dispatcher chose the unit from a list that named its incident, so a plain diversion is accepted. */
  add(code: string): void {
    const row = this.check(code);
    batch(() => {
      this.text.value = [...splitList(this.text.value, separator), code, ""].join("، ");
      if (row.concern === "on_incident") this.setAccepted(row, true);
    });
  }

  setAccepted(row: TypedUnit, isAccepted: boolean): void {
    const others = this.accepted.value.filter((key) => key !== acceptanceKey(row));
    this.accepted.value = isAccepted ? [...others, acceptanceKey(row)] : others;
  }

  private check(typed: string): TypedUnit {
    const [unit, ...others] = unitsNamedBy(this.desk.fleet, typed);
    if (!unit) return { typed, fault: "no_such_unit", isAccepted: false };
    if (others.length > 0) return { typed, fault: "several_units", isAccepted: false };
    const takenFrom = this.desk.queue.missions.value.get(unit.code)?.incident.id;
    if (takenFrom === this.incidentId.value) return { typed, unit, fault: "already_sent", isAccepted: false };
    const row = { typed, unit, takenFrom, concern: concernOf(unit, takenFrom !== undefined) };
    return { ...row, isAccepted: !row.concern || this.accepted.value.includes(acceptanceKey(row)) };
  }
}
