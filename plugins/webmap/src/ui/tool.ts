import { byId, fill, onClick } from "../core/dom";
import type { Desk, Tool } from "../model/desk";
import { codeText } from "./entry";

/** Shows the panel #NAME while its tool is in use, and gives the focus back when it closes. */
export function toolPanel(desk: Desk, name: Tool["name"], open: (code: string) => void, close?: () => void) {
  const panel = byId(name);
  onClick(`${name}-close`, () => desk.tool.set(null));
  desk.tool.on((tool) => {
    if (tool?.name === name) {
      panel.hidden = false;
      fill(byId(`${name}-code`), codeText(tool.code));
      fill(byId(`${name}-error`));
      open(tool.code);
    } else if (!panel.hidden) {
      panel.hidden = true;
      desk.ghost.set(null);
      close?.();
      byId(`start-${name}`).focus();
    }
  });
}
