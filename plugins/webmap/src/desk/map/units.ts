import type { Map as MapLibre } from "maplibre-gl";
import { addSource, collection, point } from "../../shared/map/layer_group";
import type { MarkerCanvas } from "../../shared/map/marker_canvas";
import type { Feature, LonLat } from "../../shared/model/features";
import { matchesFilter } from "../../shared/model/filter";
import type { Stack } from "../../shared/model/stacks";
import type { Unit } from "../../shared/model/unit";
import { unitSymbol } from "../../shared/symbols/catalogue";
import { language } from "../../shared/util/preferences";
import { onChange } from "../../shared/util/reactive";
import { throttle } from "../../shared/util/timing";
import type { Desk } from "../state/desk";
import { type PlacedUnit, stackUnits, unitMarker } from "../state/markers";

/** With more units than this near the view, labels and pointers could not be read, and are slow to lay out. */
const maxLabelled = 400;
/** Each redraw looks at every unit near the view, so the more units there are, the longer the gap is. */
const redrawGapMs = (drawn: number) => Math.min(1000, drawn / 4);

/** Gives the map the units near its view, and after that only the markers that have changed. */
export class UnitSource {
  private readonly source;
  /** A marker is known by the code of its first unit. */
  private drawn = new Map<string, { appearance: string; stack: Stack<Unit> }>();
  private isDirty = true;
  private isNear: (position: LonLat) => boolean = () => false;
  private usesCanvas = false;
  private nextRedraw = 0;

  constructor(
    private readonly map: MapLibre,
    private readonly desk: Desk,
    private readonly canvas: MarkerCanvas,
  ) {
    this.source = addSource(map, "units");
    desk.fleet.unitChanged.on(() => (this.isDirty = true));
    // The label of a position that is not live holds its age.
    onChange(desk.clock.time, () => (this.isDirty ||= !this.usesCanvas));
    onChange(desk.unitList.filter, () => this.redrawAtOnce());
    onChange(desk.history.replay.number, () => this.redrawAtOnce());
    onChange(language, () => this.redrawAtOnce());
    map.on(
      "move",
      throttle(300, () => this.redrawAtOnce()),
    );
    setInterval(() => this.redraw(), 50);
    this.redrawAtOnce();
  }

  /** Returns the codes of all the units that a marker stands for. */
  codesIn(marker: string): string[] {
    return this.drawn.get(marker)?.stack.map(({ code }) => code) ?? [marker];
  }

  private redrawAtOnce(): void {
    const view = this.map.getBounds();
    const margin = (view.getNorth() - view.getSouth()) / 3;
    const [west, east] = [view.getWest() - margin, view.getEast() + margin];
    const [south, north] = [view.getSouth() - margin, view.getNorth() + margin];
    this.isNear = ([lon, lat]) => lon >= west && lon <= east && lat >= south && lat <= north;
    this.isDirty = true;
    this.nextRedraw = 0;
  }

  private unitsNearView(): PlacedUnit[] {
    // Live units among those of a replay could be taken for each other.
    if (this.desk.history.replay.number.value) return [];
    const filter = this.desk.unitList.filter.value;
    const isShown = (unit: Unit): unit is PlacedUnit =>
      !!unit.position && this.isNear(unit.position) && matchesFilter(unit, filter);
    return this.desk.fleet.sorted().filter(isShown);
  }

  private drawMarkers(units: PlacedUnit[]): void {
    const now = this.desk.clock.now();
    const before = this.drawn;
    const add: (Feature & { id: string })[] = [];
    this.drawn = new Map();
    for (const stack of stackUnits(units, this.map.getZoom())) {
      const { code, position } = stack[0];
      const properties = unitMarker(stack, now);
      const appearance = `${position.join()} ${Object.values(properties).join()}`;
      if (before.get(code)?.appearance !== appearance) add.push({ ...point(position, properties), id: code });
      this.drawn.set(code, { appearance, stack });
    }
    const remove = [...before.keys()].filter((code) => !this.drawn.has(code));
    if (add.length + remove.length > 0) this.source.updateData({ add: collection(add).features, remove });
  }

  private redraw(): void {
    // While the map is busy, changes wait, so the map never falls behind by more than one redraw.
    if (!this.isDirty || performance.now() < this.nextRedraw || !this.source.loaded()) return;
    this.isDirty = false;
    const near = this.unitsNearView();
    // The two limits differ, so that a count that stays close to one limit does not make the labels flicker.
    this.usesCanvas = near.length > (this.usesCanvas ? maxLabelled * 0.8 : maxLabelled);
    const onCanvas = this.usesCanvas ? near : [];
    this.canvas.show(
      onCanvas.map((unit) => ({ code: unit.code, position: unit.position, symbol: unitSymbol(unit) })),
    );
    this.drawMarkers(this.usesCanvas ? [] : near);
    this.nextRedraw = performance.now() + redrawGapMs(near.length);
  }
}
