import { signal } from "@preact/signals-core";
import type { Clock } from "../../shared/model/clock";
import type { Feature, Properties } from "../../shared/model/features";
import { fetchScenarios, type Scenario } from "../../shared/model/incident";
import { get } from "../../shared/util/api";
import { language } from "../../shared/util/preferences";
import { LatestRequest } from "../../shared/util/timing";

const dayMs = 86_400_000;

interface ReportQuery {
  groupBy: "station" | "scenario" | "month";
  days: number;
}

export interface Report {
  groupBy: ReportQuery["groupBy"];
  rows: Properties[];
  scenarios: Scenario[];
}

/** The report of response times. */
export class ResponseTimesState {
  readonly isOpen = signal(false);
  readonly query = signal<ReportQuery>({ groupBy: "station", days: 365 });
  readonly result = signal<Report | { failure: unknown } | null>(null);
  private readonly requests = new LatestRequest();

  constructor(private readonly clock: Clock) {}

  open(): void {
    this.isOpen.value = true;
    void this.load();
  }

  close(): void {
    this.isOpen.value = false;
  }

  changeQuery(changes: Partial<ReportQuery>): void {
    this.query.value = { ...this.query.value, ...changes };
    void this.load();
  }

  private async load(): Promise<void> {
    const isLatest = this.requests.start();
    const { groupBy, days } = this.query.value;
    const parameters = {
      by: groupBy,
      from: new Date(this.clock.now() - days * dayMs).toISOString(),
      calendar: language.value === "fa" ? "jalali" : "gregorian",
    };
    try {
      const [{ features }, scenarios] = await Promise.all([
        get<{ features: Feature[] }>("/api/v1/reports/responses", parameters),
        fetchScenarios(),
      ]);
      if (isLatest()) this.result.value = { groupBy, rows: features.map((row) => row.properties), scenarios };
    } catch (failure) {
      if (isLatest()) this.result.value = { failure };
    }
  }
}
