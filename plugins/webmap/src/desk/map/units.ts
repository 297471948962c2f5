import type { ExpressionSpecification as Expression, LayerSpecification, Map as MapLibre } from "maplibre-gl";
import { formatAge } from "../../shared/i18n/format";
import { term, translate } from "../../shared/i18n/translate";
import {
  addSource,
  boldFont,
  collection,
  labelPaint,
  type LayerGroup,
  point,
} from "../../shared/map/layer_group";
import type { MarkerCanvas } from "../../shared/map/marker_canvas";
import type { Palette } from "../../shared/map/palette";
import { type LonLat, numberOf, textOf } from "../../shared/model/features";
import { matchesFilter } from "../../shared/model/filter";
import type { Unit } from "../../shared/model/unit";
import { unitSymbol } from "../../shared/symbols/catalogue";
import { language } from "../../shared/util/preferences";
import { onChange } from "../../shared/util/reactive";
import { isolateCode } from "../../shared/util/text";
import { throttle } from "../../shared/util/timing";
import type { Desk } from "../state/desk";

/** With more units than this near the view, labels and pointers could not be read, and are slow to lay out. */
const maxLabelled = 400;
/** Each redraw draws every unit near the view, so the more units there are, the longer the gap is. */
const redrawGapMs = (drawn: number) => Math.min(1000, drawn / 4);

/** Returns the line under the code of a unit whose position is not live. */
function trustLine(unit: Unit, now: number): string {
  if (unit.trust === "live" || unit.time === null) return "";
  const age = now - unit.time;
  return `\n${term("trust", unit.trust)} · ${age < 60_000 ? translate("under_a_minute") : formatAge(age)}`;
}

/** Gives the map the units near its view, and after that only the changes. */
class UnitSource {
  private readonly source;
  private readonly drawn = new Map<string, string>();
  private readonly dirty = new Set<string>();
  private isNear: (position: LonLat) => boolean = () => false;
  private usesCanvas = false;
  private nextRedraw = 0;

  constructor(
    private readonly map: MapLibre,
    private readonly desk: Desk,
    private readonly canvas: MarkerCanvas,
  ) {
    this.source = addSource(map, "units");
    desk.fleet.unitChanged.on((code) => this.dirty.add(code));
    onChange(desk.clock.time, () => this.refreshAges());
    onChange(desk.unitList.filter, () => this.markAllDirty());
    onChange(language, () => this.markAllDirty());
    map.on(
      "move",
      throttle(300, () => this.markAllDirty()),
    );
    setInterval(() => this.redraw(), 50);
    this.markAllDirty();
  }

  private refreshAges(): void {
    for (const unit of this.desk.fleet.units.values()) if (unit.trust !== "live") this.dirty.add(unit.code);
  }

  private markAllDirty(): void {
    const view = this.map.getBounds();
    const margin = (view.getNorth() - view.getSouth()) / 3;
    const [west, east] = [view.getWest() - margin, view.getEast() + margin];
    const [south, north] = [view.getSouth() - margin, view.getNorth() + margin];
    this.isNear = ([lon, lat]) => lon >= west && lon <= east && lat >= south && lat <= north;
    for (const code of this.desk.fleet.units.keys()) this.dirty.add(code);
    this.nextRedraw = 0;
  }

  private isShown(unit: Unit | undefined): unit is Unit & { position: LonLat } {
    return (
      !!unit?.position && this.isNear(unit.position) && matchesFilter(unit, this.desk.unitList.filter.value)
    );
  }

  private propertiesOf(unit: Unit) {
    const basic = { code: unit.code, symbol: unitSymbol(unit), live: unit.trust === "live" };

    const heading = basic.live ? numberOf(unit.properties.heading) : null;
    return {
      ...basic,
      name: textOf(unit.properties.name),
      label: isolateCode(unit.code) + trustLine(unit, this.desk.clock.now()),
      ...(heading !== null && { heading, pointer: `pointer/${unit.status}` }),
    };
  }

  /** Draws the units near the view on the canvas if they are many. Returns how many are near the view. */
  private drawCanvas(): number {
    const near = [...this.desk.fleet.units.values()].filter((unit) => this.isShown(unit));
    // The two limits differ, so that a count that stays close to one limit does not make the labels flicker.
    if (this.usesCanvas ? near.length < maxLabelled * 0.8 : near.length > maxLabelled) {
      this.usesCanvas = !this.usesCanvas;
      this.markAllDirty();
    }
    const onCanvas = this.usesCanvas ? near : [];
    this.canvas.show(
      onCanvas.map((unit) => ({ code: unit.code, position: unit.position, symbol: unitSymbol(unit) })),
    );
    return near.length;
  }

  private redraw(): void {
    // While the map is busy, changes are collected in `dirty`, so the map never falls behind by more than one redraw.
    if (this.dirty.size === 0 || performance.now() < this.nextRedraw || !this.source.loaded()) return;
    const near = this.drawCanvas();
    const add = [];
    const remove = [];
    for (const code of this.dirty) {
      const unit = this.desk.fleet.units.get(code);
      if (!this.usesCanvas && this.isShown(unit)) {
        const properties = this.propertiesOf(unit);
        const appearance = `${unit.position.join()} ${Object.values(properties).join()}`;
        if (this.drawn.get(code) !== appearance) add.push({ ...point(unit.position, properties), id: code });
        this.drawn.set(code, appearance);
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
        ...labelPaint(palette.label, palette),
        "text-color": ["case", ["get", "live"], palette.label, palette.warningLabel],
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

export function unitLayerGroup(map: MapLibre, desk: Desk, canvas: MarkerCanvas): LayerGroup {
  new UnitSource(map, desk, canvas);
  return unitLayers;
}
