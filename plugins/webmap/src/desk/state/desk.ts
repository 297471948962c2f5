import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message, translate } from "../../shared/i18n/translate";
import { Clock } from "../../shared/model/clock";
import { EventFeed } from "../../shared/model/event_feed";
import {
  type AssetLayer,
  type Feature,
  fetchLayer,
  type ItemRef,
  type LonLat,
  pointOf,
  textOf,
} from "../../shared/model/features";
import { Fleet } from "../../shared/model/fleet";
import { LayerLoader } from "../../shared/model/layer_loader";
import { Session } from "../../shared/model/session";
import { Stream } from "../../shared/model/stream";
import { Preference } from "../../shared/util/preferences";
import { Drafts } from "./call/drafts";
import { ClosuresState } from "./closures/closures";
import { DetailsState } from "./details";
import { DispatchState } from "./dispatch";
import { FalseAlarmState } from "./false_alarm";
import { HistoryState } from "./history/history";
import { type ClickedMarker, MapState } from "./map";
import { PlacementState } from "./placement";
import { ReplayState } from "./replay";
import { ResponseTimesState } from "./response_times";
import { SearchState } from "./search";
import { Feedback } from "./shift/feedback";
import { HospitalsState } from "./shift/hospitals";
import { QueueState } from "./shift/queue";
import { StatusEntry } from "./shift/status_entry";
import { UnitListState } from "./shift/unit_list";

/** A task that has a panel of its own. Only one tool is open at a time. */
export type ToolName = "replay" | "place" | "dispatch" | "closures" | "history";

/** The controls to which the state can move the keyboard's focus. Each name is the id of an element. */
export type FocusTarget =
  | `start-${ToolName}`
  | "call-place"
  | "call-scenario"
  | "dispatch-code"
  | "dispatch-end"
  | "close-cancel"
  | "closures-title"
  | "closure-street"
  | "closure-reason"
  | "history-title"
  | "history-words"
  | "replay-from"
  | "place-lat"
  | "place-confirm";

/** The subject of these alerts is the number of an incident, if they have one. */
const incidentAlertKinds = [
  "no_answer",
  "not_set_out",
  "long_on_scene",
  "long_at_hospital",
  "call_waiting",
  "unit_needed",
  "destination_full",
  "turned_back",
];

const switchedOn = (name: string) => new Preference(name, ["on", "off"], "on");

/** The whole state of the dispatcher's page. The panels and the map both show it, and do not know each other. */
export class Desk {
  readonly clock = new Clock();
  readonly stream = new Stream(this.clock);
  readonly session = new Session(this.stream, this.clock);
  readonly loader = new LayerLoader(this.stream);
  readonly fleet = new Fleet(this.stream, this.clock);
  readonly events = new EventFeed(this.stream);
  readonly openIncidents = signal<Feature[]>([]);
  /** Until the server has said who is signed in, the page is drawn as for a dispatcher. */
  readonly canDispatch = computed(() =>
    ["dispatcher", "administrator"].includes(this.session.user.value?.role ?? "dispatcher"),
  );
  readonly feedback = new Feedback();
  readonly drafts = new Drafts();

  readonly layers: Record<AssetLayer, Preference<"on" | "off">> = {
    stations: switchedOn("stations"),
    hydrants: switchedOn("hydrants"),
    hospitals: switchedOn("hospitals"),
    zones: switchedOn("zones"),
    maritime: switchedOn("maritime"),
  };
  readonly coverage = new Preference("coverage", ["off", "fire", "ems"], "off");

  readonly selected = signal<ItemRef | null>(null);
  readonly selectedUnitCode = computed(() =>
    this.selected.value?.layer === "units" ? this.selected.value.code : null,
  );
  readonly tool = signal<ToolName | null>(null);
  /** It is true while a tool takes the place of the board. */
  readonly isBoardReplaced = computed(() =>
    ["dispatch", "closures", "history"].includes(this.tool.value ?? ""),
  );
  /** Each request is a new object, so that the same control can be asked for twice in a row. */
  readonly focusRequest = signal<{ target: FocusTarget } | null>(null);
  readonly acknowledgeError = signal<Message | null>(null);

  // These use the members above while they are constructed, so they must come last.
  readonly map = new MapState();
  readonly unitList: UnitListState = new UnitListState(this.fleet, this.loader);
  readonly queue: QueueState = new QueueState(this);
  readonly statusEntry: StatusEntry = new StatusEntry(this);
  readonly hospitals: HospitalsState = new HospitalsState(this);
  readonly details: DetailsState = new DetailsState(this);
  readonly search: SearchState = new SearchState(this);
  readonly dispatch: DispatchState = new DispatchState(this);
  readonly replay: ReplayState = new ReplayState(this);
  readonly placement: PlacementState = new PlacementState(this);
  readonly closures: ClosuresState = new ClosuresState(this);
  readonly history: HistoryState = new HistoryState(this);
  readonly falseAlarm = new FalseAlarmState(this.events);
  readonly responseTimes = new ResponseTimesState(this.clock);

  private readonly tools = {
    dispatch: this.dispatch,
    replay: this.replay,
    place: this.placement,
    closures: this.closures,
    history: this.history,
  };

  /** Connects to the server. Opens the incident that a link names, or else the call that was open before a reload. */
  start(): void {
    this.loader.keepLoaded(
      "incidents",
      () => fetchLayer("incidents", { state: "open" }),
      (incidents) => (this.openIncidents.value = incidents),
    );
    this.clock.start();
    this.stream.open();
    void this.session.load();
    const linked = /^\d+$/.exec(new URLSearchParams(location.search).get("incident") ?? "");
    const wanted = linked?.[0] ?? this.drafts.openKey;
    if (wanted) this.openTool("dispatch", wanted);
  }

  /** Selects an item, or nothing, and brings the given positions into view. */
  select(item: ItemRef | null, positions: LonLat[] = []): void {
    batch(() => {
      this.selected.value = item;
      this.map.isFollowing.value = false;
      this.map.chooser.value = null;
    });
    if (positions.length > 0) this.map.bringIntoView(positions);
  }

  /** Opens what was clicked on the map. */
  openMarker({ layer, code }: ClickedMarker): void {
    if (layer === "incidents") this.openTool("dispatch", code);
    else if (layer === "closures") this.openTool("closures", code);
    else this.select({ layer, code });
  }

  selectUnit(code: string): void {
    const position = this.fleet.units.get(code)?.position;
    this.select({ layer: "units", code }, position ? [position] : []);
  }

  /**
   * Shows the unit that an event is about. If the unit has no position, shows where the event happened. An alert
   * about an incident opens the incident, because that is where it can be dealt with.
   */
  showEvent(event: Feature): void {
    const subject = textOf(event.properties.subject);
    if (incidentAlertKinds.includes(textOf(event.properties.kind)) && /^\d+$/.test(subject)) {
      this.openTool("dispatch", subject);
      return;
    }
    const unit = this.fleet.units.get(textOf(event.properties.code));
    if (unit) this.select({ layer: "units", code: unit.code });
    const position = unit?.position ?? pointOf(event);
    if (position) this.map.bringIntoView([position]);
  }

  async acknowledge(event: Feature): Promise<void> {
    this.acknowledgeError.value = null;
    try {
      await this.events.acknowledge(event);
    } catch (failure) {
      this.acknowledgeError.value = () => translate("not_acknowledged", describeFailure(failure));
    }
  }

  /** `code` is a unit's code or an incident's number. It is empty for a new incident. */
  openTool(name: ToolName, code: string): void {
    batch(() => {
      this.closeTool();
      this.map.isFollowing.value = false;
      this.map.chooser.value = null;
      this.tool.value = name;
      this.tools[name].open(code);
    });
  }

  /** Closes the open tool, and gives the focus back to the button that opens it. */
  closeTool(): void {
    const name = this.tool.value;
    if (!name) return;
    batch(() => {
      this.tool.value = null;
      this.tools[name].close();
      this.requestFocus(`start-${name}`);
    });
  }

  /** Starts a new call at a position. A call that is being entered takes the position only if it waits for one. */
  startCallAt(position: LonLat): void {
    if (!this.canDispatch.value) return;
    if (this.tool.value !== "dispatch" || this.dispatch.number.value !== null) this.openTool("dispatch", "");
    this.givePositionToTool(position);
  }

  /** Gives a position that was clicked to the open tool. Returns false if no open tool takes positions. */
  givePositionToTool(position: LonLat): boolean {
    const name = this.tool.value;
    if (name === "dispatch") return this.dispatch.takeMapClick(position);
    if (name === "closures") return this.closures.takeMapClick(position);
    if (name !== "place") return false;
    this.tools[name].takeMapClick(position);
    return true;
  }

  requestFocus(target: FocusTarget): void {
    this.focusRequest.value = { target };
  }
}
