import { batch, computed, signal } from "@preact/signals-core";
import type { Geometry } from "geojson";
import type { Message } from "../../../shared/i18n/translate";
import type { LonLat } from "../../../shared/model/features";
import { distanceM, middleOf } from "../../../shared/model/geometry";
import { findPlaces } from "../../../shared/model/places";
import { isolate } from "../../../shared/util/text";
import { LatestRequest } from "../../../shared/util/timing";
import { closureText } from "../../phrases/closures";
import type { MapState } from "../map";

export const closureShapes = ["street", "stretch", "area"] as const;
export type ClosureShape = (typeof closureShapes)[number];

/** The server closes the roads within 15 m of a line. Below this zoom, a click is not as exact as that. */
const drawingZoom = 15;
const aroundCrossingM = 100;
const leastRadiusM = 5;
const typingPauseMs = 200;

/** The form cannot be sent as it is. */
export class DraftError extends Error {
  constructor(readonly describe: Message) {
    super(describe());
  }
}

/** The closure that is being entered. It is kept when its panel is closed, so an urgent call does not lose it. */
export class ClosureDraft {
  readonly shape = signal<ClosureShape>("street");
  readonly street = signal("");
  readonly streetNames = signal<string[]>([]);
  readonly firstCrossing = signal("");
  readonly secondCrossing = signal("");
  readonly points = signal<LonLat[]>([]);
  readonly reason = signal("");
  readonly from = signal("");
  readonly to = signal("");

  readonly needsZoom = computed(
    () => this.shape.value === "stretch" && this.map.zoomLevel.value < drawingZoom,
  );

  /** The line or the area through the points. It is null while there are too few of them. */
  readonly drawing = computed((): Geometry | null => {
    const points = this.points.value;
    if (this.shape.value === "area" && points.length > 2) {
      return { type: "Polygon", coordinates: [[...points, ...points.slice(0, 1)]] };
    }
    return points.length > 1 ? { type: "LineString", coordinates: points } : null;
  });

  private readonly suggestions = new LatestRequest();

  constructor(private readonly map: MapState) {}

  chooseShape(shape: ClosureShape): void {
    if (shape === this.shape.value) return;
    batch(() => {
      this.shape.value = shape;
      this.points.value = [];
    });
  }

  addPoint(position: LonLat): void {
    const points = this.points.value;
    const last = points.at(-1);
    if (this.needsZoom.value) this.map.bringIntoView([position]);
    // A double click would give the same corner twice.
    else if (!last || distanceM(last, position) > 1) this.points.value = [...points, position];
  }

  removeLastPoint(): void {
    this.points.value = this.points.value.slice(0, -1);
  }

  async typeStreet(text: string): Promise<void> {
    this.street.value = text;
    this.streetNames.value = [];
    const isLatest = this.suggestions.start();
    await new Promise((resume) => setTimeout(resume, typingPauseMs));
    if (!isLatest() || text.trim().length < 2) return;
    // A name can be sent without a suggestion, so a failure here needs no message.
    const found = await findPlaces(text, this.map.centre.value).catch(() => null);
    const names = found?.places.filter(({ kind }) => kind === "street").map(({ name }) => name);
    if (isLatest()) this.streetNames.value = [...new Set(names)];
  }

  clear(): void {
    this.suggestions.cancel();
    batch(() => {
      const texts = [this.street, this.firstCrossing, this.secondCrossing, this.reason, this.from, this.to];
      for (const text of texts) text.value = "";
      this.shape.value = "street";
      this.points.value = [];
      this.streetNames.value = [];
    });
  }

  /** Returns the members of a request that say what to close. Throws a DraftError if something is missing. */
  async place(): Promise<object> {
    if (this.shape.value === "street") return this.namedStreet();
    const geometry = this.drawing.value;
    const [first] = this.points.value;
    if (this.shape.value === "area" && geometry?.type !== "Polygon") {
      throw new DraftError(() => closureText("need_corners"));
    }
    if (!first) throw new DraftError(() => closureText("need_point"));
    return geometry ? { geometry } : { lon: first[0], lat: first[1] };
  }

  /** The part between two crossings is the part inside the circle that has them at its two ends. */
  private async namedStreet(): Promise<object> {
    const street = this.street.value.trim();
    if (!street) throw new DraftError(() => closureText("need_street"));
    const names = [this.firstCrossing.value.trim(), this.secondCrossing.value.trim()].filter(Boolean);
    const crossings = await Promise.all(names.map((name) => this.findCrossing(street, name)));
    const [first, second] = crossings;
    if (!first) return { street };
    const [lon, lat] = middleOf(crossings);
    const halfM = second ? distanceM(first, second) / 2 : 0;
    return { street, lon, lat, radius_m: halfM < leastRadiusM ? aroundCrossingM : Math.round(halfM) };
  }

  /** The search also offers its best guess for streets that do not meet. A guess must not close a road. */
  private async findCrossing(street: string, other: string): Promise<LonLat> {
    const { places } = await findPlaces(`${street} تقاطع ${other}`, this.map.centre.value);
    const crossing = places.find(({ kind, unmatched = [] }) => kind === "junction" && unmatched.length === 0);
    if (!crossing) throw new DraftError(() => closureText("no_crossing", isolate(street), isolate(other)));
    return [crossing.lon, crossing.lat];
  }
}
