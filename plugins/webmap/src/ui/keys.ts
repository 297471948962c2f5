import { byId } from "../core/dom";
import type { Desk } from "../model/desk";

/** Shortcuts go by the key's place, so they work with a Persian layout too. */
export function enableKeys(desk: Desk): void {
  document.addEventListener("keydown", (event) => {
    if (document.querySelector("dialog[open]")) return;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") {
      if (desk.tool.value) desk.tool.set(null);
      else desk.selected.set(null);
      return;
    }
    if (event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement) return;
    if (event.code === "KeyN" && desk.tool.value?.name !== "dispatch") {
      event.preventDefault();
      byId("start-dispatch").click();
    }
    const targets: Partial<Record<string, HTMLElement | null>> = {
      Slash: byId("search"),
      KeyU: byId("unit-list"),
      KeyA: document.querySelector<HTMLElement>(".acknowledge"),
      KeyM: document.querySelector<HTMLElement>("#map canvas"),
    };
    const target = targets[event.code];
    if (!target) return;
    event.preventDefault();
    target.focus();
  });
}
