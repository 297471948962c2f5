import type { TileSource } from "./tiles";
import { Saved } from "../../shared/offline/saved";
import { get } from "../../shared/util/api";
import type { Guidance, Mission, Place, RadioCode } from "./model";

const movingRefreshMs = 30_000;
/** Hydrants, hospitals and closures change too, but seldom. */
const standingRefreshMs = 120_000;

/** Keeps the routes and the other things that the page needs out of coverage. */
export class Guide {
  readonly guidance = new Saved<Guidance | null>("crew.guidance", null);
  readonly radioCodes = new Saved<RadioCode[]>("crew.radio_codes", []);
  readonly basemap = new Saved<TileSource>("crew.basemap", { tiles: [] });

  private hasReference = false;
  private isLoading = false;
  private loadedFor = "";
  private loadedAt = 0;

  /** Call it whenever the server has answered. It loads only what is due, and a failure waits for the next call. */
  async refresh(mission: Mission | null, phone: Place | null): Promise<void> {
    if (!mission && this.guidance.value) this.guidance.set(null);
    if (this.isLoading) return;
    this.isLoading = true;
    await Promise.allSettled([this.loadReference(), mission && this.loadGuidance(mission, phone)]);
    this.isLoading = false;
  }

  /** Forgets the routes, because they lead to a place that the mission no longer has. */
  forget(): void {
    this.guidance.set(null);
    this.loadedFor = "";
  }

  private async loadReference(): Promise<void> {
    if (this.hasReference) return;
    this.radioCodes.set((await get<{ radio_codes: RadioCode[] }>("/api/v1/crew/radio-codes")).radio_codes);
    const basemap = await get<TileSource>("/api/v1/basemap");
    if (JSON.stringify(basemap) !== JSON.stringify(this.basemap.value)) this.basemap.set(basemap);
    // This request renews the device's cookie.
    await get("/api/v1/crew/device");
    this.hasReference = true;
  }

  private async loadGuidance(mission: Mission, phone: Place | null): Promise<void> {
    const wanted = JSON.stringify([mission.id, mission.lat, mission.lon, mission.state, mission.hospital]);
    const isMoving = mission.state !== "on_scene" && mission.state !== "at_hospital";
    const ageMs = performance.now() - this.loadedAt;
    if (wanted === this.loadedFor && ageMs < (isMoving ? movingRefreshMs : standingRefreshMs)) return;
    const query: Record<string, string> = phone
      ? { lat: phone.lat.toFixed(6), lon: phone.lon.toFixed(6) }
      : {};
    this.guidance.set(await get<Guidance>("/api/v1/crew/guidance", query));
    this.loadedFor = wanted;
    this.loadedAt = performance.now();
  }
}
