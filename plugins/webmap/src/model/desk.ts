import { preference } from "../core/preferences";
import { Cell, Signal } from "../core/signal";
import { Clock } from "./clock";
import type { Plan } from "./dispatch";
import type { AssetLayer, Feature, LonLat } from "./features";
import { Feed } from "./feed";
import { Fleet } from "./fleet";
import { noFilter } from "./filter";
import { Stream } from "./stream";
import type { Track } from "./track";

/** Something that can be chosen. "codes" holds the valid codes that nothing on the map has. */
export interface Subject {
  layer: "units" | AssetLayer | "codes";
  code: string;
}

/** A task that has a panel of its own. The code is a unit's, or an incident's; empty for a new incident. */
export interface Tool {
  name: "replay" | "place" | "dispatch";
  code: string;
}

/** A marker that is not a live unit: where one was, or where it is about to be put. */
export interface Ghost {
  position: LonLat;
  heading: number | null;
  label: string;
}

const layerSwitch = (layer: AssetLayer) => preference(layer, ["on", "off"], "on");

/** All that the panels and the map share. They know this, and not each other. */
export class Desk {
  readonly clock = new Clock();
  readonly stream = new Stream(this.clock);
  readonly fleet = new Fleet(this.stream, this.clock);
  readonly feed = new Feed(this.stream);

  readonly filter = new Cell(noFilter);
  readonly layers = {
    stations: layerSwitch("stations"),
    hydrants: layerSwitch("hydrants"),
    hospitals: layerSwitch("hospitals"),
    zones: layerSwitch("zones"),
    maritime: layerSwitch("maritime"),
  };

  readonly coverage = preference("coverage", ["off", "fire", "ems"], "off");

  /** The open ones. */
  readonly incidents = new Cell<Feature[]>([]);
  readonly plan = new Cell<Plan | null>(null);

  readonly selected = new Cell<Subject | null>(null);
  /** Where the selected thing is, for its ring. */
  readonly highlight = new Cell<LonLat | null>(null);
  readonly following = new Cell(false);
  readonly tool = new Cell<Tool | null>(null);
  readonly track = new Cell<Track | null>(null);
  readonly ghost = new Cell<Ghost | null>(null);

  /** Asks the map to bring these places into view. */
  readonly reveal = new Signal<LonLat[]>();
  /** A place that was clicked for the tool in use. */
  readonly pointed = new Signal<LonLat>();
  readonly mapCentre = new Cell<LonLat | null>(null);

  /** The tool in use clears its marks from the map before the next one sets its own. */
  take(tool: Tool): void {
    this.following.set(false);
    this.tool.set(null);
    this.tool.set(tool);
  }

  selectedCode(layer: Subject["layer"]): string | null {
    return this.selected.value?.layer === layer ? this.selected.value.code : null;
  }
}
