import { location, storage } from "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { formatAge, formatClock, formatDate, formatDuration } from "../src/shared/i18n/format";
import { phrases } from "../src/shared/i18n/phrases";
import { localized, term, translate } from "../src/shared/i18n/translate";
import { looksSwapped, parsePosition } from "../src/shared/model/position";
import { language, Preference } from "../src/shared/util/preferences";
import { parseDecimal, searchKey } from "../src/shared/util/text";

test("a search key ignores letter variants, digits, case and punctuation", () => {
  assert.equal(searchKey("بيمارستان كريم"), searchKey("بیمارستان‌کریم"));
  assert.equal(searchKey("m ۶۰۷۳"), searchKey("M-6073"));
  assert.equal(searchKey("٦٠٧٣"), "6073");
});

test("a decimal number may have any digits, and nothing else is a number", () => {
  assert.deepEqual(["۳۵٫۷", " 35,7 ", "\u200e-2"].map(parseDecimal), [35.7, 35.7, -2]);
  assert.deepEqual(["", "1e3", "0x10", "35.7.1", "north"].map(parseDecimal), Array(5).fill(null));
});

test("a position is a latitude and a longitude in their ranges", () => {
  for (const text of ["35.7, 51.4", "35.7 51.4", "۳۵٫۷، ۵۱٫۴", "35.7,51.4,"]) {
    assert.deepEqual(parsePosition(text), [51.4, 35.7], text);
  }
  for (const text of ["", "35.7", "35.7, 51.4, 9", "91, 51", "35, 181", "35,7 51,4"]) {
    assert.equal(parsePosition(text), null, text);
  }
  assert.deepEqual([looksSwapped([35.7, 51.4]), looksSwapped([51.4, 35.7])], [true, false]);
});

test("times are in Tehran, with a Jalali date in Persian", () => {
  const time = Date.parse("2025-03-20T08:00:00Z");
  language.set("fa");
  assert.deepEqual([formatDate(time), formatClock(time)], ["۱۴۰۳/۱۲/۳۰", "۱۱:۳۰:۰۰"]);
  language.set("en");
  assert.deepEqual([formatDate(time), formatClock(time)], ["2025-03-20", "11:30:00"]);
});

test("durations and ages are rounded to a sensible unit", () => {
  assert.deepEqual([5, 59.6, 245].map(formatDuration), ["0:05", "1:00", "4:05"]);
  assert.deepEqual(
    [-3, 59, 60, 7200, 172_800].map((seconds) => formatAge(seconds * 1000)),
    ["0 s ago", "59 s ago", "1 min ago", "2 h ago", "2 days ago"],
  );
});

test("both languages of every phrase take the same number of values", () => {
  for (const [name, [persian, english]] of Object.entries(phrases)) {
    assert.equal(persian.split("{}").length, english.split("{}").length, name);
  }
});

test("values and unknown terms are shown as they are", () => {
  assert.equal(translate("some_of", "{}", "$&"), "{} of $&");
  assert.deepEqual([term("status", "at_base"), term("status", "constructor")], ["At base", "constructor"]);
  assert.equal(localized({ title: "fire", title_fa: "حریق" }, "title"), "fire");
});

test("a preference comes from the address, then from storage, then from its default", () => {
  const read = () => new Preference("size", ["small", "medium", "large"], "medium");
  storage.set("didban.size", "nonsense");
  assert.equal(read().value, "medium");
  read().set("small");
  assert.equal(read().value, "small");
  location.search = "?size=large";
  assert.equal(read().value, "large");
});
