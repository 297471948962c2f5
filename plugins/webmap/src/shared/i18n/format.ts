import { language } from "../util/preferences";
import { translate } from "./translate";

function formatsOf(locale: string) {
  const inTehran = (options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat(locale, { timeZone: "Asia/Tehran", hourCycle: "h23", ...options });
  const two = "2-digit";
  return {
    number: new Intl.NumberFormat(locale, { maximumFractionDigits: 1 }),
    short: inTehran({ year: "numeric", month: two, day: two, hour: two, minute: two, second: two }),
    long: inTehran({ weekday: "long", year: "numeric", month: "long", day: "numeric" }),
  };
}

const formats = { fa: formatsOf("fa-IR-u-ca-persian-nu-arabext"), en: formatsOf("en-GB") };

function formatWithPattern(format: Intl.DateTimeFormat, time: number, pattern: string): string {
  const parts = format.formatToParts(time);
  return pattern.replace(/[a-z]+/g, (type) => parts.find((part) => part.type === type)?.value ?? "");
}

export const formatNumber = (number: number): string => formats[language.value].number.format(number);

export const formatDigits = (text: string): string =>
  text.replace(/\d/g, (digit) => formatNumber(Number(digit)));

/** Writes a duration as minutes and seconds, such as 4:05. */
export const formatDuration = (seconds: number): string =>
  formatDigits(
    `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, "0")}`,
  );

export const formatClock = (time: number): string =>
  formatWithPattern(formats[language.value].short, time, "hour:minute:second");

/** Writes a Jalali date in Persian and a Gregorian date in English. The server can read both forms. */
export const formatDate = (time: number): string =>
  formatWithPattern(
    formats[language.value].short,
    time,
    language.value === "fa" ? "year/month/day" : "year-month-day",
  );

export const formatTime = (time: number): string =>
  `\u2066${formatDate(time)}\u200e ${formatClock(time)}\u2069`;

export const formatDay = (time: number): string =>
  formatWithPattern(formats[language.value].long, time, "weekday day month year");

export function formatAge(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  if (seconds < 60) return translate("seconds_ago", formatNumber(seconds));
  if (seconds < 2 * 3600) return translate("minutes_ago", formatNumber(Math.floor(seconds / 60)));
  if (seconds < 48 * 3600) return translate("hours_ago", formatNumber(Math.floor(seconds / 3600)));
  return translate("days_ago", formatNumber(Math.floor(seconds / 86400)));
}
