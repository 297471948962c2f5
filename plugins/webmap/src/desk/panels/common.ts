import { useLayoutEffect } from "preact/hooks";
import type { Desk, FocusTarget } from "../state/desk";

export interface PanelProps {
  desk: Desk;
}

/**
 * Moves the focus when the state asks for one of these controls. The component that draws the controls must be
 * the one that calls this, because a control cannot take the focus before it is visible.
 */
export function useFocusRequests(desk: Desk, ...targets: FocusTarget[]): void {
  const request = desk.focusRequest.value;
  useLayoutEffect(() => {
    if (request && targets.includes(request.target)) document.getElementById(request.target)?.focus();
  }, [request]);
}
