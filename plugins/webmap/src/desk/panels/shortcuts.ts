import type { Desk } from "../state/desk";

/** Each key moves the focus to the first element that its selector finds. */
const focusKeys: Partial<Record<string, string>> = {
  Slash: "#search",
  KeyU: "#unit-list",
  KeyA: ".acknowledge",
  KeyM: "#map canvas",
};

/** A shortcut is a place on the keyboard and not a letter, so it works with a Persian layout too. */
export function handleShortcut(desk: Desk, event: KeyboardEvent): void {
  if (desk.responseTimes.isOpen.value || desk.falseAlarm.alert.value) return;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    if (desk.map.closePopups()) return;
    if (desk.tool.value) desk.closeTool();
    else desk.select(null);
    return;
  }
  if (event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement) return;
  if (event.code === "KeyN" && desk.tool.value !== "dispatch") {
    event.preventDefault();
    desk.openTool("dispatch", "");
    return;
  }
  const selector = focusKeys[event.code];
  const target = selector && document.querySelector<HTMLElement>(selector);
  if (!target) return;
  event.preventDefault();
  target.focus();
}
