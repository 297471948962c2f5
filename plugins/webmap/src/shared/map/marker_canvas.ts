import type { Map as MapLibre, Point } from "maplibre-gl";
import type { LonLat } from "../model/features";
import { paintSymbol, pixelRatio } from "../symbols/painter";

export interface CanvasMarker {
  code: string;
  position: LonLat;
  symbol: string;
}

const scale = 0.55;
/** Only one marker is drawn in each square of this many pixels, because it would cover the others. */
const cellPixels = 6;
const clickRadiusPixels = 10;

/** Draws thousands of small markers on a plain canvas, because MapLibre would lay them all out again at each move. */
export class MarkerCanvas {
  private readonly canvas = document.createElement("canvas");
  private readonly sprites = new Map<string, HTMLCanvasElement | OffscreenCanvas | undefined>();
  private markers: CanvasMarker[] = [];

  constructor(private readonly map: MapLibre) {
    this.canvas.id = "crowd";
    Object.assign(this.canvas.style, {
      position: "absolute",
      inset: "0",
      width: "100%",
      pointerEvents: "none",
    });
    map.getCanvasContainer().append(this.canvas);
    for (const event of ["move", "resize"] as const) map.on(event, () => this.draw());
  }

  show(markers: CanvasMarker[]): void {
    this.markers = markers;
    this.draw();
  }

  markersAt(point: Point): CanvasMarker[] {
    return this.markers.filter(({ position }) => this.map.project(position).dist(point) <= clickRadiusPixels);
  }

  private draw(): void {
    this.canvas.hidden = this.markers.length === 0;
    const context = this.canvas.getContext("2d");
    if (!context || this.canvas.hidden) return;
    const { width, height, clientWidth } = this.map.getCanvas();
    Object.assign(this.canvas, { width, height });
    context.scale(width / clientWidth, width / clientWidth);
    const usedCells = new Set<number>();
    for (const { position, symbol } of this.markers) {
      const { x, y } = this.map.project(position);
      const cell = Math.round(x / cellPixels) * 65_536 + Math.round(y / cellPixels);
      if (usedCells.has(cell)) continue;
      usedCells.add(cell);
      if (!this.sprites.has(symbol)) this.sprites.set(symbol, paintSymbol(symbol)?.canvas);
      const sprite = this.sprites.get(symbol);
      if (!sprite) continue;
      const [width, height] = [(sprite.width * scale) / pixelRatio, (sprite.height * scale) / pixelRatio];
      context.drawImage(sprite, x - width / 2, y - height / 2, width, height);
    }
  }
}
