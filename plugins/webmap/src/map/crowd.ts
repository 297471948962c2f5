import type { Map as MapLibre, Point } from "maplibre-gl";
import type { LonLat } from "../model/features";
import { paintSymbol, pixelRatio } from "../symbols/painter";

export interface Dot {
  code: string;
  position: LonLat;
  symbol: string;
}

const scale = 0.55;
/** Of the units within a square of so many pixels, only one could be seen. */
const cellPixels = 6;
const reachPixels = 10;

/** Draws thousands of units on a plain canvas, since MapLibre would lay them all out again at each move. */
export class Crowd {
  private readonly canvas = document.createElement("canvas");
  private readonly sprites = new Map<string, HTMLCanvasElement | OffscreenCanvas | undefined>();
  private dots: Dot[] = [];

  constructor(private readonly map: MapLibre) {
    this.canvas.id = "crowd";
    Object.assign(this.canvas.style, { position: "absolute", inset: "0", pointerEvents: "none" });
    map.getCanvasContainer().append(this.canvas);
    for (const event of ["move", "resize"] as const) map.on(event, () => this.draw());
  }

  show(dots: Dot[]): void {
    this.dots = dots;
    this.draw();
  }

  at(place: Point): Dot[] {
    return this.dots.filter(({ position }) => this.map.project(position).dist(place) <= reachPixels);
  }

  private draw(): void {
    this.canvas.hidden = this.dots.length === 0;
    const pen = this.canvas.getContext("2d");
    if (!pen || this.canvas.hidden) return;
    const { clientWidth, clientHeight } = this.map.getCanvas();
    Object.assign(this.canvas, { width: clientWidth, height: clientHeight });
    const taken = new Set<number>();
    for (const { position, symbol } of this.dots) {
      const { x, y } = this.map.project(position);
      const cell = Math.round(x / cellPixels) * 65_536 + Math.round(y / cellPixels);
      if (taken.has(cell)) continue;
      taken.add(cell);
      if (!this.sprites.has(symbol)) this.sprites.set(symbol, paintSymbol(symbol)?.canvas);
      const sprite = this.sprites.get(symbol);
      if (!sprite) continue;
      const [width, height] = [(sprite.width * scale) / pixelRatio, (sprite.height * scale) / pixelRatio];
      pen.drawImage(sprite, x - width / 2, y - height / 2, width, height);
    }
  }
}
