import type { Desk } from "../desk";
import { IncidentReplay } from "./incident_replay";
import { ReportState } from "./report";
import { IncidentSearch } from "./search";

/** Past incidents. The panel shows the search, or else the replay of one incident. */
export class HistoryState {
  readonly search: IncidentSearch;
  readonly replay: IncidentReplay;
  /** The report is a dialog of its own, so it can be opened over any tool. */
  readonly report = new ReportState();

  constructor(private readonly desk: Desk) {
    this.search = new IncidentSearch(desk.map);
    this.replay = new IncidentReplay(desk);
  }

  /** `number` is empty for the search. */
  open(number: string): void {
    void this.search.search();
    if (number) this.showIncident(number);
    else this.showSearch();
  }

  close(): void {
    this.replay.close();
  }

  showIncident(number: string): void {
    // The ring around a selected unit marks where it is now, which would mislead in a replay.
    this.desk.select(null);
    void this.replay.open(number);
    this.desk.requestFocus("history-title");
  }

  showSearch(): void {
    this.replay.close();
    this.desk.requestFocus("history-words");
  }
}
