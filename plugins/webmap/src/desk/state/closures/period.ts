import { formatClock, formatDate } from "../../../shared/i18n/format";
import { latinDigits } from "../../../shared/util/text";

const minuteMs = 60_000;
const dayMinutes = 1440;
/** A start that is up to this long ago means today. An earlier time of day means tomorrow. */
const lateStartMs = 60 * minuteMs;

/** Writes a time as a date and a time of day without seconds, in a form that the server reads. */
export const formatMinute = (time: number): string => `${formatDate(time)} ${formatClock(time).slice(0, 5)}`;

/** Returns the minutes since midnight for a text such as "18:30", and null for any other text. */
function minutesOfDay(text: string): number | null {
  const [, hours, minutes] = /^([01]?\d|2[0-4]):([0-5]\d)$/.exec(latinDigits(text)) ?? [];
  return hours ? Number(hours) * 60 + Number(minutes) : null;
}

/** Returns the first moment after `after` at which the clocks of Tehran show that minute. */
function nextMoment(minutes: number, after: number): number {
  const shown = minutesOfDay(formatClock(after).slice(0, 5)) ?? 0;
  const ahead = (minutes - shown + dayMinutes) % dayMinutes || dayMinutes;
  return (Math.floor(after / minuteMs) + ahead) * minuteMs;
}

/**
 * Turns the two fields of a period into what the server takes. A time of day alone means the next time that it
 * comes. The server reads every other text itself.
 */
export function readPeriod(
  fromText: string,
  toText: string,
  now: number,
): Record<"from" | "to", string | null> {
  const [from, to] = [fromText.trim(), toText.trim()];
  const [fromMinutes, toMinutes] = [minutesOfDay(from), minutesOfDay(to)];
  const start = fromMinutes === null ? null : nextMoment(fromMinutes, now - lateStartMs);
  const period = { from: start === null ? from || null : new Date(start).toISOString(), to: to || null };
  if (toMinutes === null) return period;
  // Only the server can read a typed date, so the end is put on the day of the start.
  if (from && start === null) return { ...period, to: `${from.split(/\s+/)[0] ?? ""} ${to}` };
  return { ...period, to: new Date(nextMoment(toMinutes, start ?? now)).toISOString() };
}
