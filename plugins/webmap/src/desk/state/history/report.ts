import { batch, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import type { Feature } from "../../../shared/model/features";
import { loadLines } from "../../../shared/model/track";
import { LatestRequest } from "../../../shared/util/timing";
import { historyText } from "../../phrases/history";
import { fetchRecord, type IncidentRecord } from "./record";

/** On paper, a line that is this far from its fixes looks the same. */
const toleranceM = 5;

export interface ReportContent {
  record: IncidentRecord;
  /** The lines that each of the record's units drove. */
  tracks: Feature[][];
}

export interface MapPicture {
  url: string;
  scaleText: string;
  /** The length of the scale bar, as a share of the picture's width. */
  scaleShare: number;
}

/** The printed report of one incident. The map's code draws `picture` when it sees new `content`. */
export class ReportState {
  /** It is empty while the report is closed. */
  readonly number = signal("");
  readonly content = signal<ReportContent | null>(null);
  readonly picture = signal<MapPicture | "drawing" | "failed">("drawing");
  readonly error = signal<Message | null>(null);
  private readonly requests = new LatestRequest();

  /** A report with missing tracks would look complete on paper, so any failure gives no report at all. */
  async open(number: string): Promise<void> {
    this.reset(number);
    const isLatest = this.requests.start();
    try {
      const record = await fetchRecord(number);
      const tracks = [];
      for (const { code, dispatched, clear, replay } of record.units) {
        if (!isLatest()) return;
        tracks.push(await loadLines(code, dispatched ?? replay.from, clear ?? replay.to, toleranceM));
      }
      if (isLatest()) this.content.value = { record, tracks };
    } catch (failure) {
      if (isLatest()) this.error.value = () => historyText("not_loaded", describeFailure(failure));
    }
  }

  close(): void {
    this.reset("");
  }

  private reset(number: string): void {
    this.requests.cancel();
    batch(() => {
      this.number.value = number;
      this.content.value = null;
      this.picture.value = "drawing";
      this.error.value = null;
    });
  }
}
