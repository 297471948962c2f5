import { batch, computed, signal } from "@preact/signals-core";
import { formatDate, formatDigits } from "../../shared/i18n/format";
import { type Message, translate } from "../../shared/i18n/translate";
import type { Feature, LonLat, PropertyValue } from "../../shared/model/features";
import { parseCoordinates } from "../../shared/model/position";
import { get } from "../../shared/util/api";
import { say } from "../i18n/phrases";
import { type Asset, type AssetSchema, valueOf } from "./asset_list";
import { addressOf, exchange } from "./requests";
import { Remote, Task } from "./task";

export interface AssetChange {
  time: string;
  actor: string;
  action: string;
  field: string | null;
  before: PropertyValue;
  after: PropertyValue;
}

/** Edits one asset, or makes a new one. Only the fields that the user changed are sent. */
export class AssetEditor {
  /** It is null while the editor is closed. */
  readonly schema = signal<AssetSchema | null>(null);
  /** It is null for an asset that has not been saved yet. */
  readonly stored = signal<Asset | null>(null);
  /** What the user has typed, by field. An extra column is named extra.NAME. */
  readonly edits = signal<Record<string, string>>({});
  /** The corners of a new outline, once the user has started to draw one. */
  readonly corners = signal<readonly LonLat[] | null>(null);
  readonly history = new Remote<{ changes: AssetChange[] }>();
  readonly task = new Task();
  readonly notice = signal<Message | null>(null);
  /** The ETag of the stored asset. It keeps this editor from overwriting another's change. */
  private version: string | null = null;

  readonly isChanged = computed(
    () => Object.keys(this.edits.value).length > 0 || this.corners.value !== null,
  );

  readonly place = computed((): Feature["geometry"] => {
    const corners = this.corners.value;
    if (corners) {
      const [first] = corners;
      if (!first) return null;
      if (corners.length < 3) return { type: "MultiPoint", coordinates: [...corners] };
      return { type: "MultiPolygon", coordinates: [[[...corners, first]]] };
    }
    const point = parseCoordinates(this.text("lat"), this.text("lon"));
    return point ? { type: "Point", coordinates: point } : (this.stored.value?.geometry ?? null);
  });

  constructor(private readonly onSaved: () => void) {}

  add(schema: AssetSchema): void {
    this.history.data.value = null;
    this.task.failure.value = null;
    this.show(schema, null, null);
  }

  async open(schema: AssetSchema, code: string): Promise<void> {
    this.history.data.value = null;
    await this.task.run(async () =>
      this.showReply(schema, await exchange("GET", addressOf(schema.name, code))),
    );
  }

  close(): void {
    this.schema.value = null;
    this.task.failure.value = null;
  }

  /** Returns what a field's box shows. */
  text(field: string): string {
    return this.edits.value[field] ?? this.storedText(field);
  }

  edit(field: string, text: string): void {
    const others = Object.entries(this.edits.value).filter(([name]) => name !== field);
    if (text !== this.storedText(field)) others.push([field, text]);
    this.edits.value = Object.fromEntries(others);
    this.notice.value = null;
  }

  clickMap([lon, lat]: LonLat): void {
    if (this.stored.value?.retired) return;
    if (this.corners.value) {
      this.corners.value = [...this.corners.value, [lon, lat]];
    } else if (this.schema.value?.geometry === "point") {
      this.edit("lat", formatDigits(lat.toFixed(6)));
      this.edit("lon", formatDigits(lon.toFixed(6)));
    }
  }

  async save(): Promise<void> {
    const [schema, stored] = [this.schema.value, this.stored.value];
    if (!schema) return;
    const { lat, lon, ...texts } = this.edits.value;
    const body: Record<string, unknown> = {};
    for (const [field, text] of Object.entries(texts)) body[field] = text.trim() || null;
    if (lat !== undefined || lon !== undefined || this.corners.value) {
      const place = this.place.value;
      if (!place || place.type === "MultiPoint") {
        this.task.failure.value = () =>
          this.corners.value ? say("three_corners") : translate("bad_position");
        return;
      }
      body.geometry = place;
    }
    if (stored) await this.change("PATCH", addressOf(schema.name, stored.code), body);
    else await this.change("POST", `/api/v1/${schema.name}`, body);
  }

  async setRetired(isRetired: boolean): Promise<void> {
    const [schema, stored] = [this.schema.value, this.stored.value];
    if (!schema || !stored) return;
    const address = addressOf(schema.name, stored.code);
    if (isRetired) await this.change("DELETE", address, {});
    else await this.change("POST", `${address}/restore`, {});
  }

  private async change(method: string, path: string, body: object): Promise<void> {
    const schema = this.schema.value;
    if (!schema) return;
    await this.task.run(async () => {
      const reply = await exchange(method, path, body, this.version ? { "If-Match": this.version } : {});
      this.onSaved();
      if (this.schema.value !== schema) return;
      await this.showReply(schema, reply);
      this.notice.value = () => say("saved");
    });
  }

  private async showReply(schema: AssetSchema, reply: Response): Promise<void> {
    const asset = (await reply.json()) as Asset;
    this.show(schema, asset, reply.headers.get("ETag"));
    void this.history.load(() => get(`${addressOf(schema.name, asset.code)}/history`));
  }

  private show(schema: AssetSchema, asset: Asset | null, version: string | null): void {
    this.version = version;
    batch(() => {
      this.schema.value = schema;
      this.stored.value = asset;
      this.edits.value = {};
      this.corners.value = !asset && schema.geometry === "polygon" ? [] : null;
      this.notice.value = null;
    });
  }

  private storedText(field: string): string {
    const asset = this.stored.value;
    if (!asset) return "";
    if (field.startsWith("extra.")) return String(asset.extra[field.slice("extra.".length)] ?? "");
    const value = valueOf(asset, field) ?? "";
    const type = this.schema.value?.fields.find(({ name }) => name === field)?.type;
    if (type === "time" && value) return formatDate(Date.parse(String(value)));
    return typeof value === "number" ? formatDigits(String(value)) : String(value);
  }
}
