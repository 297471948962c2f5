import { computed, signal } from "@preact/signals-core";
import type { LonLat, PropertyValue } from "../../shared/model/features";
import { get } from "../../shared/util/api";
import { searchKey } from "../../shared/util/text";
import { Remote } from "./task";

export interface AssetField {
  name: string;
  type: "text" | "integer" | "real" | "boolean" | "time";
}

export interface AssetSchema {
  name: string;
  geometry: "point" | "polygon" | null;
  fields: AssetField[];
}

export interface Asset {
  code: string;
  retired: boolean;
  lat?: number;
  lon?: number;
  geometry?: { type: "MultiPolygon"; coordinates: LonLat[][][] };
  extra: Record<string, PropertyValue>;
  /** The other members are the layer's fields. */
  [field: string]: unknown;
}

export interface AssetPage {
  count: number;
  assets: Asset[];
}

export const pageSize = 50;

export const valueOf = (asset: Asset, field: string): PropertyValue => asset[field] as PropertyValue;

/** One page of a layer's assets, or the best matches of a search in it. */
export class AssetList {
  readonly schemas = new Remote<{ layers: AssetSchema[] }>();
  readonly page = new Remote<AssetPage>();
  readonly layer = signal("stations");
  readonly text = signal("");
  readonly offset = signal(0);
  /** The codes that are ticked for labels. They stay ticked from page to page. */
  readonly ticked = signal<readonly string[]>([]);

  readonly schema = computed(() =>
    this.schemas.data.value?.layers.find(({ name }) => name === this.layer.value),
  );
  readonly isSearch = computed(() => searchKey(this.text.value) !== "");

  async open(): Promise<void> {
    await Promise.all([this.schemas.load(() => get("/api/v1/assets")), this.load()]);
  }

  load(): Promise<void> {
    const layer = this.layer.value;
    const limit = String(pageSize);
    return this.page.load(() =>
      this.isSearch.value
        ? get("/api/v1/search", { q: this.text.value, layer, limit })
        : get(`/api/v1/assets/${encodeURIComponent(layer)}`, { offset: String(this.offset.value), limit }),
    );
  }

  chooseLayer(layer: string): void {
    this.layer.value = layer;
    this.page.data.value = null;
    this.ticked.value = [];
    this.search("");
  }

  search(text: string): void {
    this.text.value = text;
    this.turnTo(0);
  }

  turnTo(offset: number): void {
    this.offset.value = offset;
    void this.load();
  }

  tick(code: string, isTicked: boolean): void {
    const others = this.ticked.value.filter((each) => each !== code);
    this.ticked.value = isTicked ? [...others, code] : others;
  }
}
