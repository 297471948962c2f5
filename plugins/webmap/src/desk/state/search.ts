import { batch, computed, signal } from "@preact/signals-core";
import type { Phrase } from "../../shared/i18n/translate";
import type { Explanation } from "../../shared/model/codes";
import { type Feature, type ItemRef, textOf, verticesOf } from "../../shared/model/features";
import type { Fleet } from "../../shared/model/fleet";
import { findOnServer, findUnits, type ServerMatches } from "../../shared/model/search";
import { Emitter } from "../../shared/util/emitter";
import { LatestRequest } from "../../shared/util/timing";
import type { Desk } from "./desk";

const typingPauseMs = 150;

/** An asset comes with its feature, and a bare code with its explanation. A unit is read from the fleet. */
export interface SearchResult {
  item: ItemRef;
  feature?: Feature;
  explanation?: Explanation;
}

/** If the text is a valid code, the item with exactly that code comes first. */
function collectResults(fleet: Fleet, text: string, matches?: ServerMatches): SearchResult[] {
  const explanation = matches?.explanation;
  const results: SearchResult[] = findUnits(fleet, text, explanation).map(({ code }) => ({
    item: { layer: "units", code },
  }));
  for (const { layer, feature } of matches?.assets ?? []) {
    results.push({ item: { layer, code: textOf(feature.properties.code) }, feature });
  }
  if (!explanation) return results;
  const isExact = (result: SearchResult) => result.item.code === explanation.code;
  if (!results.some(isExact)) {
    return [...results, { item: { layer: "codes", code: explanation.code }, explanation }];
  }
  return [...results.filter(isExact), ...results.filter((result) => !isExact(result))];
}

/** The search box. Units are found at once, and the server's matches are added after a pause in typing. */
export class SearchState {
  readonly text = signal("");
  readonly results = signal<SearchResult[]>([]);
  readonly activeIndex = signal(0);
  readonly remark = signal<Phrase | null>(null);
  readonly resultChosen = new Emitter();
  private readonly isDismissed = signal(true);
  readonly isOpen = computed(
    () => !this.isDismissed.value && (this.results.value.length > 0 || this.remark.value !== null),
  );
  private readonly requests = new LatestRequest();
  private searching = Promise.resolve();

  constructor(private readonly desk: Desk) {}

  setText(text: string): void {
    this.text.value = text;
    this.isDismissed.value = false;
    this.searching = this.search(text.trim());
  }

  dismiss(): void {
    this.isDismissed.value = true;
  }

  /** Moves through the results, from the last one to the first and the other way too. */
  moveActive(step: 1 | -1): void {
    const count = Math.max(1, this.results.value.length);
    this.activeIndex.value = (this.activeIndex.value + step + count) % count;
    this.isDismissed.value = false;
  }

  async chooseActive(): Promise<void> {
    // A label scanner or a quick typist presses Enter before the server has said what the code is.
    if (this.activeIndex.value === 0 && this.desk.stream.health.value !== "lost") await this.searching;
    const result = this.results.value[this.activeIndex.value];
    if (result) this.choose(result);
  }

  choose({ item, feature }: SearchResult): void {
    this.requests.cancel();
    this.dismiss();
    this.resultChosen.emit();
    if (item.layer === "units") {
      this.desk.selectUnit(item.code);
      return;
    }
    if (item.layer !== "codes") this.desk.layers[item.layer].set("on");
    this.desk.select(item, feature ? verticesOf(feature) : []);
  }

  private async search(text: string): Promise<void> {
    const isLatest = this.requests.start();
    this.show(collectResults(this.desk.fleet, text), null);
    await new Promise((resume) => setTimeout(resume, typingPauseMs));
    if (!text || !isLatest()) return;
    const matches = await findOnServer(text).catch(() => undefined);
    if (!isLatest()) return;
    const results = collectResults(this.desk.fleet, text, matches);
    if (!matches) this.show(results, "search_partial");
    else this.show(results, results.length === 0 ? "no_match" : null);
  }

  private show(results: SearchResult[], remark: Phrase | null): void {
    batch(() => {
      this.results.value = results;
      this.activeIndex.value = 0;
      this.remark.value = remark;
    });
  }
}
