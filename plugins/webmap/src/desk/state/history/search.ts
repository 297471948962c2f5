import { batch, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import type { IncidentSummary } from "../../../shared/model/incident";
import { get } from "../../../shared/util/api";
import { LatestRequest } from "../../../shared/util/timing";
import { historyText } from "../../phrases/history";
import type { MapState } from "../map";

const nearRadiusM = "500";

interface Page {
  incidents: IncidentSummary[];
  next: string | null;
}

/** Finds incidents, with the newest first. The server reads the dates, so they may be Jalali and in any digits. */
export class IncidentSearch {
  /** Each field has the name of its parameter. */
  readonly fields = {
    q: signal(""),
    from: signal(""),
    to: signal(""),
    unit: signal(""),
    outcome: signal(""),
  };
  readonly isNearCentre = signal(false);
  /** It is null until the server has answered. */
  readonly found = signal<Page | null>(null);
  readonly isLoading = signal(false);
  readonly error = signal<Message | null>(null);
  private readonly requests = new LatestRequest();
  /** More results must belong to the search that was sent, whatever has been typed since. */
  private sentQuery: Record<string, string> = {};

  constructor(private readonly map: MapState) {}

  search(): Promise<void> {
    const typed = Object.entries(this.fields).map(([name, text]) => [name, text.value.trim()] as const);
    const centre = this.isNearCentre.value ? this.map.centre.value : null;
    const filters = {
      ...Object.fromEntries(typed.filter(([, text]) => text)),
      ...(centre && { near: `${centre[1]},${centre[0]}`, radius_m: nearRadiusM }),
    };
    // With no filter, the open incidents would fill the list, and the queue shows those already.
    this.sentQuery = { ...filters, state: Object.keys(filters).length > 0 ? "all" : "closed" };
    this.found.value = null;
    return this.load(this.sentQuery, []);
  }

  async loadMore(): Promise<void> {
    const found = this.found.value;
    if (found?.next) await this.load({ ...this.sentQuery, after: found.next }, found.incidents);
  }

  private async load(query: Record<string, string>, earlier: IncidentSummary[]): Promise<void> {
    const isLatest = this.requests.start();
    batch(() => {
      this.isLoading.value = true;
      this.error.value = null;
    });
    try {
      const { incidents, next } = await get<Page>("/api/v1/search/incidents", query);
      if (isLatest()) this.found.value = { incidents: [...earlier, ...incidents], next };
    } catch (failure) {
      if (isLatest()) this.error.value = () => historyText("not_loaded", describeFailure(failure));
    }
    if (isLatest()) this.isLoading.value = false;
  }
}
