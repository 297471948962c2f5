import { byId, element, fill, inputById } from "../core/dom";
import { turns } from "../core/signal";
import { say, term } from "../core/words";
import { meaningOf } from "../model/codes";
import type { Desk, Subject } from "../model/desk";
import { type LonLat, textOf, verticesOf } from "../model/features";
import { type Findings, findOnServer, findUnits } from "../model/search";
import { placeSymbol } from "../symbols/catalogue";
import { entry } from "./entry";
import { unitEntry } from "./unit_list";

const typingPauseMs = 150;

interface Result {
  subject: Subject;
  places: LonLat[];
  content: HTMLElement[];
}

function resultsOf(desk: Desk, text: string, findings?: Findings): Result[] {
  const explanation = findings?.explanation;
  const results: Result[] = findUnits(desk.fleet, text, explanation?.code).map((unit) => ({
    subject: { layer: "units", code: unit.code },
    places: unit.position ? [unit.position] : [],
    content: unitEntry(unit, desk.clock.now()),
  }));
  for (const { layer, feature } of findings?.places ?? []) {
    const facts = feature.properties;
    const code = textOf(facts.code);
    const kind = element("small", {}, term("member", layer));
    const content = entry(placeSymbol(layer, facts), code, textOf(facts.name), kind);
    results.push({ subject: { layer, code }, places: verticesOf(feature), content });
  }
  if (!explanation) return results;
  const isExact = (result: Result) => result.subject.code === explanation.code;
  if (!results.some(isExact)) {
    const content = entry(placeSymbol("codes", {}), explanation.code, meaningOf(explanation));
    return [...results, { subject: { layer: "codes", code: explanation.code }, places: [], content }];
  }
  return [...results.filter(isExact), ...results.filter((result) => !isExact(result))];
}

export function enableSearch(desk: Desk): void {
  const input = inputById("search");
  const takeTurn = turns();
  let results: Result[] = [];
  let active = 0;
  let answered = Promise.resolve();

  const setOpen = (isOpen: boolean) => {
    byId("found").hidden = !isOpen;
    input.setAttribute("aria-expanded", String(isOpen));
  };
  const choose = (result: Result | undefined) => {
    if (!result) return;
    takeTurn();
    setOpen(false);
    input.select();
    const { layer } = result.subject;
    if (layer !== "units" && layer !== "codes") desk.layers[layer].set("on");
    desk.selected.set(result.subject);
    desk.reveal.emit(result.places);
  };
  const render = () => {
    const rows = results.map((result, place) => {
      const attributes = { id: `result-${place}`, role: "option", "aria-selected": String(place === active) };
      const row = element("div", { class: "entry", ...attributes }, ...result.content);
      row.addEventListener("click", () => choose(result));
      return row;
    });
    byId("results").replaceChildren(...rows);
    input.setAttribute("aria-activedescendant", rows[active]?.id ?? "");
    rows[active]?.scrollIntoView({ block: "nearest" });
  };
  const offer = (found: Result[], remark: string | null) => {
    [results, active] = [found, 0];
    fill(byId("search-remark"), remark);
    setOpen(document.activeElement === input && (found.length > 0 || remark !== null));
    render();
  };
  const search = async () => {
    const isLatest = takeTurn();
    const text = input.value.trim();
    offer(resultsOf(desk, text), null);
    await new Promise((resume) => setTimeout(resume, typingPauseMs));
    if (!text || !isLatest()) return;
    const findings = await findOnServer(text).catch(() => undefined);
    if (!isLatest()) return;
    const found = resultsOf(desk, text, findings);
    offer(found, findings ? (found.length > 0 ? null : say("no_match")) : say("search_partial"));
  };

  input.addEventListener("input", () => {
    answered = search();
  });
  input.addEventListener("blur", () => setOpen(false));
  // A click on a result must not take the focus, which would close the results first.
  byId("found").addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      active = (active + (event.key === "ArrowDown" ? 1 : results.length - 1)) % Math.max(1, results.length);
      setOpen(results.length > 0);
      render();
    } else if (event.key === "Enter") {
      // A label scanner, or a quick typist, presses Enter before the server has said what the code is.
      if (active > 0 || desk.stream.health.value === "lost") choose(results[active]);
      else void answered.then(() => choose(results[0]));
    } else if (event.key === "Escape" && input.value !== "") {
      input.value = "";
      answered = search();
    } else {
      if (event.key === "Escape") input.blur();
      return;
    }
    event.preventDefault();
  });
}
