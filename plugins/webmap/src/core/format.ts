import { language } from "./preferences";
import { say } from "./words";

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

function arrange(format: Intl.DateTimeFormat, time: number, pattern: string): string {
  const parts = format.formatToParts(time);
  return pattern.replace(/[a-z]+/g, (type) => parts.find((part) => part.type === type)?.value ?? "");
}

export const formatNumber = (number: number) => formats[language.value].number.format(number);

export const formatDigits = (text: string) => text.replace(/\d/g, (digit) => formatNumber(Number(digit)));

/** Minutes and seconds. */
export const formatSpan = (seconds: number) =>
  formatDigits(
    `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, "0")}`,
  );

export const formatClock = (time: number) =>
  arrange(formats[language.value].short, time, "hour:minute:second");

/** Jalali in Persian and Gregorian in English, in a form that the server reads back. */
export const formatDate = (time: number) =>
  arrange(formats[language.value].short, time, language.value === "fa" ? "year/month/day" : "year-month-day");

export const formatTime = (time: number) => `\u2066${formatDate(time)}\u200e ${formatClock(time)}\u2069`;

export const formatDay = (time: number) =>
  arrange(formats[language.value].long, time, "weekday day month year");

export function formatAge(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  if (seconds < 60) return say("seconds_ago", formatNumber(seconds));
  if (seconds < 2 * 3600) return say("minutes_ago", formatNumber(Math.floor(seconds / 60)));
  if (seconds < 48 * 3600) return say("hours_ago", formatNumber(Math.floor(seconds / 3600)));
  return say("days_ago", formatNumber(Math.floor(seconds / 86400)));
}
