import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, term, translate } from "../../shared/i18n/translate";
import { explain, type Explanation, meaningOf, warningsOf } from "../../shared/model/codes";
import {
  type Feature,
  fetchLayer,
  type ItemRef,
  type LonLat,
  pointOf,
  type Properties,
  textOf,
} from "../../shared/model/features";
import { assetSymbol, unitSymbol } from "../../shared/symbols/catalogue";
import { get } from "../../shared/util/api";
import { onChange } from "../../shared/util/reactive";
import { LatestRequest } from "../../shared/util/timing";
import type { Desk } from "./desk";
import { assetWarnings, unitWarnings } from "./warnings";

export interface Description {
  code: string;
  name: string;
  symbol: string;
  /** Only a unit has a status. */
  status: string | null;
  properties: Properties;
  position: LonLat | null;
  meaning: string | null;
  warnings: string[];
}

export interface RadioMessage {
  time: string;
  said: string | null;
  status: string;
  /** What filled the blank of the radio code. */
  value?: string | null;
  meaning_fa: string | null;
  meaning_en: string | null;
}

/** What the server has answered about one item. */
interface Reply {
  item: ItemRef;
  feature?: Feature;
  explanation?: Explanation | null;
  failure?: unknown;
}

async function fetchDetails(item: ItemRef): Promise<Reply> {
  const { layer, code } = item;
  // The operator chooses the codes of hospitals and zones, so these look like national codes only by chance.
  const hasLocalCode = layer === "hospitals" || layer === "zones";
  try {
    const [features, explanation] = await Promise.all([
      layer === "units" || layer === "codes" ? [] : fetchLayer(layer, { code }),
      hasLocalCode ? null : explain(code),
    ]);
    return { item, feature: features.find(({ properties }) => properties.code === code), explanation };
  } catch (failure) {
    return { item, failure };
  }
}

/** The details of the selected item. */
export class DetailsState {
  /** The log may hold private codes, so it is fetched only on request and dropped with the selection. */
  readonly radioLog = signal<{ messages: RadioMessage[] } | { failure: unknown } | null>(null);
  readonly description = computed(() => this.describeSelected());
  readonly position = computed(() => this.description.value?.position ?? null);
  private readonly reply = signal<Reply | null>(null);
  private readonly requests = new LatestRequest();

  constructor(private readonly desk: Desk) {
    onChange(desk.selected, () => {
      batch(() => {
        this.reply.value = null;
        this.radioLog.value = null;
      });
      void this.load();
    });
    onChange(desk.stream.health, () => void this.load());
    desk.stream.update.on(({ layers }) => {
      if (layers.includes(desk.selected.value?.layer ?? "")) void this.load();
    });
  }

  async toggleRadioLog(): Promise<void> {
    const code = this.desk.selectedUnitCode.value;
    if (this.radioLog.value || !code) {
      this.radioLog.value = null;
      return;
    }
    const path = `/api/v1/units/${encodeURIComponent(code)}/radio`;
    const log = await get<{ messages: RadioMessage[] }>(path).catch((failure: unknown) => ({ failure }));
    if (this.desk.selectedUnitCode.value === code) this.radioLog.value = log;
  }

  private async load(): Promise<void> {
    const isLatest = this.requests.start();
    const item = this.desk.selected.value;
    const reply = item && (await fetchDetails(item));
    if (isLatest()) this.reply.value = reply;
  }

  private describeSelected(): Description | null {
    const item = this.desk.selected.value;
    if (!item) return null;
    const reply = this.reply.value?.item === item ? this.reply.value : null;
    const basics = this.describeBasics(item, reply);
    const explanation = reply?.explanation;
    return {
      ...basics,
      code: item.code,
      name: textOf(basics.properties.name) || term("item", item.layer),
      meaning: explanation ? meaningOf(explanation) : null,
      warnings: [
        ...basics.warnings,
        ...(explanation ? warningsOf(explanation) : []),
        ...(reply?.failure ? [describeFailure(reply.failure)] : []),
      ],
    };
  }

  private describeBasics(
    { layer, code }: ItemRef,
    reply: Reply | null,
  ): Omit<Description, "code" | "name" | "meaning"> {
    const now = this.desk.clock.time.value;
    const unit = layer === "units" ? this.desk.fleet.unit(code) : undefined;
    if (unit) {
      const { status, properties, position } = unit;
      return { symbol: unitSymbol(unit), status, properties, position, warnings: unitWarnings(unit, now) };
    }
    if (reply?.feature) {
      const { properties } = reply.feature;
      const position = pointOf(reply.feature);
      const warnings = assetWarnings(layer, properties, now);
      return { symbol: assetSymbol(layer, properties), status: null, properties, position, warnings };
    }
    const warnings = reply && !reply.failure ? [translate(layer === "codes" ? "only_a_code" : "gone")] : [];
    return { symbol: assetSymbol("codes", {}), status: null, properties: {}, position: null, warnings };
  }
}
