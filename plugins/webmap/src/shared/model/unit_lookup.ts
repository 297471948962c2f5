import { searchKey } from "../util/text";
import { textOf } from "./features";
import type { Fleet } from "./fleet";
import type { Unit } from "./unit";

/** Fewer digits than these would fit some unit by chance. */
const fewestDigits = 4;

/** How the letter of an EMS code is spelt in Persian, and what its key types on a Persian keyboard. */
const persianSpellings: Partial<Record<string, string>> = {
  a: "ای ش", b: "بی ذ", c: "سی ز", d: "دی ی", e: "ای ث", f: "اف ب", g: "جی ل", h: "اچ ا", i: "ای ه",
  j: "جی ت", k: "کی ن", l: "ال م", m: "ام پ ی", n: "ان د", o: "او خ", p: "پی ح", q: "کیو ض", r: "ار ق",
  s: "اس س", t: "تی ف", u: "یو ع", v: "وی ر", w: "دبلیو ص", x: "ایکس ط", y: "وای غ", z: "زد ظ",
}; // prettier-ignore

const digitsOf = (key: string) => key.replace(/\D/g, "");
const lettersOf = (key: string) => key.replace(/\d/g, "");

function fitsCode(typedKey: string, code: string): boolean {
  const codeKey = searchKey(code);
  const [typedLetters, letters] = [lettersOf(typedKey), lettersOf(codeKey)];
  const digits = digitsOf(typedKey);
  if (digits.length < fewestDigits || !digitsOf(codeKey).endsWith(digits)) return false;
  return ["", letters, ...(persianSpellings[letters]?.split(" ") ?? [])].includes(typedLetters);
}

/** A name may end with a remark in brackets, which nobody types. «اطفاء» is also written «اطفا». */
function fitsName(typedKey: string, name: string): boolean {
  const withoutHamza = (key: string) => key.replace(/ء/g, "");
  return [name, name.replace(/\(.*\)/, "")].some(
    (text) => withoutHamza(searchKey(text)) === withoutHamza(typedKey),
  );
}

/**
 * Returns the units that a typed text names: by the whole code in any spelling, by the last digits of the code,
 * or by the whole name. A part of a name is not enough, because the caller acts on a single result.
 */
export function unitsNamedBy(fleet: Fleet, text: string): Unit[] {
  const key = searchKey(text);
  if (!key) return [];
  const units = fleet.sorted();
  const exact = units.filter(({ code }) => searchKey(code) === key);
  if (exact.length > 0) return exact;
  return units.filter(
    ({ code, properties }) => fitsCode(key, code) || fitsName(key, textOf(properties.name)),
  );
}
