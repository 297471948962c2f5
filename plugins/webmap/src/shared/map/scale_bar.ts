import type { IControl, Map as MapLibre } from "maplibre-gl";
import { formatNumber } from "../i18n/format";
import { translator } from "../i18n/translate";
import { language } from "../util/preferences";
import { onChange } from "../util/reactive";

const translate = translator({ metres: ["{} متر", "{} m"], kilometres: ["{} کیلومتر", "{} km"] });

const longestPixels = 130;

/** Returns a round distance, and its length in pixels in the middle of the map. */
export function scaleOf(map: MapLibre): { text: string; pixels: number } {
  const centre = map.getCenter();
  const { x, y } = map.project(centre);
  const longestM = Math.max(1, centre.distanceTo(map.unproject([x + longestPixels, y])));
  const power = 10 ** Math.floor(Math.log10(longestM));
  const metres = power * ([5, 3, 2].find((step) => step * power <= longestM) ?? 1);
  const text =
    metres < 1000
      ? translate("metres", formatNumber(metres))
      : translate("kilometres", formatNumber(metres / 1000));
  return { text, pixels: (longestPixels * metres) / longestM };
}

/** MapLibre's own scale bar can write only Latin digits. */
export class ScaleBar implements IControl {
  private readonly bar = document.createElement("div");

  onAdd(map: MapLibre): HTMLElement {
    Object.assign(this.bar, { className: "maplibregl-ctrl maplibregl-ctrl-scale", dir: "auto" });
    const update = () => {
      if (!this.bar.isConnected && this.bar.textContent) return;
      const { text, pixels } = scaleOf(map);
      this.bar.textContent = text;
      this.bar.style.width = `${pixels}px`;
    };
    map.on("move", update);
    onChange(language, update);
    update();
    return this.bar;
  }

  onRemove(): void {
    this.bar.remove();
  }
}
