import { mdiArrowRightThin, mdiCloseThick, mdiFireHydrant, mdiHelp, mdiWrench } from "@mdi/js";
import { pictograms, statusStyle, trustGlyphs } from "./catalogue";

export const pixelRatio = 2;

const white = "#ffffff";
const black = "#16202e";
const grey = "#64748b";
const amber = "#fbbf24";
const red = "#c62828";
const blue = "#1565c0";
export const previewColour = "#c026d3";

/** Draws around the centre of a square, in CSS pixels. */
class SymbolCanvas {
  readonly context: CanvasRenderingContext2D;

  constructor(size: number) {
    const canvas = document.createElement("canvas");
    canvas.width = size * pixelRatio;
    canvas.height = size * pixelRatio;
    const context = canvas.getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("this browser cannot draw on a canvas");
    context.scale(pixelRatio, pixelRatio);
    context.translate(size / 2, size / 2);
    context.lineJoin = "round";
    this.context = context;
  }

  shape(path: Path2D, fill: string, edge: string, width: number, dashes: number[] = []): this {
    Object.assign(this.context, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
    this.context.setLineDash(dashes);
    this.context.fill(path);
    this.context.stroke(path);
    return this;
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
    return this.shape(roundedSquare(radius, radius, x, y), fill, black, 1).glyph(
      path,
      colour,
      radius * 1.55,
      x,
      y,
    );
  }

  digit(text: string, x: number, y: number): this {
    this.shape(roundedSquare(5.5, 5.5, x, y), white, black, 1);
    Object.assign(this.context, { font: "700 10px Vazirmatn", textAlign: "center", fillStyle: black });
    this.context.fillText(text, x, y + 3.5);
    return this;
  }
}

/** Returns a square with round corners. It is a circle when `corner` equals `half`. */
function roundedSquare(half: number, corner: number, x = 0, y = 0): Path2D {
  const path = new Path2D();
  path.roundRect(x - half, y - half, 2 * half, 2 * half, corner);
  return path;
}

/** A unit whose position cannot be relied on is drawn pale, with a dashed edge. */
function unit([pictogram = "", status = "", trust = ""]: string[]): SymbolCanvas {
  const { colour, glyph } = statusStyle(status);
  const canvas = new SymbolCanvas(42);
  const body = roundedSquare(14.5, 14.5);
  if (trust === "live" || trust === "manual") {
    canvas.shape(body, colour, "#0007", 4).shape(body, colour, white, 2);
    canvas.glyph(pictograms[pictogram], white, 19);
  } else {
    const [fill, edge] = trust === "suspect" ? ["#fef3c7", "#b45309"] : ["#e2e8f0", grey];
    canvas.shape(body, fill, fill, 3).shape(body, fill, edge, 2, [4, 3.6]);
    canvas.glyph(pictograms[pictogram], edge, 19);
  }
  canvas.badge(glyph, white, colour, 12, 12);
  const trustGlyph = trustGlyphs[trust];
  return trustGlyph ? canvas.badge(trustGlyph, trust === "suspect" ? amber : white, black, -12, -12) : canvas;
}

function hydrant([mounting, state, digit = "", wrench]: string[]): SymbolCanvas {
  const canvas = new SymbolCanvas(32);
  const fill = state === "in_service" ? blue : state === "out_of_service" ? "#52525b" : white;
  canvas.shape(roundedSquare(9.5, mounting === "underground" ? 2 : 9.5), fill, state ? white : blue, 1.5);
  canvas.glyph(mdiFireHydrant, state ? white : blue, 14);
  if (state === "out_of_service") canvas.badge(mdiCloseThick, red, white, -9, 9, 6);
  if (!state) canvas.badge(mdiHelp, white, black, -9, 9, 5.5);
  if (wrench) canvas.badge(mdiWrench, amber, black, 9, -9, 6);
  return digit ? canvas.digit(digit, 9, 9) : canvas;
}

/** The tip of the pin is at the bottom of the canvas, so that the pin does not cover the units parked there. */
function pin([pictogram = ""]: string[]): SymbolCanvas {
  const colour = pictogram === "fire_station" ? red : pictogram === "ems_base" ? "#0f766e" : "#1d4ed8";
  const outline = new Path2D("M-8-21h16q5 0 5 5v16q0 5-5 5h-4L0 21-4 5h-4q-5 0-5-5v-16q0-5 5-5z");
  return new SymbolCanvas(44)
    .shape(outline, colour, white, 1.5)
    .glyph(pictograms[pictogram], white, 19, 0, -8);
}

function vessel([pictogram = "", distress, stale]: string[]): SymbolCanvas {
  const colour = distress ? red : "#155e75";
  const canvas = new SymbolCanvas(36);
  const diamond = new Path2D("M0-16 16 0 0 16-16 0z");
  if (stale) canvas.shape(diamond, "#e2e8f0", colour, 2, [4, 3]);
  else canvas.shape(diamond, colour, white, 1.5);
  return canvas.glyph(pictograms[pictogram], stale ? colour : white, 16);
}

const families: Partial<Record<string, (parameters: string[]) => SymbolCanvas>> = {
  unit,
  hydrant,
  pin,
  vessel,
  plain: ([name = ""]) =>
    new SymbolCanvas(36).shape(roundedSquare(13, 6), grey, white, 1.5).glyph(pictograms[name], white, 18),
  pointer: ([status = ""]) => {
    const colour = status === "preview" ? previewColour : statusStyle(status).colour;
    return new SymbolCanvas(58).shape(new Path2D("M0-27 9-12H-9z"), colour, white, 1.5);
  },
  preview: () =>
    new SymbolCanvas(34)
      .shape(roundedSquare(13, 13), white, previewColour, 5)
      .shape(roundedSquare(3, 3), previewColour, white, 0.1),
  arrow: () => new SymbolCanvas(14).glyph(mdiArrowRightThin, "#8b96a6", 16),
  cross: () => new SymbolCanvas(18).badge(mdiCloseThick, amber, black, 0, 0),
};

export function paintSymbol(name: string): CanvasRenderingContext2D | undefined {
  const [family = "", ...parameters] = name.split("/");
  return families[family]?.(parameters).context;
}

const urlBySymbol = new Map<string, string>();

/** Returns a data URL with the picture of a symbol, for use in a panel. */
export function symbolUrl(name: string): string {
  const url = urlBySymbol.get(name) ?? paintSymbol(name)?.canvas.toDataURL() ?? "";
  urlBySymbol.set(name, url);
  return url;
}
