import { type Child, element } from "../core/dom";
import { formatNumber, formatSpan } from "../core/format";
import { isolateCode } from "../core/text";
import { type Phrase, say } from "../core/words";
import { type Advice, type Choice, type Hydrant, type Offer, own } from "../model/dispatch";
import { codeText, ownText } from "./entry";

function tripText({ eta_s, distance_m, basis }: Offer): string {
  if (eta_s === null || distance_m === null) return say("time_unknown");
  return say(basis === "road" ? "trip" : "trip_straight", formatSpan(eta_s), formatNumber(distance_m / 1000));
}

const warning = (text: string) => element("p", { class: "warning" }, text);

export function part(title: Phrase, className: string, rows: HTMLElement[]): HTMLElement[] {
  return rows.length === 0
    ? []
    : [element("h3", {}, say(title)), element("ul", { class: className }, ...rows)];
}

function choiceRow(choice: Choice, onChange: () => void): HTMLElement {
  const { pick } = choice;
  const offers = [pick, ...pick.runners_up];
  const box = element("input", { type: "checkbox" });
  const list = element(
    "select",
    { "aria-label": own(pick, "title") },
    ...offers.map((offer) => element("option", {}, `${isolateCode(offer.code)} · ${tripText(offer)}`)),
  );
  const remarks = element("div");
  const showRemarks = () =>
    remarks.replaceChildren(
      element(
        "small",
        {},
        ownText(choice.offer.name ?? ""),
        choice.offer.name && " · ",
        choice.offer === pick ? own(pick, "reason") : say("your_choice"),
      ),
      ...own(choice.offer, "warnings").map(warning),
    );
  box.checked = choice.isTaken;
  list.selectedIndex = offers.indexOf(choice.offer);
  showRemarks();
  const row = element(
    "li",
    {},
    element("label", {}, box, element("b", {}, own(pick, "title"))),
    list,
    remarks,
  );
  row.addEventListener("change", () => {
    choice.isTaken = box.checked;
    choice.offer = offers[list.selectedIndex] ?? pick;
    showRemarks();
    onChange();
  });
  return row;
}

function hydrantRow(hydrant: Hydrant): HTMLElement {
  const outlets = (count: number | null, inches: number) =>
    count ? [say("outlets", formatNumber(count), formatNumber(inches))] : [];
  const facts = [
    say("metres", formatNumber(hydrant.distance_m)),
    ...outlets(hydrant.outlets_2_5_inch, 2.5),
    ...outlets(hydrant.outlets_4_inch, 4),
  ];
  return element(
    "li",
    {},
    codeText(hydrant.code),
    element("small", {}, facts.join(say("comma"))),
    ...own(hydrant, "warnings").map(warning),
  );
}

/** What is missing comes first, so that it cannot be scrolled past. */
export function adviceRows(advice: Advice, choices: Choice[], onChange: () => void): HTMLElement[] {
  const item = (...children: Child[]) => element("li", {}, ...children);
  const needsWater = advice.hydrants.length === 0 && advice.hospitals.length === 0;
  return [
    ...advice.shortfalls.map((missing) =>
      element(
        "p",
        { class: "error shortfall" },
        element("b", {}, say("shortfall", formatNumber(missing.count), own(missing, "title"))),
        " ",
        own(missing, "reason"),
      ),
    ),
    ...own(advice, "notes").map(warning),
    ...part(
      "recommended",
      "choices",
      choices.map((choice) => choiceRow(choice, onChange)),
    ),
    ...part(
      "notify",
      "notify",
      own(advice, "notify").map((agency) => item(agency)),
    ),
    ...part("near_hydrants", "near", advice.hydrants.map(hydrantRow)),
    ...part(
      "near_hospitals",
      "near",
      advice.hospitals.map((one) => item(ownText(one.name ?? one.code), element("small", {}, tripText(one)))),
    ),
    element("small", {}, needsWater ? `${say("nothing_near")} ` : null, say("estimates")),
  ];
}
