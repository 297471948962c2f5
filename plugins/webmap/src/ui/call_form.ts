import { get } from "../core/api";
import { button, byId, element, fill, inputById, onClick } from "../core/dom";
import { formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { Cell, Signal } from "../core/signal";
import { terms } from "../core/terms";
import { parseDecimal } from "../core/text";
import { say, term } from "../core/words";
import { keepFresh } from "../map/refresh";
import type { Desk } from "../model/desk";
import { type Incident, own, type Scenario } from "../model/dispatch";
import type { LonLat } from "../model/features";

const listOf = (text: string | null, separator: string) =>
  (text ?? "")
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);
const placeText = ([lon, lat]: LonLat) => `${lat.toFixed(6)}, ${lon.toFixed(6)}`;

function parsePlace(text: string): LonLat | null {
  const [lat, lon, more] = text
    .trim()
    .split(/[\s,،]+/)
    .map(parseDecimal);
  return typeof lat === "number" &&
    typeof lon === "number" &&
    more === undefined &&
    Math.abs(lat) <= 90 &&
    Math.abs(lon) <= 180
    ? [lon, lat]
    : null;
}

/** The part of the dispatch panel that says what has happened, and where. */
export class CallForm {
  /** Something changed that bears on whom to send. */
  readonly changed = new Signal();
  /** What the next click on the map sets. */
  readonly aim = new Cell<"place" | "stage" | null>(null);
  stages: LonLat[] = [];
  private scenarios: Scenario[] = [];
  private scenario = "";
  private facts = new Set<string>();
  private extra: string[] = [];

  constructor(desk: Desk) {
    const load = async () => (await get<{ scenarios: Scenario[] }>("/api/v1/scenarios")).scenarios;
    keepFresh(desk, "scenarios", load, (scenarios) => {
      this.scenarios = scenarios;
      this.listChoices();
    });
    language.on(() => this.listChoices());
    desk.pointed.on((position) => {
      if (desk.tool.value?.name !== "dispatch" || !this.aim.value) return;
      if (this.aim.value === "stage") this.stages.push(position);
      else inputById("call-place").value = placeText(position);
      if (!this.scenario) byId("call-scenario").focus();
      this.edit();
    });
    this.aim.watch((aim) => {
      byId("dispatch").dataset.aim = aim ?? "";
      byId("call-aim").setAttribute("aria-pressed", String(aim === "place"));
      byId("call-stage").setAttribute("aria-pressed", String(aim === "stage"));
    });
    onClick("call-aim", () => this.aim.set(this.aim.value === "place" ? null : "place"));
    onClick("call-stage", () => this.aim.set(this.aim.value === "stage" ? null : "stage"));
    const onChange = (id: string, take?: (value: string) => void) =>
      byId(id).addEventListener("change", () => {
        take?.(inputById(id).value);
        this.edit();
      });
    onChange("call-place");
    onChange("call-floors");
    onChange("call-scenario", (scenario) => this.choose(scenario));
    onChange("call-extra", (role) => {
      if (role) this.extra.push(`1 ${role}`);
      inputById("call-extra").value = "";
    });
  }

  get place(): LonLat | null {
    return parsePlace(inputById("call-place").value);
  }

  /** Null until there is a place and a scenario. */
  call(): Record<string, string> | null {
    const [place, floors] = [this.place, inputById("call-floors").value.trim()];
    if (!place || !this.scenario) return null;
    return {
      scenario: this.scenario,
      lat: String(place[1]),
      lon: String(place[0]),
      facts: [...this.facts, ...(floors ? [`floors=${floors}`] : [])].join(),
      extra: this.extra.join("; "),
      stages: this.stages.map(([lon, lat]) => `${lat},${lon}`).join(";"),
    };
  }

  remarks(): Record<string, string> {
    return { address: inputById("call-address").value, note: inputById("call-note").value };
  }

  /** Null empties the form. */
  show(incident: Incident | null): void {
    const facts = listOf(incident?.facts ?? null, ",");
    this.scenario = incident?.scenario ?? "";
    this.facts = new Set(facts.filter((fact) => !fact.startsWith("floors=")));
    this.extra = listOf(incident?.extra ?? null, ";");
    this.stages = listOf(incident?.stages ?? null, ";")
      .map(parsePlace)
      .filter((stage) => stage !== null);
    inputById("call-place").value = incident ? `${incident.lat}, ${incident.lon}` : "";
    inputById("call-floors").value = facts.find((fact) => fact.startsWith("floors="))?.slice(7) ?? "";
    inputById("call-address").value = incident?.address ?? "";
    inputById("call-note").value = incident?.note ?? "";
    this.aim.set(incident ? null : "place");
    this.listChoices();
  }

  private chosen(): Scenario | undefined {
    return this.scenarios.find(({ scenario }) => scenario === this.scenario);
  }

  private choose(scenario: string): void {
    this.scenario = scenario;
    const chosen = this.chosen();
    // What the form no longer shows must not go on counting.
    this.facts = new Set(
      [...this.facts].filter((fact) => fact.includes("=") || chosen?.facts.some((one) => one.fact === fact)),
    );
    if (!chosen?.staged) this.stages = [];
    if (this.place)
      this.aim.set(chosen?.staged ? "stage" : this.aim.value === "stage" ? null : this.aim.value);
  }

  private edit(): void {
    this.render();
    this.changed.emit();
  }

  private listChoices(): void {
    const groups = new Map<string, HTMLElement>();
    const medicalFirst = [...this.scenarios].sort(
      (one, other) => Number(other.medical) - Number(one.medical),
    );
    for (const scenario of medicalFirst) {
      const label = own(scenario, "group");
      if (!groups.has(label)) groups.set(label, element("optgroup", { label }));
      groups
        .get(label)
        ?.append(element("option", { value: scenario.scenario }, `${label}: ${own(scenario, "situation")}`));
    }
    byId("call-scenario").replaceChildren(
      element("option", { value: "" }, say("choose_scenario")),
      ...groups.values(),
    );
    inputById("call-scenario").value = this.scenario;
    byId("call-extra").replaceChildren(
      element("option", { value: "" }, say("add_need")),
      ...Object.keys(terms.role).map((role) => element("option", { value: role }, term("role", role))),
    );
    this.render();
  }

  private render(): void {
    const scenario = this.chosen();
    const factBox = (fact: string, title: string) => {
      const box = element("input", { type: "checkbox", name: fact });
      box.checked = this.facts.has(fact);
      box.addEventListener("change", () => {
        if (!this.facts.delete(fact)) this.facts.add(fact);
        this.changed.emit();
      });
      return element("label", {}, box, title);
    };
    const tags = <Item>(items: Item[], text: (item: Item, place: number) => string) =>
      items.map((item, place) => {
        const remove = () => {
          items.splice(place, 1);
          this.edit();
        };
        return button("tag", remove, `${text(item, place)} ×`);
      });
    byId("call-facts").replaceChildren(
      ...(scenario?.facts ?? []).map((fact) => factBox(fact.fact, own(fact, "title"))),
      ...tags(this.extra, (need) =>
        need.replace(/^1 (\w+)$/, (_, role: string) => `+ ${term("role", role)}`),
      ),
      ...tags(this.stages, (_, place) => say("stage", formatNumber(place + 1))),
    );
    byId("call-stage").hidden = !scenario?.staged;
    byId("call-floors").hidden = scenario?.medical ?? false;
    fill(
      byId("call-hint"),
      this.place ? null : say(inputById("call-place").value ? "bad_position" : "click_place"),
    );
  }
}
