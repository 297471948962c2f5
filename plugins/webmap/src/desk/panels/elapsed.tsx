import type { JSX } from "preact";
import { formatDuration, formatNumber } from "../../shared/i18n/format";
import { translate } from "../phrases";
import type { PanelProps } from "./common";

/** Writes minutes and seconds for the first ten minutes, when seconds matter, and a rounder time after that. */
export function formatElapsed(milliseconds: number): string {
  const minutes = Math.max(0, milliseconds) / 60_000;
  if (minutes < 10) return formatDuration(Math.floor(minutes * 60));
  if (minutes < 120) return translate("minutes", formatNumber(Math.floor(minutes)));
  if (minutes < 48 * 60) return translate("hours", formatNumber(Math.floor(minutes / 60)));
  return translate("days", formatNumber(Math.floor(minutes / (24 * 60))));
}

/** It is a component of its own, so that only this text is drawn again every second. */
export function Elapsed({
  desk,
  since,
  title,
}: PanelProps & { since: number | null; title?: string }): JSX.Element {
  return (
    <span class="elapsed" title={title}>
      {since !== null && formatElapsed(desk.clock.time.value - since)}
    </span>
  );
}
