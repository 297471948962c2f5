import { Signal } from "../core/signal";
import type { Clock } from "./clock";
import type { Feature } from "./features";
import type { Move, Snapshot, Stream, Update } from "./stream";
import { readUnit, trustOf, type Unit } from "./unit";

/** Every unit, as the stream last described it. */
export class Fleet {
  readonly units = new Map<string, Unit>();
  /** The code of a unit that moved, changed, came or went. */
  readonly changed = new Signal<string>();
  /** Something changed that a filter or a count may depend on. Moving alone does not. */
  readonly regrouped = new Signal();
  staleAfterMs = Infinity;
  private inOrder: Unit[] | null = null;

  constructor(
    stream: Stream,
    private readonly clock: Clock,
  ) {
    stream.snapshot.on((snapshot) => this.replace(snapshot));
    stream.update.on((update) => this.apply(update));
    clock.ticked.on(() => {
      for (const unit of this.units.values()) if (this.judge(unit)) this.changed.emit(unit.code);
    });
  }

  /** By code, so that a row stays where the dispatcher last saw it. */
  sorted(): Unit[] {
    return (this.inOrder ??= [...this.units.values()].sort((a, b) => (a.code < b.code ? -1 : 1)));
  }

  private replace(snapshot: Snapshot): void {
    this.staleAfterMs = snapshot.stale_after_s * 1000;
    const kept = new Set(snapshot.units.map((feature) => feature.properties.code));
    for (const code of this.units.keys()) if (!kept.has(code)) this.remove(code);
    for (const feature of snapshot.units) this.put(feature);
    this.regrouped.emit();
  }

  private apply(update: Update): void {
    for (const code of update.removed) this.remove(code);
    for (const feature of update.units) this.put(feature);
    for (const move of update.moves) this.move(move);
  }

  private put(feature: Feature): void {
    const fresh = readUnit(feature);
    const known = this.units.get(fresh.code);
    if (!known) this.inOrder = null;
    const unit = known ? Object.assign(known, fresh) : fresh;
    this.units.set(unit.code, unit);
    this.judge(unit);
    this.changed.emit(unit.code);
    this.regrouped.emit();
  }

  private remove(code: string): void {
    this.units.delete(code);
    this.inOrder = null;
    this.changed.emit(code);
    this.regrouped.emit();
  }

  private move({ code, lat, lon, time, speed, heading, altitude, accuracy, heard }: Move): void {
    const unit = this.units.get(code);
    if (!unit) return;
    Object.assign(unit.facts, { time, speed, heading, altitude, accuracy, heard });
    unit.position = [lon, lat];
    unit.time = Date.parse(time);
    this.judge(unit);
    this.changed.emit(code);
  }

  /** Whether the unit's trust changed. */
  private judge(unit: Unit): boolean {
    const trust = trustOf(unit, this.clock.now() - this.staleAfterMs);
    if (trust === unit.trust) return false;
    unit.trust = trust;
    this.regrouped.emit();
    return true;
  }
}
