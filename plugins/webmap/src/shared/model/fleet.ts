import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals-core";
import { Emitter } from "../util/emitter";
import { onChange } from "../util/reactive";
import { throttle } from "../util/timing";
import type { Clock } from "./clock";
import type { Move, Snapshot, Stream, Update } from "./stream";
import { isStatusInferred, readUnit, trustOf, type Unit } from "./unit";

const listRefreshMs = 300;

interface UnitSignals {
  unit: Signal<Unit | undefined>;
  status: ReadonlySignal<string>;
  isInferred: ReadonlySignal<boolean>;
}

/**
 * Holds every unit as the stream last described it. Thousands of units may move in a second, so the units are
 * in a plain map, and only those that a component has asked for get a signal.
 */
export class Fleet {
  readonly units = new Map<string, Unit>();
  /** Gives the code of a unit that moved, changed, was added or was removed. */
  readonly unitChanged = new Emitter<string>();
  staleAfterMs = Infinity;
  private readonly signals = new Map<string, UnitSignals>();
  private sortedCodes: string[] | null = null;
  /** Grows soon after a change that a filter or a count may depend on. A move alone is no such change. */
  readonly listVersion = signal(0);
  private readonly refreshListSoon = throttle(listRefreshMs, () => (this.listVersion.value += 1));

  constructor(
    stream: Stream,
    private readonly clock: Clock,
  ) {
    stream.snapshot.on((snapshot) => this.applySnapshot(snapshot));
    stream.update.on((update) => this.applyUpdate(update));
    onChange(clock.time, () => this.updateTrust());
  }

  /** Returns one unit. A component that calls this is drawn again when the unit changes. */
  unit(code: string): Unit | undefined {
    return this.signalsOf(code).unit.value;
  }

  /** Returns a unit's status. A component that calls this is not drawn again when the unit only moves. */
  statusOf(code: string): string {
    return this.signalsOf(code).status.value;
  }

  hasInferredStatus(code: string): boolean {
    return this.signalsOf(code).isInferred.value;
  }

  /** Returns the units in the order of their codes, so that a row stays where the dispatcher last saw it. */
  sorted(): Unit[] {
    this.sortedCodes ??= [...this.units.keys()].sort();
    return this.sortedCodes.map((code) => this.units.get(code)).filter((unit) => unit !== undefined);
  }

  private signalsOf(code: string): UnitSignals {
    let signals = this.signals.get(code);
    if (!signals) {
      const unit = signal(this.units.get(code));
      signals = {
        unit,
        status: computed(() => unit.value?.status ?? "unknown"),
        isInferred: computed(() => isStatusInferred(unit.value?.properties)),
      };
      this.signals.set(code, signals);
    }
    return signals;
  }

  private staleBefore(): number {
    return this.clock.now() - this.staleAfterMs;
  }

  private applySnapshot(snapshot: Snapshot): void {
    this.staleAfterMs = snapshot.stale_after_s * 1000;
    const kept = new Set(snapshot.units.map((feature) => feature.properties.code));
    const removed = [...this.units.keys()].filter((code) => !kept.has(code));
    this.applyUpdate({ removed, units: snapshot.units, moves: [] });
    this.listVersion.value += 1;
  }

  private applyUpdate({ removed, units, moves }: Pick<Update, "removed" | "units" | "moves">): void {
    const staleBefore = this.staleBefore();
    for (const code of removed) this.store(code, undefined);
    for (const feature of units) {
      const unit = readUnit(feature, staleBefore);
      this.store(unit.code, unit);
    }
    if (removed.length + units.length > 0) this.refreshListSoon();
    for (const move of moves) this.applyMove(move, staleBefore);
  }

  private applyMove(move: Move, staleBefore: number): void {
    const { code, lat, lon, speed, heading, altitude, accuracy, heard } = move;
    const unit = this.units.get(code);
    if (!unit) return;
    const properties = { ...unit.properties, time: move.time, speed, heading, altitude, accuracy, heard };
    const time = Date.parse(move.time);
    const trust = trustOf(properties, time, staleBefore);
    this.store(code, { ...unit, properties, position: [lon, lat], time, trust });
    if (trust !== unit.trust) this.refreshListSoon();
  }

  /** A position becomes stale as time passes, without any message from the server. */
  private updateTrust(): void {
    const staleBefore = this.staleBefore();
    for (const unit of this.units.values()) {
      const trust = trustOf(unit.properties, unit.time, staleBefore);
      if (trust === unit.trust) continue;
      this.store(unit.code, { ...unit, trust });
      this.refreshListSoon();
    }
  }

  /** Stores a unit, or removes it if `unit` is undefined. */
  private store(code: string, unit: Unit | undefined): void {
    const countBefore = this.units.size;
    if (unit) this.units.set(code, unit);
    else this.units.delete(code);
    if (this.units.size !== countBefore) this.sortedCodes = null;
    const signals = this.signals.get(code);
    if (signals) signals.unit.value = unit;
    this.unitChanged.emit(code);
  }
}
