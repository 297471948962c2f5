import { type Child, element, svgIcon } from "../core/dom";
import { isolateCode } from "../core/text";
import { term } from "../core/words";
import { statusLook } from "../symbols/catalogue";
import { symbolImage } from "../symbols/painter";

export const codeText = (code: string) => element("span", { class: "code" }, isolateCode(code));

/** Text of the users' own, in whichever direction it runs. */
export const ownText = (text: string) => element("bdi", {}, text);

export function statusIcon(status: string): HTMLElement {
  const { colour, glyph } = statusLook(status);
  const icon = element("span", { class: "status-icon" }, svgIcon(glyph));
  icon.style.backgroundColor = colour;
  return icon;
}

export const statusText = (status: string) =>
  element("span", { class: "status" }, statusIcon(status), term("status", status));

/** The content of a row that stands for one thing: symbol, code and name, and two short remarks. */
export function entry(symbol: string, code: string, name: string, upper: Child = null, lower: Child = null) {
  return [
    symbolImage(symbol),
    element("span", { class: "line" }, codeText(code), upper),
    element("span", { class: "line minor" }, ownText(name), lower),
  ];
}
