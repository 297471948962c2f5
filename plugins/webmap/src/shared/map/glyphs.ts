import TinySDF from "@mapbox/tiny-sdf";
import type { Map as MapLibre } from "maplibre-gl";

class Glyphs extends TinySDF {
  constructor(...options: ConstructorParameters<typeof TinySDF>) {
    super(...options);
    // The text shaper has mirrored the brackets already. A right-to-left canvas would mirror them again.
    (this as unknown as { ctx: CanvasTextDrawingStyles }).ctx.direction = "ltr";
  }
}

/** MapLibre's own copy of TinySDF cuts off whatever overhangs to the left, which turns the letter ی into ب. */
export function drawWholeGlyphs(map: MapLibre): void {
  Object.assign(map.style.glyphManager.constructor, { TinySDF: Glyphs });
}
