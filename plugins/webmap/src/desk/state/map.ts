import { computed, signal } from "@preact/signals-core";
import type { ItemRef, LonLat } from "../../shared/model/features";
import { Emitter } from "../../shared/util/emitter";
import { Preference } from "../../shared/util/preferences";
import { mapText } from "../phrases/map";

/** A marker that is not a live unit. It shows where a unit was, or where it is about to be placed. */
export interface PreviewMarker {
  position: LonLat;
  heading: number | null;
  label: string;
}

/** Units and incidents change while the chooser is open, so only their codes are kept. */
export type ClickedMarker =
  | { layer: "units"; code: string }
  | { layer: "incidents"; code: string }
  | { layer: Exclude<ItemRef["layer"], "units"> | "closures"; code: string; name: string; symbol: string };

/** What the panels know about the map and can ask of it. It does not depend on MapLibre. */
export class MapState {
  readonly centre = signal<LonLat | null>(null);
  readonly zoomLevel = signal(0);
  readonly attribution = signal("");
  /** The attribution in the page's language, if it is the usual one. */
  readonly credit = computed(() =>
    this.attribution.value.replace("© OpenStreetMap contributors", mapText("osm_credit")),
  );
  readonly lacksWebGl = signal(false);
  readonly hasTooManyHydrants = signal(false);
  readonly isLegendOpen = signal(false);
  readonly typeSize = new Preference("type", ["normal", "large"], "normal");
  /** While this is true, the map keeps the selected unit in its centre. */
  readonly isFollowing = signal(false);
  /**
   * The markers that lie on each other at a click. The user chooses one of them. `x` and `y` give the click as
   * shares of the map's width and height.
   */
  readonly chooser = signal<{ x: number; y: number; markers: ClickedMarker[] } | null>(null);

  readonly viewRequested = new Emitter<LonLat[]>();
  readonly zoomRequested = new Emitter<"in" | "out" | "all">();

  constructor() {
    // A wall is set up once through its address, and must come back the same from a plain link or a sign-in.
    this.typeSize.remember();
  }

  bringIntoView(positions: LonLat[]): void {
    this.chooser.value = null;
    this.viewRequested.emit(positions);
  }

  zoom(direction: "in" | "out" | "all"): void {
    if (direction === "all") this.isFollowing.value = false;
    this.chooser.value = null;
    this.zoomRequested.emit(direction);
  }

  /** Closes the chooser and the legend. Returns false if neither was open. */
  closePopups(): boolean {
    const wasOpen = this.chooser.value !== null || this.isLegendOpen.value;
    this.chooser.value = null;
    this.isLegendOpen.value = false;
    return wasOpen;
  }
}
