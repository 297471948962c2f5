import type { ExpressionSpecification as Expression, LayerSpecification, Map as MapLibre } from "maplibre-gl";
import { formatAge } from "../core/format";
import { language } from "../core/preferences";
import { throttled } from "../core/signal";
import { isolateCode } from "../core/text";
import { say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { type LonLat, numberOf, textOf } from "../model/features";
import { passes } from "../model/filter";
import type { Unit } from "../model/unit";
import { unitSymbol } from "../symbols/catalogue";
import type { Crowd } from "./crowd";
import type { Palette } from "./palette";
import { addSource, boldFont, collection, haloed, type Part, point } from "./part";

/** With more units than this near the view, labels and pointers could not be read, and are slow to lay out. */
const mostLabelled = 400;
/** Every unit near the view is drawn again at each change, so a crowd is redrawn less often. */
const redrawGapMs = (drawn: number) => Math.min(1000, drawn / 4);

/** What a position that is not live says under its code. */
function caveat(unit: Unit, now: number): string {
  if (unit.trust === "live" || unit.time === null) return "";
  const age = now - unit.time;
  return `\n${term("trust", unit.trust)} · ${age < 60_000 ? say("under_a_minute") : formatAge(age)}`;
}

/** Hands the map the units near its view, and after that only what changed. */
class UnitSource {
  private readonly source;
  private readonly drawn = new Map<string, string>();
  private readonly dirty = new Set<string>();
  private isNear: (position: LonLat) => boolean = () => false;
  private isCrowded = false;
  private nextRedraw = 0;

  constructor(
    private readonly map: MapLibre,
    private readonly desk: Desk,
    private readonly crowd: Crowd,
  ) {
    this.source = addSource(map, "units");
    desk.fleet.changed.on((code) => this.dirty.add(code));
    desk.clock.ticked.on(() => this.refreshAges());
    desk.filter.on(() => this.reconsider());
    language.on(() => this.reconsider());
    map.on(
      "move",
      throttled(300, () => this.reconsider()),
    );
    setInterval(() => this.redraw(), 50);
    this.reconsider();
  }

  private refreshAges(): void {
    for (const unit of this.desk.fleet.units.values()) if (unit.trust !== "live") this.dirty.add(unit.code);
  }

  private reconsider(): void {
    const view = this.map.getBounds();
    const margin = (view.getNorth() - view.getSouth()) / 3;
    const [west, east] = [view.getWest() - margin, view.getEast() + margin];
    const [south, north] = [view.getSouth() - margin, view.getNorth() + margin];
    this.isNear = ([lon, lat]) => lon >= west && lon <= east && lat >= south && lat <= north;
    for (const code of this.desk.fleet.units.keys()) this.dirty.add(code);
    this.nextRedraw = 0;
  }

  private wanted(unit: Unit | undefined): unit is Unit & { position: LonLat } {
    return !!unit?.position && this.isNear(unit.position) && passes(unit, this.desk.filter.value);
  }

  private propertiesOf(unit: Unit) {
    const basic = { code: unit.code, symbol: unitSymbol(unit), live: unit.trust === "live" };

    const heading = basic.live ? numberOf(unit.facts.heading) : null;
    return {
      ...basic,
      name: textOf(unit.facts.name),
      label: isolateCode(unit.code) + caveat(unit, this.desk.clock.now()),
      ...(heading !== null && { heading, pointer: `pointer/${unit.status}` }),
    };
  }

  /** Hands the units to the crowd's canvas if they are many, and returns their number. */
  private drawCrowd(): number {
    const near = [...this.desk.fleet.units.values()].filter((unit) => this.wanted(unit));
    // The two limits differ, so that a count that hovers around one does not make the labels flicker.
    if (this.isCrowded ? near.length < mostLabelled * 0.8 : near.length > mostLabelled) {
      this.isCrowded = !this.isCrowded;
      this.reconsider();
    }
    const dots = this.isCrowded ? near : [];
    this.crowd.show(
      dots.map((unit) => ({ code: unit.code, position: unit.position, symbol: unitSymbol(unit) })),
    );
    return near.length;
  }

  private redraw(): void {
    // While the map is busy, changes gather here, so it never falls behind by more than one redraw.
    if (this.dirty.size === 0 || performance.now() < this.nextRedraw || !this.source.loaded()) return;
    const near = this.drawCrowd();
    const add = [];
    const remove = [];
    for (const code of this.dirty) {
      const unit = this.desk.fleet.units.get(code);
      if (!this.isCrowded && this.wanted(unit)) {
        const properties = this.propertiesOf(unit);
        const look = `${unit.position.join()} ${Object.values(properties).join()}`;
        if (this.drawn.get(code) !== look) add.push({ ...point(unit.position, properties), id: code });
        this.drawn.set(code, look);
      } else if (this.drawn.delete(code)) {
        remove.push(code);
      }
    }
    this.dirty.clear();
    if (add.length + remove.length > 0) this.source.updateData({ add: collection(add).features, remove });
    this.nextRedraw = performance.now() + redrawGapMs(near);
  }
}

function unitLayers(palette: Palette): LayerSpecification[] {
  const size: Expression = ["interpolate", ["linear"], ["zoom"], 8, 0.7, 13, 1];
  const common = { type: "symbol", source: "units" } as const;
  const icon = { "icon-size": size, "icon-allow-overlap": true, "icon-padding": 0 };
  return [
    {
      ...common,
      id: "unit-labels",

      layout: {
        "text-field": ["get", "label"],
        "text-font": boldFont,
        "text-size": 12.5,
        "text-max-width": 30,
        "text-padding": 0,
        "text-variable-anchor": ["top", "left", "right", "bottom"],
        "text-radial-offset": 2.05,
      },
      paint: {
        ...haloed(palette.label, palette),
        "text-color": ["case", ["get", "live"], palette.label, palette.doubt],
      },
    },
    {
      ...common,
      id: "unit-pointers",
      filter: ["has", "heading"],
      layout: {
        ...icon,
        "icon-image": ["get", "pointer"],
        "icon-rotate": ["get", "heading"],
        "icon-ignore-placement": true,
      },
    },
    { ...common, id: "units", layout: { ...icon, "icon-image": ["get", "symbol"] } },
  ];
}

export function unitsPart(map: MapLibre, desk: Desk, crowd: Crowd): Part {
  new UnitSource(map, desk, crowd);
  return unitLayers;
}
