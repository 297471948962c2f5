import { mdiArrowRightThin, mdiCloseThick, mdiFireHydrant, mdiHelp, mdiWrench } from "@mdi/js";
import { element } from "../core/dom";
import { pictograms, statusLook, trustGlyphs } from "./catalogue";

export const pixelRatio = 2;

const white = "#ffffff";
const ink = "#16202e";
const grey = "#64748b";
const amber = "#fbbf24";
const red = "#c62828";
const blue = "#1565c0";
export const ghostColour = "#c026d3";

/** Draws around the centre of a square, in CSS pixels. */
class Sheet {
  readonly pen: CanvasRenderingContext2D;

  constructor(size: number) {
    const canvas = element("canvas", { width: `${size * pixelRatio}`, height: `${size * pixelRatio}` });
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    if (!pen) throw new Error("this browser cannot draw on a canvas");
    pen.scale(pixelRatio, pixelRatio);
    pen.translate(size / 2, size / 2);
    pen.lineJoin = "round";
    this.pen = pen;
  }

  shape(path: Path2D, fill: string, edge: string, width: number, dashes: number[] = []): this {
    Object.assign(this.pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
    this.pen.setLineDash(dashes);
    this.pen.fill(path);
    this.pen.stroke(path);
    return this;
  }

  glyph(path: string | undefined, colour: string, size: number, x = 0, y = 0): this {
    this.pen.save();
    this.pen.transform(size / 24, 0, 0, size / 24, x - size / 2, y - size / 2);
    this.pen.fillStyle = colour;
    this.pen.fill(new Path2D(path));
    this.pen.restore();
    return this;
  }

  badge(path: string | undefined, fill: string, colour: string, x: number, y: number, radius = 7.5): this {
    return this.shape(box(radius, radius, x, y), fill, ink, 1).glyph(path, colour, radius * 1.55, x, y);
  }

  digit(text: string, x: number, y: number): this {
    this.shape(box(5.5, 5.5, x, y), white, ink, 1);
    Object.assign(this.pen, { font: "700 10px Vazirmatn", textAlign: "center", fillStyle: ink });
    this.pen.fillText(text, x, y + 3.5);
    return this;
  }
}

/** A square with round corners, which is a circle when `corner` equals `half`. */
function box(half: number, corner: number, x = 0, y = 0): Path2D {
  const path = new Path2D();
  path.roundRect(x - half, y - half, 2 * half, 2 * half, corner);
  return path;
}

/** A position that cannot be relied on is hollow, with a broken edge. */
function unit([pictogram = "", status = "", trust = ""]: string[]): Sheet {
  const { colour, glyph } = statusLook(status);
  const sheet = new Sheet(42);
  const body = box(14.5, 14.5);
  if (trust === "live" || trust === "manual") {
    sheet.shape(body, colour, "#0007", 4).shape(body, colour, white, 2);
    sheet.glyph(pictograms[pictogram], white, 19);
  } else {
    const [fill, edge] = trust === "suspect" ? ["#fef3c7", "#b45309"] : ["#e2e8f0", grey];
    sheet.shape(body, fill, fill, 3).shape(body, fill, edge, 2, [4, 3.6]);
    sheet.glyph(pictograms[pictogram], edge, 19);
  }
  sheet.badge(glyph, white, colour, 12, 12);
  const doubt = trustGlyphs[trust];
  return doubt ? sheet.badge(doubt, trust === "suspect" ? amber : white, ink, -12, -12) : sheet;
}

function hydrant([mounting, state, digit = "", wrench]: string[]): Sheet {
  const sheet = new Sheet(32);
  const fill = state === "in_service" ? blue : state === "out_of_service" ? "#52525b" : white;
  sheet.shape(box(9.5, mounting === "underground" ? 2 : 9.5), fill, state ? white : blue, 1.5);
  sheet.glyph(mdiFireHydrant, state ? white : blue, 14);
  if (state === "out_of_service") sheet.badge(mdiCloseThick, red, white, -9, 9, 6);
  if (!state) sheet.badge(mdiHelp, white, ink, -9, 9, 5.5);
  if (wrench) sheet.badge(mdiWrench, amber, ink, 9, -9, 6);
  return digit ? sheet.digit(digit, 9, 9) : sheet;
}

/** Its tip is at the foot of the sheet, so that it stands clear of the units parked there. */
function pin([pictogram = ""]: string[]): Sheet {
  const colour = pictogram === "fire_station" ? red : pictogram === "ems_base" ? "#0f766e" : "#1d4ed8";
  const outline = new Path2D("M-8-21h16q5 0 5 5v16q0 5-5 5h-4L0 21-4 5h-4q-5 0-5-5v-16q0-5 5-5z");
  return new Sheet(44).shape(outline, colour, white, 1.5).glyph(pictograms[pictogram], white, 19, 0, -8);
}

function vessel([pictogram = "", distress, stale]: string[]): Sheet {
  const colour = distress ? red : "#155e75";
  const sheet = new Sheet(36);
  const diamond = new Path2D("M0-16 16 0 0 16-16 0z");
  if (stale) sheet.shape(diamond, "#e2e8f0", colour, 2, [4, 3]);
  else sheet.shape(diamond, colour, white, 1.5);
  return sheet.glyph(pictograms[pictogram], stale ? colour : white, 16);
}

const families: Partial<Record<string, (traits: string[]) => Sheet>> = {
  unit,
  hydrant,
  pin,
  vessel,
  plain: ([name = ""]) =>
    new Sheet(36).shape(box(13, 6), grey, white, 1.5).glyph(pictograms[name], white, 18),
  pointer: ([status = ""]) => {
    const colour = status === "ghost" ? ghostColour : statusLook(status).colour;
    return new Sheet(58).shape(new Path2D("M0-27 9-12H-9z"), colour, white, 1.5);
  },
  ghost: () =>
    new Sheet(34).shape(box(13, 13), white, ghostColour, 5).shape(box(3, 3), ghostColour, white, 0.1),
  arrow: () => new Sheet(14).glyph(mdiArrowRightThin, "#8b96a6", 16),
  cross: () => new Sheet(18).badge(mdiCloseThick, amber, ink, 0, 0),
};

export function paintSymbol(name: string): CanvasRenderingContext2D | undefined {
  const [family = "", ...traits] = name.split("/");
  return families[family]?.(traits).pen;
}

const addresses = new Map<string, string>();

/** The map's own symbol, for a panel. */
export function symbolImage(name: string): HTMLImageElement {
  const src = addresses.get(name) ?? paintSymbol(name)?.canvas.toDataURL() ?? "";
  addresses.set(name, src);
  return element("img", { class: "symbol", src, alt: "" });
}
