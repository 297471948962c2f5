import { byId, element, fill } from "../core/dom";
import { formatAge, formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { throttled } from "../core/signal";
import { say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { numberOf, textOf } from "../model/features";
import { passes } from "../model/filter";
import type { Unit } from "../model/unit";
import { unitSymbol } from "../symbols/catalogue";
import { entry, statusText } from "./entry";
import { VirtualList } from "./virtual_list";

function remark(unit: Unit, now: number): HTMLElement | null {
  if (unit.trust === "live") {
    const speed = Math.round(numberOf(unit.facts.speed) ?? 0);
    return speed > 0 ? element("span", {}, say("kmh", formatNumber(speed))) : null;
  }
  const age = unit.time === null ? "" : ` · ${formatAge(now - unit.time)}`;
  return element("span", { class: "doubt" }, term("trust", unit.trust) + age);
}

export function unitEntry(unit: Unit, now: number) {
  const name = unit.facts.registered ? textOf(unit.facts.name) : say("unregistered");
  return entry(unitSymbol(unit), unit.code, name, statusText(unit.status), remark(unit, now));
}

export function showUnitList(desk: Desk): void {
  const { fleet, filter, clock } = desk;
  const list = new VirtualList<Unit>(
    byId("unit-list"),
    (row, unit) => {
      row.dataset.code = unit.code;
      row.dataset.trust = unit.trust;
      fill(row, ...unitEntry(unit, clock.now()));
    },
    (unit) => unit.code === desk.selectedCode("units"),
    (unit) => {
      desk.selected.set({ layer: "units", code: unit.code });
      if (unit.position) desk.reveal.emit([unit.position]);
    },
  );
  const refill = () => {
    const units = fleet.sorted().filter((unit) => passes(unit, filter.value));
    const isEmpty = units.length === 0 && desk.stream.lastHeard !== null;
    fill(byId("no-units"), isEmpty ? say(fleet.units.size > 0 ? "no_match" : "no_units") : null);
    list.show(units);
  };
  fleet.regrouped.on(throttled(300, refill));
  filter.on(refill);
  language.on(refill);
  clock.ticked.on(() => list.render());
  desk.selected.on(() => list.scrollToChosen());
}
