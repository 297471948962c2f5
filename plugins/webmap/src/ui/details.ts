import { describeFailure } from "../core/api";
import { byId, element, fill, onClick } from "../core/dom";
import { language } from "../core/preferences";
import { turns } from "../core/signal";
import { say, term } from "../core/words";
import { type Explanation, explain, meaningOf, warningsOf } from "../model/codes";
import type { Desk, Subject } from "../model/desk";
import { type Facts, type Feature, fetchLayer, type LonLat, pointOf, textOf } from "../model/features";
import { placeSymbol, unitSymbol } from "../symbols/catalogue";
import { entry, statusText } from "./entry";
import { factRows } from "./facts";
import { placeNotes, unitNotes } from "./notes";

interface Description {
  symbol: string;
  facts: Facts;
  position: LonLat | null;
  notes: string[];
}

/** What the server has said about the selected thing. */
interface Fetched {
  feature?: Feature;
  explanation?: Explanation | null;
  failure?: unknown;
}

async function fetchAbout({ layer, code }: Subject): Promise<Fetched> {
  // Hospitals and zones have codes of the operator's own, which only look like national ones by chance.
  const hasOwnCode = layer === "hospitals" || layer === "zones";
  try {
    const [features, explanation] = await Promise.all([
      layer === "units" || layer === "codes" ? [] : fetchLayer(layer, { code }),
      hasOwnCode ? null : explain(code),
    ]);
    return { feature: features.find(({ properties }) => properties.code === code), explanation };
  } catch (failure) {
    return { failure };
  }
}

function describe(desk: Desk, { layer, code }: Subject, fetched: Fetched | null): Description {
  const now = desk.clock.now();
  const unit = layer === "units" ? desk.fleet.units.get(code) : undefined;
  if (unit) return { ...unit, symbol: unitSymbol(unit), notes: unitNotes(unit, now) };
  if (fetched?.feature) {
    const facts = fetched.feature.properties;
    const notes = placeNotes(layer, facts, now);
    return { symbol: placeSymbol(layer, facts), facts, position: pointOf(fetched.feature), notes };
  }
  const notes = fetched && !fetched.failure ? [say(layer === "codes" ? "only_a_code" : "gone")] : [];
  return { symbol: placeSymbol("codes", {}), facts: {}, position: null, notes };
}

function render(desk: Desk, fetched: Fetched | null): void {
  const subject = desk.selected.value;
  byId("details").hidden = !subject;
  if (!subject) {
    desk.highlight.set(null);
    return;
  }
  const { symbol, facts, position, notes } = describe(desk, subject, fetched);
  const isUnit = subject.layer === "units" && "code" in facts;
  const name = textOf(facts.name) || term("member", subject.layer);
  const explanation = fetched?.explanation;
  if (explanation) notes.push(...warningsOf(explanation));
  if (fetched?.failure) notes.push(describeFailure(fetched.failure));

  fill(
    byId("details-name"),
    ...entry(symbol, subject.code, name, isUnit ? statusText(textOf(facts.status)) : null),
  );
  fill(byId("details-meaning"), explanation ? meaningOf(explanation) : null);
  fill(byId("details-notes"), ...notes.map((note) => element("li", {}, note)));
  fill(byId("details-facts"), ...factRows(facts, position));
  byId("details-actions").hidden = !isUnit;
  desk.highlight.set(position);
}

export function showDetails(desk: Desk): void {
  let fetched: Fetched | null = null;
  const update = () => render(desk, fetched);
  const takeTurn = turns();
  const refetch = async () => {
    const isLatest = takeTurn();
    const about = desk.selected.value && (await fetchAbout(desk.selected.value));
    if (!isLatest()) return;
    fetched = about;
    update();
  };

  desk.selected.on(() => {
    fetched = null;
    desk.following.set(false);
    update();
    void refetch();
  });
  desk.stream.health.on(() => void refetch());
  desk.stream.update.on(({ layers }) => {
    if (layers.includes(desk.selected.value?.layer ?? "")) void refetch();
  });
  desk.fleet.changed.on((code) => {
    if (code === desk.selectedCode("units")) update();
  });
  desk.clock.ticked.on(update);
  language.on(update);

  onClick("details-close", () => desk.selected.set(null));
  onClick("follow", () => desk.following.set(!desk.following.value));
  desk.following.watch((isOn) => byId("follow").setAttribute("aria-pressed", String(isOn)));
  for (const name of ["replay", "place"] as const) {
    onClick(`start-${name}`, () => {
      const code = desk.selectedCode("units");
      if (code !== null) desk.take({ name, code });
    });
  }
}
