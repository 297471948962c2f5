import { signal } from "@preact/signals-core";
import { formatDate } from "../../shared/i18n/format";
import { getFile } from "../../shared/util/api";
import { language } from "../../shared/util/preferences";

const usualPeriodMs = 30 * 86_400_000;
const levels = ["province", "municipality", "region", "zone"] as const;

/** The groups that each report offers, with its default first. A plain list has none. */
export const reportGroups = {
  responses: ["station", ...levels, "scenario", "month", "all"],
  summary: ["unit", "station", ...levels, "day", "all"],
  trips: [],
  stops: [],
  hydrants: ["municipality", "province", "all"],
  overdue: [],
  inspections: [],
} as const;

export type ReportName = keyof typeof reportGroups;
export type ReportGroup = (typeof reportGroups)[ReportName][number];

interface ReportFields {
  report: ReportName;
  by: ReportGroup | "";
  code: string;
  from: string;
  to: string;
  isPersian: boolean;
}

/** These two describe the hydrants as they are now. */
export const hasPeriod = (report: ReportName): boolean => report !== "hydrants" && report !== "overdue";

/** The form with which a report is downloaded as a spreadsheet. */
export class ReportDownloadState {
  readonly isOpen = signal(false);
  readonly isBusy = signal(false);
  readonly failure = signal<unknown>(null);
  readonly fields = signal<ReportFields>({
    report: "responses",
    by: "station",
    code: "",
    from: "",
    to: "",
    isPersian: true,
  });

  open(now: number): void {
    const isPersian = language.value === "fa";
    this.change({ from: formatDate(now - usualPeriodMs), to: formatDate(now), isPersian });
    this.isOpen.value = true;
  }

  change(changes: Partial<ReportFields>): void {
    this.fields.value = { ...this.fields.value, ...changes };
    this.failure.value = null;
  }

  chooseReport(report: ReportName): void {
    this.change({ report, by: reportGroups[report][0] ?? "" });
  }

  /** Returns null if the server gave no file. `failure` then says why. */
  async fetchFile(format: "xlsx" | "csv"): Promise<{ name: string; content: Blob } | null> {
    const { report, by, code, from, to, isPersian } = this.fields.value;
    const period: Record<string, string> = hasPeriod(report) ? { from, to } : {};
    const calendar = isPersian ? "jalali" : "gregorian";
    const query: Record<string, string> = {
      format,
      by,
      code: code.replaceAll("،", ","),
      ...period,
      calendar,
      persian: String(isPersian),
    };
    const given = Object.entries(query).filter(([, value]) => value.trim() !== "");
    this.isBusy.value = true;
    this.failure.value = null;
    try {
      const content = await getFile(`/api/v1/reports/${report}`, Object.fromEntries(given));
      return { name: `${report}.${format}`, content };
    } catch (failure) {
      this.failure.value = failure;
      return null;
    } finally {
      this.isBusy.value = false;
    }
  }
}
