import type { Map as MapLibre } from "maplibre-gl";
import { watch } from "../../shared/util/reactive";
import type { MapState } from "../state/map";

/** The style sheet has the same factor for the panels' type. */
const largeTypeFactor = 1.4;
/** On a screen that is wider than this, the panels grow, and the map grows with them. */
const deskWidth = 1920;

/**
 * Enlarges all that the map draws, on a wide screen and in large type. The map is laid out smaller and stretched
 * by the style sheet. It stays sharp, because it is drawn with as many more pixels.
 */
export function magnify(map: MapLibre, { typeSize }: MapState): void {
  let shownFactor = 1;
  const apply = () => {
    const factor = Math.max(1, innerWidth / deskWidth) * (typeSize.value === "large" ? largeTypeFactor : 1);
    if (factor === shownFactor) return;
    shownFactor = factor;
    map.getContainer().style.setProperty("--magnification", String(factor));
    map.setPixelRatio(devicePixelRatio * factor);
    // The symbols are painted again, at the new size, when the map finds them missing.
    for (const name of map.listImages()) map.removeImage(name);
  };
  watch(typeSize, apply);
  addEventListener("resize", apply);
}
