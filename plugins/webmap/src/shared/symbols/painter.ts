import * as mdi from "@mdi/js";
import { amber, black, disc, grey, roundedBox, SymbolCanvas, textWidth, white } from "./canvas";
import { fireKinds, pictograms, priorityStyle, statusStyle, trustGlyphs } from "./catalogue";

export const pixelRatio = 2;

const red = "#c62828";
const hydrantBlue = "#4a7fb5";
const paleGrey = "#e2e8f0";
export const previewColour = "#c026d3";

type Painter = (parameters: string[], ratio: number) => SymbolCanvas;

/**
 * A fire service's vehicle is square, and any other is round. A unit whose position cannot be relied on is drawn
 * pale, with a dashed edge.
 */
const unit: Painter = ([pictogram = "", status = "", trust = ""], ratio) => {
  const { colour, glyph } = statusStyle(status);
  const canvas = new SymbolCanvas(ratio, 40);
  const body = fireKinds.includes(pictogram) ? roundedBox(27, 27, 6) : disc(14.5);
  if (trust === "live" || trust === "manual") {
    canvas.raisedShape(body, colour).glyph(pictograms[pictogram], white, 20);
  } else {
    const [fill, edge] = trust === "suspect" ? ["#fef3c7", "#b45309"] : [paleGrey, grey];
    canvas.shape(body, fill, fill, 3).shape(body, fill, edge, 2, [4, 3.6]);
    canvas.glyph(pictograms[pictogram], edge, 20);
  }
  canvas.badge(glyph, white, colour, 12.5, 12.5, 7);
  const trustGlyph = trustGlyphs[trust];
  if (trustGlyph) canvas.badge(trustGlyph, trust === "suspect" ? amber : white, black, -12.5, -12.5, 7);
  return canvas;
};

/** The ring around the count has one arc for each status, and the badge tells of a doubtful position. */
const stack: Painter = ([count = "", shares = "", trust = ""], ratio) => {
  const canvas = new SymbolCanvas(ratio, 40).raisedShape(disc(16), white);
  const arcs = shares.split(",").map((share) => share.split(":"));
  const total = arcs.reduce((sum, [, units]) => sum + Number(units), 0);
  let angle = -Math.PI / 2;
  for (const [status = "", units] of arcs) {
    const arc = new Path2D("M0 0");
    const end = angle + (2 * Math.PI * Number(units)) / total;
    arc.arc(0, 0, 15.5, angle, end);
    arc.closePath();
    canvas.shape(arc, statusStyle(status).colour, arcs.length > 1 ? white : "#0000", 1);
    angle = end;
  }
  canvas.shape(disc(10), white, white, 0.5).text(count, black, count.length > 2 ? 11 : 15);
  const trustGlyph = trustGlyphs[trust];
  if (trustGlyph) canvas.badge(trustGlyph, trust === "suspect" ? amber : white, black, -12.5, -12.5, 7);
  return canvas;
};

/**
 * The place is at the bottom of the picture. The tip ends a little above it, to leave the units on scene in
 * sight. An incident that waits for a unit carries a black sign with its waiting time.
 */
const incident: Painter = ([priority = "", number = "", waiting = ""], ratio) => {
  const { colour, ink, glyph } = priorityStyle(priority);
  const bodyWidth = Math.ceil(textWidth(number, 21)) + (number ? 38 : 34);
  const signWidth = waiting ? Math.ceil(textWidth(waiting, 14)) + 30 : 0;
  const height = waiting ? 78 : 58;
  const canvas = new SymbolCanvas(ratio, Math.max(bodyWidth, signWidth) + 6, height);
  const [place, half] = [height / 2 - 2, bodyWidth / 2];
  const outline = new Path2D(
    `M0 ${place - 9}l-8-11H${8 - half}q-8 0-8-8v-16q0-8 8-8H${half - 8}q8 0 8 8v16q0 8-8 8H8z`,
  );
  canvas.raisedShape(outline, colour).glyph(glyph, ink, 22, number ? 15 - half : 0, place - 36);
  canvas.text(number, ink, 21, 10, place - 36);
  if (!waiting) return canvas;
  return canvas
    .shape(roundedBox(signWidth, 21, 6, 0, place - 62), "#000000", amber, 2)
    .glyph(mdi.mdiTimerSand, amber, 15, 12 - signWidth / 2, place - 62)
    .text(waiting, "#fde047", 14, 8, place - 63);
};

const hydrant: Painter = ([mounting, state, digit = "", wrench], ratio) => {
  const canvas = new SymbolCanvas(ratio, 32);
  const fill = state === "in_service" ? hydrantBlue : state === "out_of_service" ? "#71717a" : white;
  canvas.shape(
    roundedBox(19, 19, mounting === "underground" ? 2 : 9.5),
    fill,
    state ? white : hydrantBlue,
    1.5,
  );
  canvas.glyph(mdi.mdiFireHydrant, state ? white : hydrantBlue, 14);
  if (state === "out_of_service") canvas.badge(mdi.mdiCloseThick, red, white, -9, 9, 6);
  if (!state) canvas.badge(mdi.mdiHelp, white, black, -9, 9, 5.5);
  if (wrench) canvas.badge(mdi.mdiWrench, "#fde68a", black, 9, -9, 6);
  if (digit) canvas.shape(disc(6, 9, 9), white, grey, 1).text(digit, black, 11, 9, 9);
  return canvas;
};

/**
 * The tip of the pin is at the bottom of the picture, so that the units parked there do not cover it. No pin is
 * red, because that is the colour of incidents.
 */
const pin: Painter = ([pictogram = ""], ratio) => {
  const colour = pictogram === "fire_station" ? "#7c4a3a" : pictogram === "ems_base" ? "#3b6b66" : "#41609c";
  const outline = new Path2D("M-7-21h14q5 0 5 5v14q0 5-5 5h-4L0 21-3 3h-4q-5 0-5-5v-14q0-5 5-5z");
  return new SymbolCanvas(ratio, 28, 44)
    .shape(outline, colour, white, 1.5)
    .glyph(pictograms[pictogram], white, 18, 0, -9);
};

const vessel: Painter = ([pictogram = "", distress, stale], ratio) => {
  const colour = distress ? red : "#155e75";
  const canvas = new SymbolCanvas(ratio, 36);
  const diamond = new Path2D("M0-16 16 0 0 16-16 0z");
  if (stale) canvas.shape(diamond, paleGrey, colour, 2, [4, 3]);
  else canvas.shape(diamond, colour, white, 1.5);
  return canvas.glyph(pictograms[pictogram], stale ? colour : white, 16);
};

/** A closure that has not started yet is pale. */
const closure: Painter = ([state], ratio) => {
  const canvas = new SymbolCanvas(ratio, 28);
  if (state === "planned") canvas.shape(disc(10.5), white, black, 1.5, [3, 2.5]);
  else canvas.raisedShape(disc(10.5), black);
  return canvas.shape(roundedBox(13, 4, 1), state === "planned" ? grey : amber, "#0000", 0.1);
};

const families: Partial<Record<string, Painter>> = {
  unit,
  stack,
  incident,
  hydrant,
  pin,
  vessel,
  closure,
  plain: ([name = ""], ratio) =>
    new SymbolCanvas(ratio, 36)
      .shape(roundedBox(26, 26, 6), grey, white, 1.5)
      .glyph(pictograms[name], white, 18),
  pointer: ([status = ""], ratio) => {
    const colour = status === "preview" ? previewColour : statusStyle(status).colour;
    return new SymbolCanvas(ratio, 58).shape(new Path2D("M0-27 9-12H-9z"), colour, white, 1.5);
  },
  preview: (_, ratio) =>
    new SymbolCanvas(ratio, 34)
      .shape(disc(13), white, previewColour, 5)
      .shape(disc(3), previewColour, white, 0.1),
  arrow: (_, ratio) => new SymbolCanvas(ratio, 14).glyph(mdi.mdiArrowRightThin, "#8b96a6", 16),
  cross: (_, ratio) => new SymbolCanvas(ratio, 18).badge(mdi.mdiCloseThick, amber, black, 0, 0),
};

export function paintSymbol(name: string, ratio = pixelRatio): CanvasRenderingContext2D | undefined {
  const [family = "", ...parameters] = name.split("/");
  return families[family]?.(parameters, ratio).context;
}

const urlBySymbol = new Map<string, string>();

/** Returns a data URL with the picture of a symbol, for use in a panel. */
export function symbolUrl(name: string): string {
  // A panel's symbols are twice as large on a wall as on a desk.
  const ratio = innerWidth * devicePixelRatio > 2560 ? 2 * pixelRatio : pixelRatio;
  const url = urlBySymbol.get(name) ?? paintSymbol(name, ratio)?.canvas.toDataURL() ?? "";
  urlBySymbol.set(name, url);
  return url;
}
