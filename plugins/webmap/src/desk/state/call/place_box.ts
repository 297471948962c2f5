import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message } from "../../../shared/i18n/translate";
import type { LonLat } from "../../../shared/model/features";
import { findPlaces, type Place } from "../../../shared/model/places";
import { formatPosition, looksSwapped, parsePosition } from "../../../shared/model/position";
import { Emitter } from "../../../shared/util/emitter";
import { language } from "../../../shared/util/preferences";
import type { Readable } from "../../../shared/util/reactive";
import { LatestRequest, type Timer } from "../../../shared/util/timing";
import { translate } from "../../phrases";

const typingPauseMs = 150;

/** Returns a place that is known only by its position, such as one that was clicked. */
export function placeAt(position: LonLat, kind: "clicked" | "stored" | "coordinates"): Place {
  return { name: formatPosition(position, 6), kind, lon: position[0], lat: position[1], radius_m: 0 };
}

/** The box that takes an address, a landmark, coordinates or a link, and the place that was chosen in it. */
export class PlaceBox {
  readonly text = signal("");
  /** It is null while the text is being edited, so that units never go to a place other than the one shown. */
  readonly chosen = signal<Place | null>(null);
  readonly position = computed((): LonLat | null => {
    const place = this.chosen.value;
    return place && [place.lon, place.lat];
  });
  readonly suggestions = signal<Place[]>([]);
  readonly remark = signal<Message | null>(null);
  /** Reports a suggestion that the dispatcher has chosen, with the text that led to it. */
  readonly suggestionChosen = new Emitter<{ place: Place; typed: string }>();

  private readonly requests = new LatestRequest();
  private typingTimer: Timer | undefined;
  /** The text that the suggestions were found for. */
  private searchedText: string | null = null;

  constructor(private readonly mapCentre: Readable<LonLat | null>) {}

  type(text: string): void {
    this.stopSearch();
    batch(() => {
      this.text.value = text;
      this.chosen.value = null;
      if (!text.trim()) this.showSuggestions(null, [], null);
    });
    if (text.trim()) this.typingTimer = setTimeout(() => void this.search(), typingPauseMs);
  }

  /** Chooses the best place for the whole text, also if Enter comes before the server has answered. */
  async chooseBest(): Promise<void> {
    const text = this.text.value;
    if (this.chosen.value || !text.trim()) return;
    if (this.searchedText !== text) await this.search();
    const [best] = this.suggestions.value;
    if (best && this.searchedText === text && this.text.value === text) this.choose(best);
  }

  choose(place: Place): void {
    const typed = this.text.value;
    this.show(place.name, place);
    this.suggestionChosen.emit({ place, typed });
  }

  show(text: string, place: Place | null): void {
    this.stopSearch();
    batch(() => {
      this.text.value = text;
      this.chosen.value = place;
      this.showSuggestions(null, [], null);
    });
  }

  private stopSearch(): void {
    clearTimeout(this.typingTimer);
    this.requests.cancel();
  }

  private async search(): Promise<void> {
    clearTimeout(this.typingTimer);
    const isLatest = this.requests.start();
    const text = this.text.value;
    try {
      const { places, notice, notice_fa } = await findPlaces(text.trim(), this.mapCentre.value);
      const remark = () => {
        const said = language.value === "fa" ? notice_fa : notice;
        return [places.length === 0 && translate("no_place"), said].filter(Boolean).join(" ");
      };
      if (isLatest()) this.showSuggestions(text, places, remark);
    } catch (failure) {
      if (isLatest()) this.showFailure(text, failure);
    }
  }

  /** Plain coordinates need no server. For any other text, the next Enter searches again. */
  private showFailure(text: string, failure: unknown): void {
    const position = parsePosition(text);
    if (position && !looksSwapped(position))
      this.showSuggestions(text, [placeAt(position, "coordinates")], null);
    else this.showSuggestions(null, [], () => describeFailure(failure));
  }

  private showSuggestions(text: string | null, places: Place[], remark: Message | null): void {
    this.searchedText = text;
    batch(() => {
      this.suggestions.value = places;
      this.remark.value = remark;
    });
  }
}
