import { computed, signal } from "@preact/signals-core";
import { onChange } from "../util/reactive";
import { LatestRequest, throttle, type Timer } from "../util/timing";
import type { Stream } from "./stream";

const retryMs = 5000;
const minIntervalMs = 500;

/** Loads the layers that the stream does not carry. */
export class LayerLoader {
  private readonly failedLayers = signal<readonly string[]>([]);
  readonly hasFailure = computed(() => this.failedLayers.value.length > 0);

  constructor(private readonly stream: Stream) {}

  /**
   * Loads a layer when the stream connects, when the stream says that the layer changed, and again after a
   * failure. Returns a function that asks for one more load.
   */
  keepLoaded<T>(layer: string, load: () => Promise<T>, onLoaded: (data: T) => void): () => void {
    const requests = new LatestRequest();
    let retryTimer: Timer | undefined;
    const attempt = async () => {
      const isLatest = requests.start();
      clearTimeout(retryTimer);
      try {
        const data = await load();
        if (!isLatest()) return;
        onLoaded(data);
        this.setFailed(layer, false);
      } catch {
        if (!isLatest()) return;
        this.setFailed(layer, true);
        retryTimer = setTimeout(reload, retryMs);
      }
    };
    const reload = throttle(minIntervalMs, () => void attempt());

    let isDisconnected = !this.stream.hasEverConnected.value;
    onChange(this.stream.health, (health) => {
      if (isDisconnected && health !== "lost") reload();
      isDisconnected = health === "lost";
    });
    this.stream.snapshot.on(() => {
      if (!isDisconnected) reload();
    });
    this.stream.update.on(({ layers }) => {
      if (layers.includes(layer)) reload();
    });
    if (!isDisconnected) reload();
    return reload;
  }

  private setFailed(layer: string, hasFailed: boolean): void {
    const others = this.failedLayers.value.filter((name) => name !== layer);
    this.failedLayers.value = hasFailed ? [...others, layer] : others;
  }
}
