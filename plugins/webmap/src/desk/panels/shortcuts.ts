import type { Desk } from "../state/desk";

/** Each key moves the focus to the first element that its selector finds. */
const focusKeys: Partial<Record<string, string>> = {
  Slash: "#search",
  KeyS: "#command",
  F4: "#command",
  KeyQ: "#incident-list button",
  KeyU: "#unit-list",
  KeyA: ".acknowledge",
  KeyM: "#map canvas",
};

/** A key that is held down must not send the units of the next recommendation too. */
function sendUnits({ dispatch: { actions } }: Desk, event: KeyboardEvent): void {
  // A field outside the panel, such as the box for statuses, has nothing to do with the call.
  if (event.target instanceof HTMLInputElement && !event.target.closest("#dispatch")) return;
  event.preventDefault();
  if (!event.repeat && !actions.isChoosingOutcome.value) void actions.sendUnits();
}

/** A shortcut is a place on the keyboard and not a letter, so it works with a Persian layout too. */
export function handleShortcut(desk: Desk, event: KeyboardEvent): void {
  if (desk.responseTimes.isOpen.value || desk.falseAlarm.alert.value || desk.history.report.number.value)
    return;
  if (event.defaultPrevented || event.metaKey || event.altKey) return;
  if (event.ctrlKey) {
    if (event.key === "Enter") sendUnits(desk, event);
    return;
  }
  if (event.key === "Escape") {
    if (desk.map.closePopups()) return;
    if (desk.tool.value === "dispatch" && desk.selected.value) desk.select(null);
    else if (desk.dispatch.actions.isChoosingOutcome.value) desk.dispatch.actions.askForOutcome(false);
    else if (desk.tool.value) desk.closeTool();
    else desk.select(null);
    return;
  }
  // A letter is text while the focus is in a field, but the function keys work everywhere.
  const isInField = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (isInField && !/^F\d+$/.test(event.code)) return;
  if (["KeyN", "F2"].includes(event.code) && desk.canDispatch.value) {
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
