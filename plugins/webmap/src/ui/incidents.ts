import { button, byId, element, fill, onClick } from "../core/dom";
import { formatAge, formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { say } from "../core/words";
import { keepFresh } from "../map/refresh";
import type { Desk } from "../model/desk";
import { type Facts, fetchLayer, numberOf, textOf, timeOf } from "../model/features";
import { DispatchPanel } from "./dispatch";
import { ownText } from "./entry";

function progress({ units, units_active, on_scene }: Facts): HTMLElement {
  const active = numberOf(units_active) ?? 0;
  if (active === 0)
    return element(
      "span",
      { class: on_scene ? "" : "doubt" },
      say(on_scene && units ? "all_clear" : "none_sent"),
    );
  return element("span", {}, say(on_scene ? "units_on_scene" : "units_sent", formatNumber(active)));
}

/** The list of open incidents. */
export function showIncidents(desk: Desk): void {
  new DispatchPanel(desk);
  const row = (facts: Facts) => {
    const code = textOf(facts.code);
    const title = textOf(language.value === "fa" ? facts.title_fa : facts.title_en);
    const age = formatAge(desk.clock.now() - (timeOf(facts.time) ?? 0));
    const made = button(
      "incident",
      () => desk.take({ name: "dispatch", code }),
      element("b", { class: "number" }, formatNumber(Number(code))),
      element("span", {}, title, " ", ownText(textOf(facts.address))),
      element("small", {}, progress(facts), element("time", {}, age)),
    );
    return element("li", { "data-incident": code }, made);
  };
  // Replacing a row would swallow a click on it, so the passing of time changes only its text.
  const render = () => {
    const open = [...desk.incidents.value].reverse().map(({ properties }) => properties);
    const rows = open.map(row);
    byId("incident-list")
      .querySelectorAll("time")
      .forEach((age, place) => (age.textContent = rows[place]?.querySelector("time")?.textContent ?? ""));
    fill(byId("incident-list"), ...rows);
    fill(byId("incident-count"), formatNumber(open.length));
  };
  keepFresh(
    desk,
    "incidents",
    () => fetchLayer("incidents", { state: "open" }),
    (open) => desk.incidents.set(open),
  );
  desk.incidents.watch(render);
  desk.clock.ticked.on(render);
  language.on(render);
  onClick("start-dispatch", () => desk.take({ name: "dispatch", code: "" }));
}
