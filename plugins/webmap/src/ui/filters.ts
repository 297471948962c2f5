import { button, byId, element, fill, inputById, onClick } from "../core/dom";
import { formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { throttled } from "../core/signal";
import { terms } from "../core/terms";
import { searchKey } from "../core/text";
import { say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { type Filter, noFilter, passes } from "../model/filter";
import { statusText } from "./entry";

/** The filters above the list, which double as the count of units in each status. They apply to the map too. */
export function showFilters({ fleet, filter }: Desk): void {
  const change = (changes: Partial<Filter>) => filter.set({ ...filter.value, ...changes });
  const text = inputById("filter-text");
  text.addEventListener("input", () => change({ key: searchKey(text.value) }));
  onClick("show-all", () => {
    text.value = "";
    filter.set(noFilter);
  });

  for (const group of ["service", "trust"] as const) {
    const select = byId(`filter-${group}`) as HTMLSelectElement;
    select.addEventListener("change", () => change({ [group]: select.value }));
    filter.on((chosen) => (select.value = chosen[group]));
    language.watch(() => {
      const options = Object.keys(terms[group]).map((value) => new Option(term(group, value), value));
      select.replaceChildren(new Option(say(`any_${group}`), ""), ...options);
      select.value = filter.value[group];
    });
  }

  const chips = Object.keys(terms.status).map((status) => {
    const chip = button("chip", () => {
      const { statuses } = filter.value;
      change({
        statuses: statuses.includes(status) ? statuses.filter((s) => s !== status) : [...statuses, status],
      });
    });
    chip.dataset.status = status;
    byId("filter-status").append(chip);
    return { status, chip };
  });

  const render = () => {
    const { statuses } = filter.value;
    const anyStatus = { ...filter.value, statuses: [] };
    const counts = new Map<string, number>();
    let shown = 0;
    for (const unit of fleet.units.values()) {
      if (passes(unit, anyStatus)) counts.set(unit.status, (counts.get(unit.status) ?? 0) + 1);
      if (passes(unit, filter.value)) shown += 1;
    }
    for (const { status, chip } of chips) {
      const count = counts.get(status) ?? 0;
      chip.setAttribute("aria-pressed", String(statuses.includes(status)));
      chip.classList.toggle("empty", count === 0);
      fill(chip, statusText(status), element("b", {}, formatNumber(count)));
    }
    const [some, all] = [formatNumber(shown), formatNumber(fleet.units.size)];
    const hidesSome = shown < fleet.units.size;
    fill(byId("unit-count"), hidesSome ? say("some_of", some, all) : all);
    fill(byId("filtered-text"), say("filtered", some, all));
    byId("filtered").hidden = !hidesSome;
  };
  fleet.regrouped.on(throttled(300, render));
  filter.on(render);
  language.watch(render);
}
