export const white = "#ffffff";
export const black = "#16202e";
export const grey = "#64748b";
export const amber = "#fbbf24";

/** Returns a rectangle with round corners around the point x, y. */
export function roundedBox(width: number, height: number, corner: number, x = 0, y = 0): Path2D {
  const path = new Path2D();
  path.roundRect(x - width / 2, y - height / 2, width, height, corner);
  return path;
}

export const disc = (radius: number, x = 0, y = 0): Path2D =>
  roundedBox(2 * radius, 2 * radius, radius, x, y);

function newContext(width: number, height: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

const fontOf = (size: number) => `800 ${size}px Vazirmatn`;

export function textWidth(text: string, size: number): number {
  return Object.assign(newContext(1, 1), { font: fontOf(size) }).measureText(text).width;
}

/** Draws around the centre of a picture, in CSS pixels. `ratio` is the number of real pixels in one of them. */
export class SymbolCanvas {
  readonly context: CanvasRenderingContext2D;

  constructor(ratio: number, width: number, height = width) {
    this.context = newContext(width * ratio, height * ratio);
    this.context.scale(ratio, ratio);
    this.context.translate(width / 2, height / 2);
    this.context.lineJoin = "round";
  }

  shape(path: Path2D, fill: string, edge: string, width: number, dashes: number[] = []): this {
    Object.assign(this.context, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
    this.context.setLineDash(dashes);
    this.context.fill(path);
    this.context.stroke(path);
    return this;
  }

  /** The white edge and the shadow around it set a shape apart from a light and from a dark map. */
  raisedShape(path: Path2D, fill: string): this {
    return this.shape(path, fill, "#0008", 4.5).shape(path, fill, white, 2);
  }

  glyph(path: string | undefined, colour: string, size: number, x = 0, y = 0): this {
    this.context.save();
    this.context.transform(size / 24, 0, 0, size / 24, x - size / 2, y - size / 2);
    this.context.fillStyle = colour;
    this.context.fill(new Path2D(path));
    this.context.restore();
    return this;
  }

  badge(path: string | undefined, fill: string, colour: string, x: number, y: number, radius = 7.5): this {
    return this.shape(disc(radius, x, y), fill, black, 1).glyph(path, colour, radius * 1.55, x, y);
  }

  /** Writes a text with its middle at x, y. */
  text(text: string, colour: string, size: number, x = 0, y = 0): this {
    const direction = /\p{Script=Arabic}/u.test(text) ? "rtl" : "ltr";
    Object.assign(this.context, { font: fontOf(size), textAlign: "center", fillStyle: colour, direction });
    this.context.fillText(text, x, y + size * 0.33);
    return this;
  }
}
