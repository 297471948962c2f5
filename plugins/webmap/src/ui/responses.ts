import { describeFailure, get } from "../core/api";
import { byId, element, fill, inputById, onClick } from "../core/dom";
import { formatDigits, formatNumber, formatSpan } from "../core/format";
import { language } from "../core/preferences";
import { turns } from "../core/signal";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import { own, type Scenario } from "../model/dispatch";
import { type Facts, type Feature, numberOf, textOf } from "../model/features";
import { codeText } from "./entry";

const dayMs = 86_400_000;

function bar(className: string, seconds: number | null, scale: number): HTMLElement {
  const made = element("span", { class: className });
  made.style.inlineSize = `${((seconds ?? 0) / scale) * 100}%`;
  return made;
}

function chartRows(rows: Facts[], label: (row: Facts) => Node | string): HTMLElement[] {
  const scale =
    1.05 *
    Math.max(...rows.flatMap(({ p90_s, target_s }) => [numberOf(p90_s) ?? 0, numberOf(target_s) ?? 0]));
  const cell = (value: Facts[string], format: (number: number) => string) =>
    element("td", {}, typeof value === "number" ? format(value) : "–");
  return rows.map((row) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label(row)),
      element(
        "td",
        { class: "bars", "aria-hidden": "true" },
        bar("p90", numberOf(row.p90_s), scale),
        bar("median", numberOf(row.median_s), scale),
        bar("target", numberOf(row.target_s), scale),
      ),
      cell(row.median_s, formatSpan),
      cell(row.p90_s, formatSpan),
      cell(row.within_target, (share) => say("percent", formatNumber(Math.round(share * 100)))),
      cell(row.incidents, formatNumber),
      cell(row.no_arrival, formatNumber),
    ),
  );
}

/** The chart of response times. */
export function enableResponses(desk: Desk): void {
  const dialog = byId("responses") as HTMLDialogElement;
  const takeTurn = turns();
  const load = async () => {
    const isLatest = takeTurn();
    const by = inputById("responses-by").value;
    const from = new Date(desk.clock.now() - Number(inputById("responses-days").value) * dayMs).toISOString();
    try {
      const [{ features }, { scenarios }] = await Promise.all([
        get<{ features: Feature[] }>("/api/v1/reports/responses", {
          by,
          from,
          calendar: language.value === "fa" ? "jalali" : "gregorian",
        }),
        get<{ scenarios: Scenario[] }>("/api/v1/scenarios"),
      ]);
      if (!isLatest()) return;
      const rows = features.map(({ properties }) => properties);
      const label = (row: Facts) => {
        const scenario = scenarios.find((one) => one.scenario === row.scenario);
        if (scenario) return `${own(scenario, "group")}: ${own(scenario, "situation")}`;
        return by === "month" ? formatDigits(textOf(row.month)) : codeText(textOf(row[by]) || "–");
      };
      byId("responses-rows").replaceChildren(...chartRows(rows, label));
      fill(
        byId("responses-remark"),
        rows[0] ? say("responses_key", formatSpan(numberOf(rows[0].target_s) ?? 0)) : say("no_responses"),
      );
    } catch (failure) {
      if (!isLatest()) return;
      fill(byId("responses-rows"));
      fill(byId("responses-remark"), describeFailure(failure));
    }
  };
  onClick("start-responses", () => {
    dialog.showModal();
    void load();
  });
  onClick("responses-close", () => dialog.close());
  dialog.addEventListener("change", () => void load());
}
