import { batch, computed, signal } from "@preact/signals-core";
import { formatNumber } from "../../shared/i18n/format";
import { type Bilingual, describeFailure, type Message } from "../../shared/i18n/translate";
import type { Feature } from "../../shared/model/features";
import { ApiError, get } from "../../shared/util/api";
import { say } from "../i18n/phrases";
import type { Bounds } from "./map_view";
import { DetailedError, type Uploader, uploadFile } from "./requests";
import { Remote } from "./task";

export interface Column {
  heading: string;
  field: string | null;
  unit: string | null;
  extra: boolean;
}

/** How the server understood the file. A refusal has these members too. */
export interface Reading {
  columns: Column[];
  crs: string | null;
  sheet: string | null;
  sheets: string[];
}

export interface Report extends Reading {
  layer: string;
  imported: boolean;
  digest: string;
  counts: Record<string, number>;
  warnings: Bilingual<"text">[];
  row_word: string;
  bad_count: number;
  bad: ({ row: number } & Bilingual<"reason">)[];
  preview: { count: number; bbox?: Bounds; features: Feature[] };
}

/** A class of hydrant or vehicle, which is part of its code. */
export interface CodeClass extends Bilingual<"name"> {
  digits: string;
  special_wrench?: boolean;
}

interface Limits {
  most_bytes: number;
  layers: { name: string; fields: string[]; classes: CodeClass[] }[];
}

const noChoices = { sheet: "", crs: "", encoding: "", assign_codes: "", class: "" };
export type Choice = keyof typeof noChoices;

export const megabytes = (bytes: number): string => formatNumber(bytes / 2 ** 20);

/** Takes a file from its choice, through its previews, to its import. */
export class ImportForm {
  readonly limits = new Remote<Limits>();
  readonly layer = signal("stations");
  readonly file = signal<File | null>(null);
  readonly choices = signal(noChoices);
  /** The user's own choice of a heading for some fields. An empty heading means that no column is that field. */
  readonly columnMap = signal<Record<string, string>>({});
  readonly skipsBad = signal(false);
  readonly stage = signal<"idle" | "previewing" | "importing">("idle");
  readonly sentShare = signal(0);
  readonly reading = signal<Reading | null>(null);
  readonly report = signal<Report | null>(null);
  readonly failure = signal<Message | null>(null);
  /** The query of the preview that is shown. It is null if there is none that may be imported. */
  private readonly previewedQuery = signal<string | null>(null);
  private running = new AbortController();
  private runningQuery = "";

  private readonly offer = computed(() =>
    this.limits.data.value?.layers.find(({ name }) => name === this.layer.value),
  );
  readonly fields = computed(() => this.offer.value?.fields ?? []);
  readonly classes = computed(() => this.offer.value?.classes ?? []);

  /** True if the preview that is shown was made with the choices as they are now. */
  readonly isPreviewCurrent = computed(() => this.previewedQuery.value === this.query().toString());

  readonly canImport = computed(() => {
    const report = this.report.value;
    if (!report || !this.isPreviewCurrent.value || this.stage.value !== "idle") return false;
    const hasGoodRows = Object.values(report.counts).some((count) => count > 0);
    return hasGoodRows && (report.bad_count === 0 || this.skipsBad.value);
  });

  constructor(private readonly upload: Uploader = uploadFile) {}

  loadLimits(): Promise<void> {
    return this.limits.load(() => get<Limits>("/api/v1/imports"));
  }

  /** One extract gives the roads, the basemap and the hospitals, so it stays chosen. Any other file is dropped. */
  chooseLayer(layer: string): void {
    if (layer === this.layer.value || this.stage.value === "importing") return;
    const file = this.file.value;
    const keepsFile =
      file && /\.(osm|pbf)$/i.test(file.name) && ["roads", "basemap", "hospitals"].includes(layer);
    this.layer.value = layer;
    this.chooseFile(keepsFile ? file : null);
  }

  /** A file with the name of the last one is taken for its mended copy, so the choices stay. */
  chooseFile(file: File | null): void {
    if (this.stage.value === "importing") return;
    this.running.abort();
    batch(() => {
      if (file?.name !== this.file.value?.name || /\.(osm|pbf)$/i.test(file?.name ?? "")) {
        this.choices.value = noChoices;
        this.columnMap.value = {};
      }
      this.file.value = file;
      this.skipsBad.value = false;
      this.stage.value = "idle";
      this.reading.value = null;
      this.report.value = null;
      this.failure.value = null;
      this.previewedQuery.value = null;
    });
    void this.preview();
  }

  choose(name: Choice, value: string): void {
    this.choices.value = { ...this.choices.value, [name]: value };
    // Another sheet has other headings.
    if (name === "sheet") this.columnMap.value = {};
  }

  /** Returns the field that a column is shown as, or empty text. */
  fieldOf({ heading, field }: Column): string {
    const map = this.columnMap.value;
    const chosen = Object.keys(map).find((name) => map[name] === heading);
    return chosen ?? (field === null || field in map ? "" : field);
  }

  /** Makes the column that field, or no field at all if `field` is empty. */
  chooseField(column: Column, field: string): void {
    const map = { ...this.columnMap.value };
    const before = this.fieldOf(column);
    if (before) map[before] = "";
    if (field) map[field] = column.heading;
    this.columnMap.value = map;
    void this.preview();
  }

  resetColumns(): void {
    this.columnMap.value = {};
    void this.preview();
  }

  async preview(): Promise<void> {
    const file = this.file.value;
    const query = this.query().toString();
    const isRunning = this.stage.value === "previewing" && this.runningQuery === query;
    if (!file || isRunning || this.stage.value === "importing") return;
    const mostBytes = this.limits.data.value?.most_bytes ?? Infinity;
    if (file.size > mostBytes) {
      this.failure.value = () => say("too_large", megabytes(file.size), megabytes(mostBytes));
      return;
    }
    this.runningQuery = query;
    // The user agrees to skip the bad rows of one preview, and the next may have others.
    this.skipsBad.value = false;
    if (await this.send(file, "previewing", { dry_run: "true" })) this.previewedQuery.value = query;
  }

  async import(): Promise<void> {
    const [file, report] = [this.file.value, this.report.value];
    if (!file || !report || !this.canImport.value) return;
    await this.send(file, "importing", { expect: report.digest, skip_bad: String(this.skipsBad.value) });
  }

  private query(): URLSearchParams {
    const query = new URLSearchParams({ layer: this.layer.value, name: this.file.value?.name ?? "" });
    for (const [name, value] of Object.entries(this.choices.value)) {
      if (value.trim()) query.set(name, value.trim());
    }
    for (const [field, heading] of Object.entries(this.columnMap.value))
      query.append("map", `${field}=${heading}`);
    return query;
  }

  /** Ends any request that is running. Returns true if the reply to this one was a report. */
  private async send(
    file: File,
    stage: "previewing" | "importing",
    more: Record<string, string>,
  ): Promise<boolean> {
    this.running.abort();
    this.running = new AbortController();
    const { signal } = this.running;
    const query = this.query();
    for (const [name, value] of Object.entries(more)) query.set(name, value);
    batch(() => {
      this.stage.value = stage;
      this.sentShare.value = 0;
      this.failure.value = null;
      this.previewedQuery.value = null;
    });
    try {
      const onProgress = (share: number) => (this.sentShare.value = share);
      const report = (await this.upload(query, file, { signal, onProgress })) as Report;
      if (signal.aborted) return false;
      this.reading.value = report;
      this.report.value = report;
      return true;
    } catch (error) {
      if (!signal.aborted) this.showFailure(error, stage);
      return false;
    } finally {
      if (!signal.aborted) this.stage.value = "idle";
    }
  }

  private showFailure(error: unknown, stage: "previewing" | "importing"): void {
    this.report.value = null;
    if (error instanceof DetailedError && error.body.columns) {
      const reading = error.body as unknown as Reading;
      if (reading.columns.length + reading.sheets.length > 0) this.reading.value = reading;
    }
    if (error instanceof ApiError) this.failure.value = () => describeFailure(error);
    else this.failure.value = () => say(stage === "importing" ? "import_unanswered" : "upload_unanswered");
  }
}
