import { batch, computed, signal } from "@preact/signals-core";
import { describeFailure, type Message, translate } from "../../shared/i18n/translate";
import type { LonLat } from "../../shared/model/features";
import { looksSwapped, parseCoordinates } from "../../shared/model/position";
import { post } from "../../shared/util/api";
import { isolateCode } from "../../shared/util/text";
import { LatestRequest } from "../../shared/util/timing";
import type { Desk } from "./desk";
import type { PreviewMarker } from "./map";

/** Places a unit by hand. A click or typed coordinates show a preview, and only confirming stores it. */
export class PlacementState {
  readonly code = signal("");
  readonly latitude = signal("");
  readonly longitude = signal("");
  readonly error = signal<Message | null>(null);
  private readonly position = computed(() => parseCoordinates(this.latitude.value, this.longitude.value));
  readonly marker = computed((): PreviewMarker | null => {
    const position = this.position.value;
    return position && { position, heading: null, label: isolateCode(this.code.value) };
  });
  private readonly requests = new LatestRequest();

  constructor(private readonly desk: Desk) {}

  open(code: string): void {
    this.code.value = code;
    this.setPosition(null);
    this.desk.requestFocus("place-lat");
  }

  close(): void {
    this.requests.cancel();
    this.setPosition(null);
  }

  edit(field: "latitude" | "longitude", text: string): void {
    this[field].value = text;
    this.error.value = null;
  }

  setPosition(position: LonLat | null): void {
    batch(() => {
      this.edit("longitude", position?.[0].toFixed(6) ?? "");
      this.edit("latitude", position?.[1].toFixed(6) ?? "");
    });
  }

  takeMapClick(position: LonLat): void {
    this.setPosition(position);
    this.desk.requestFocus("place-confirm");
  }

  async confirm(): Promise<void> {
    const position = this.position.value;
    if (!position || looksSwapped(position)) {
      this.error.value = () => translate(position ? "swapped_position" : "bad_position");
      return;
    }
    const isLatest = this.requests.start();
    const [lon, lat] = position;
    try {
      await post(`/api/v1/units/${encodeURIComponent(this.code.value)}/position`, { lat, lon });
      // The user may have opened another tool while the request was on its way.
      if (isLatest()) this.desk.closeTool();
      this.desk.map.bringIntoView([position]);
    } catch (failure) {
      this.error.value = () => translate("not_placed", describeFailure(failure));
    }
  }
}
