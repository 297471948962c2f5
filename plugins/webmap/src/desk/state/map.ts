import { signal } from "@preact/signals-core";
import type { ItemRef, LonLat } from "../../shared/model/features";
import { Emitter } from "../../shared/util/emitter";

/** A marker that is not a live unit. It shows where a unit was, or where it is about to be placed. */
export interface PreviewMarker {
  position: LonLat;
  heading: number | null;
  label: string;
}

export interface ClickedMarker {
  item: ItemRef;
  name: string;
  symbol: string;
}

/** What the panels know about the map and can ask of it. It does not depend on MapLibre. */
export class MapState {
  readonly centre = signal<LonLat | null>(null);
  readonly attribution = signal("");
  readonly lacksWebGl = signal(false);
  readonly hasTooManyHydrants = signal(false);
  readonly isLegendOpen = signal(false);
  /** While this is true, the map keeps the selected unit in its centre. */
  readonly isFollowing = signal(false);
  /** The markers that lie on each other at a clicked position. The user chooses one of them. */
  readonly chooser = signal<{ position: LonLat; markers: ClickedMarker[] } | null>(null);

  readonly viewRequested = new Emitter<LonLat[]>();
  readonly zoomRequested = new Emitter<"in" | "out" | "all">();

  bringIntoView(positions: LonLat[]): void {
    this.viewRequested.emit(positions);
  }

  zoom(direction: "in" | "out" | "all"): void {
    if (direction === "all") this.isFollowing.value = false;
    this.zoomRequested.emit(direction);
  }
}
