import { batch, computed, signal } from "@preact/signals-core";
import type { LonLat } from "../../shared/model/features";
import type { Incident, Scenario } from "../../shared/model/incident";
import { formatPosition, parsePosition } from "../../shared/model/position";
import { Emitter } from "../../shared/util/emitter";
import { splitList } from "../../shared/util/text";

const floorsPrefix = "floors=";

/** The fields of an incident, with the names and in the form that the server takes. */
export type IncidentFields = Record<string, string>;

/** The part of the dispatch panel that says what has happened, and where. */
export class CallForm {
  /** Reports an edit that affects the recommendation. After "typed", more keys are likely to follow. */
  readonly edited = new Emitter<"typed" | "chosen">();
  readonly scenarios = signal<Scenario[]>([]);

  readonly placeText = signal("");
  readonly scenarioId = signal("");
  readonly floors = signal("");
  readonly facts = signal<readonly string[]>([]);
  /** The needs that the dispatcher has added to those of the scenario, such as "1 ambulance". */
  readonly extraNeeds = signal<readonly string[]>([]);
  readonly stages = signal<readonly LonLat[]>([]);
  readonly address = signal("");
  readonly note = signal("");
  /** Says what the next click on the map sets. */
  readonly clickTarget = signal<"place" | "stage" | null>(null);

  readonly place = computed(() => parsePosition(this.placeText.value));
  readonly scenario = computed(() =>
    this.scenarios.value.find(({ scenario }) => scenario === this.scenarioId.value),
  );

  /** The fields that a recommendation depends on. It is null until there is a place and a scenario. */
  readonly call = computed((): IncidentFields | null => {
    const place = this.place.value;
    if (!place || !this.scenarioId.value) return null;
    const floors = this.floors.value.trim();
    return {
      scenario: this.scenarioId.value,
      lat: String(place[1]),
      lon: String(place[0]),
      facts: [...this.facts.value, ...(floors ? [floorsPrefix + floors] : [])].join(),
      extra: this.extraNeeds.value.join("; "),
      stages: this.stages.value.map(([lon, lat]) => `${lat},${lon}`).join(";"),
    };
  });

  readonly fields = computed((): IncidentFields => ({
    ...this.call.value,
    address: this.address.value,
    note: this.note.value,
  }));

  /** Fills the form from a stored incident. Null empties it. */
  fill(incident: Incident | null): void {
    const facts = splitList(incident?.facts ?? "", ",");
    const isFloors = (fact: string) => fact.startsWith(floorsPrefix);
    batch(() => {
      this.placeText.value = incident ? `${incident.lat}, ${incident.lon}` : "";
      this.scenarioId.value = incident?.scenario ?? "";
      this.floors.value = facts.find(isFloors)?.slice(floorsPrefix.length) ?? "";
      this.facts.value = facts.filter((fact) => !isFloors(fact));
      this.extraNeeds.value = splitList(incident?.extra ?? "", ";");
      this.stages.value = splitList(incident?.stages ?? "", ";")
        .map(parsePosition)
        .filter((stage) => stage !== null);
      this.address.value = incident?.address ?? "";
      this.note.value = incident?.note ?? "";
      this.clickTarget.value = incident ? null : "place";
    });
  }

  type(field: "placeText" | "floors", text: string): void {
    this[field].value = text;
    this.edited.emit("typed");
  }

  chooseScenario(id: string): void {
    this.edit(() => {
      this.scenarioId.value = id;
      const scenario = this.scenario.value;
      // A field that the form no longer shows must not affect the recommendation.
      this.facts.value = this.facts.value.filter(
        (fact) => fact.includes("=") || scenario?.facts.some((offered) => offered.fact === fact),
      );
      if (scenario?.medical) this.floors.value = "";
      if (!scenario?.staged) this.stages.value = [];

      if (!this.place.value) return;
      if (scenario?.staged) this.clickTarget.value = "stage";
      else if (this.clickTarget.value === "stage") this.clickTarget.value = null;
    });
  }

  setFact(fact: string, holds: boolean): void {
    const others = this.facts.value.filter((other) => other !== fact);
    this.edit(() => (this.facts.value = holds ? [...others, fact] : others));
  }

  addNeed(role: string): void {
    this.edit(() => (this.extraNeeds.value = [...this.extraNeeds.value, `1 ${role}`]));
  }

  removeNeed(index: number): void {
    this.edit(() => (this.extraNeeds.value = this.extraNeeds.value.filter((_, other) => other !== index)));
  }

  removeStage(index: number): void {
    this.edit(() => (this.stages.value = this.stages.value.filter((_, other) => other !== index)));
  }

  toggleClickTarget(target: "place" | "stage"): void {
    this.clickTarget.value = this.clickTarget.value === target ? null : target;
  }

  takeMapClick(position: LonLat): void {
    if (this.clickTarget.value === "stage") {
      this.edit(() => (this.stages.value = [...this.stages.value, position]));
    } else if (this.clickTarget.value === "place") {
      this.edit(() => (this.placeText.value = formatPosition(position, 6)));
    }
  }

  private edit(change: () => void): void {
    batch(change);
    this.edited.emit("chosen");
  }
}
