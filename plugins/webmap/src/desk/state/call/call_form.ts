import { batch, computed, signal } from "@preact/signals-core";
import type { LonLat } from "../../../shared/model/features";
import type { Scenario } from "../../../shared/model/incident";
import { describePoint, type Place } from "../../../shared/model/places";
import { Emitter } from "../../../shared/util/emitter";
import type { Readable } from "../../../shared/util/reactive";
import { searchKey } from "../../../shared/util/text";
import { callOf, type CallValues, valuesOf } from "./call_values";
import { placeAt, PlaceBox } from "./place_box";
import { findScenarios } from "./scenario_search";

export const maxAddressLength = 500;

const digit = "[0-9۰-۹٠-٩]";
/** A number with its area code, or a local one of eight digits. A postal code has ten and no leading zero. */
const phoneNumber = new RegExp(
  `(?<!${digit}|[.٫])(?:(?:(?:\\+|[0۰٠]{2})[9۹٩][8۸٨]|[0۰٠])(?:[ -]?${digit}){10}|${digit}{8})(?!${digit})`,
  "g",
);

/** Returns the address for the crew. It keeps the caller's words if they say more than the place's name. */
function addressOf(place: Place, typed: string): string {
  if (place.kind === "coordinates") return /\p{L}/u.test(place.name) ? place.name : "";
  const saysMore = typed.split(/[\s،,]+/).some((word) => !searchKey(place.name).includes(searchKey(word)));
  return (saysMore ? `${place.name} (${typed.trim()})` : place.name).slice(0, maxAddressLength);
}

/** The part of the dispatch panel that says what has happened, where, and who has called. */
export class CallForm {
  /** Reports an edit that affects the recommendation. After "typed", more keys are likely to follow. */
  readonly edited = new Emitter<"typed" | "chosen">();
  readonly scenarios = signal<Scenario[]>([]);
  readonly placeBox: PlaceBox;
  /** Says what the next click on the map sets. While it is null, a click changes nothing in the form. */
  readonly clickTarget = signal<"place" | "stage" | null>(null);

  /** The place box holds the location, so the location in here is not used. */
  private readonly entered = signal(valuesOf(null));
  readonly values = computed((): CallValues => ({
    ...this.entered.value,
    location: { text: this.placeBox.text.value, place: this.placeBox.chosen.value },
  }));
  readonly call = computed(() => callOf(this.values.value));

  private readonly scenarioId = computed(() => this.entered.value.scenario.id);
  private readonly scenarioSearch = computed(() => this.entered.value.scenario.search);
  readonly scenario = computed(() => this.findScenario(this.scenarioId.value));
  readonly scenarioSuggestions = computed(() =>
    findScenarios(this.scenarios.value, this.scenarioSearch.value),
  );
  readonly priority = computed(() => Number(this.entered.value.priority) || this.scenario.value?.priority);

  /** The address that the form wrote by itself. A new place replaces it, but never one that a person typed. */
  private automaticAddress = "";
  private lastScenarioId = "";

  constructor(mapCentre: Readable<LonLat | null>) {
    this.placeBox = new PlaceBox(mapCentre);
    this.placeBox.suggestionChosen.on(({ place, typed }) =>
      this.takePlace(addressOf(place, this.takePhones(typed))),
    );
  }

  fill(values: CallValues): void {
    const { text, place } = values.location;
    batch(() => {
      this.entered.value = values;
      if (text !== this.placeBox.text.value || place !== this.placeBox.chosen.value)
        this.placeBox.show(text, place);
    });
    this.lastScenarioId = values.scenario.id;
    // An address that begins with the name of the place was made from it, or is about that place alone.
    this.automaticAddress = place && values.address.startsWith(place.name) ? values.address : "";
  }

  typePlace(text: string): void {
    this.clickTarget.value = null;
    this.placeBox.type(text);
    this.edited.emit("chosen");
  }

  typeScenario(search: string): void {
    this.edit({ scenario: { id: "", search } });
  }

  typeMeasure(name: "floors" | "height", text: string): void {
    this.change({ [name]: text });
    this.edited.emit("typed");
  }

  /** Sets a value that the recommendation does not depend on. */
  set(name: "address" | "callerName" | "callerPhone" | "priority", text: string): void {
    this.change({ [name]: text });
  }

  chooseScenario(id: string): void {
    const scenario = this.findScenario(id);
    const { facts, priority } = this.entered.value;
    const changes: Partial<CallValues> = { scenario: { id, search: "" } };
    // A field that the form no longer shows must not affect the recommendation.
    changes.facts = facts.filter((fact) => scenario?.facts.some((offered) => offered.fact === fact));
    if (scenario?.medical) changes.floors = changes.height = "";
    if (!scenario?.staged) changes.stages = [];
    if (Number(priority) === this.findScenario(this.lastScenarioId)?.priority) {
      changes.priority = String(scenario?.priority ?? "");
    }
    this.lastScenarioId = id;
    if (this.placeBox.chosen.value) this.clickTarget.value = scenario?.staged ? "stage" : null;
    this.edit(changes);
  }

  setFact(fact: string, holds: boolean): void {
    const others = this.entered.value.facts.filter((other) => other !== fact);
    this.edit({ facts: holds ? [...others, fact] : others });
  }

  addNeed(role: string): void {
    this.edit({ extraNeeds: [...this.entered.value.extraNeeds, `1 ${role}`] });
  }

  removeNeed(index: number): void {
    this.edit({ extraNeeds: this.entered.value.extraNeeds.filter((_, other) => other !== index) });
  }

  removeStage(index: number): void {
    this.edit({ stages: this.entered.value.stages.filter((_, other) => other !== index) });
  }

  toggleClickTarget(target: "place" | "stage"): void {
    this.clickTarget.value = this.clickTarget.value === target ? null : target;
  }

  takeMapClick(position: LonLat): void {
    if (this.clickTarget.value === "stage") {
      this.edit({ stages: [...this.entered.value.stages, position] });
    } else if (this.clickTarget.value === "place") {
      const place = placeAt([Number(position[0].toFixed(6)), Number(position[1].toFixed(6))], "clicked");
      // Words that were typed and not found are still what the caller said, so the crew gets them.
      const typed = this.placeBox.chosen.value ? "" : this.takePhones(this.placeBox.text.value);
      // A click that only refines an address must not take the house number out of it.
      const isCorrection =
        this.placeBox.chosen.value !== null && this.placeBox.chosen.value.kind !== "clicked";
      this.placeBox.show(place.name, place);
      if (isCorrection) this.automaticAddress = "";
      this.takePlace(typed.slice(0, maxAddressLength));
      void this.nameClickedPlace(place);
    }
  }

  private findScenario(id: string): Scenario | undefined {
    return this.scenarios.value.find(({ scenario }) => scenario === id);
  }

  /** Everybody sees the address, so phone numbers move to the caller's field. Returns the other words. */
  private takePhones(typed: string): string {
    const { callerPhone } = this.entered.value;
    const phones = (typed.match(phoneNumber) ?? []).filter(
      (phone) => !searchKey(callerPhone).includes(searchKey(phone)),
    );
    if (phones.length > 0) this.change({ callerPhone: [callerPhone, ...phones].filter(Boolean).join(" / ") });
    return typed.replace(phoneNumber, "").trim();
  }

  private takePlace(address: string): void {
    this.clickTarget.value = this.scenario.value?.staged ? "stage" : null;
    this.offerAddress(address);
    this.edited.emit("chosen");
  }

  private offerAddress(address: string): void {
    if (![this.automaticAddress, ""].includes(this.entered.value.address)) return;
    this.automaticAddress = address;
    this.change({ address });
  }

  /** The name lets the dispatcher read the place back to the caller. Without it the coordinates are enough. */
  private async nameClickedPlace(place: Place): Promise<void> {
    const street = await describePoint([place.lon, place.lat]).catch(() => null);
    if (!street || this.placeBox.chosen.value !== place) return;
    this.placeBox.show(street.name, { ...place, name: street.name, area: street.area });
    if (!this.entered.value.address) this.offerAddress(street.name);
  }

  private change(changes: Partial<CallValues>): void {
    this.entered.value = { ...this.entered.value, ...changes };
  }

  private edit(changes: Partial<CallValues>): void {
    this.change(changes);
    this.edited.emit("chosen");
  }
}
