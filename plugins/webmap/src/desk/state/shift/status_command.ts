// Reads a typed line such as "M-6073 10-97", which gives a unit and a radio code or a status.
import type { Fleet } from "../../../shared/model/fleet";
import type { Unit } from "../../../shared/model/unit";
import { unitsNamedBy } from "../../../shared/model/unit_lookup";
import { latinDigits, searchKey } from "../../../shared/util/text";

export interface RadioCode {
  code: string;
  meaning_fa: string;
  meaning_en: string;
}

/** The body of a request that enters a status. `radio` may hold what fills the blank of the code. */
export type Said = { radio: string } | { status: string };

export interface StatusCommand {
  unit: Unit;
  said: Said;
}

export interface Vocabulary {
  radioCodes: readonly RadioCode[];
  /** The names of each status, in every language. */
  statusNames: ReadonlyMap<string, readonly string[]>;
}

/** A unit's code or name has at most this many words. */
const mostUnitWords = 6;

/** People say these before a radio code or a unit's code. */
const fillerWords = ["کد", "code"];

/** Reads a status, or a radio code with what fills its blank. */
export function readSaid(text: string, { radioCodes, statusNames }: Vocabulary): Said | null {
  const words = wordsOf(text);
  const key = searchKey(words.join(" "));
  for (const [status, names] of statusNames) {
    if ([status, ...names].some((name) => searchKey(name) === key)) return { status };
  }
  // A code may be typed as one word, as "10 97" or as "10 - 97".
  for (const count of [3, 2, 1]) {
    const codeKey = searchKey(words.slice(0, count).join(""));
    const radioCode = radioCodes.find(({ code }) => searchKey(code) === codeKey);
    // "10-30 0" must not be read as 10-300.
    const groups = words.slice(0, count).join(" ").match(/\d+/g) ?? [];
    if (!radioCode || (groups.length > 1 && groups.join("-") !== radioCode.code)) continue;
    return { radio: [radioCode.code, ...words.slice(count)].join(" ") };
  }
  return null;
}

function wordsOf(text: string): string[] {
  return latinDigits(text)
    .replace(/[\u200e\u200f\u2066-\u2069]/g, "")
    .split(/[\s,،]+/)
    .filter((word) => word && !fillerWords.includes(searchKey(word)));
}

/** Returns every way to read the line. The unit may come first or last. */
export function readStatusCommand(text: string, fleet: Fleet, vocabulary: Vocabulary): StatusCommand[] {
  const words = wordsOf(text);
  const commands = new Map<string, StatusCommand>();
  for (let count = 1; count < words.length && count <= mostUnitWords; count += 1) {
    const splits = [
      { unitWords: words.slice(0, count), saidWords: words.slice(count) },
      { unitWords: words.slice(-count), saidWords: words.slice(0, -count) },
    ];
    for (const { unitWords, saidWords } of splits) {
      const said = readSaid(saidWords.join(" "), vocabulary);
      if (!said) continue;
      // A later split gives more words to the unit, so the "M" of "10-97 M 6073" does not fill a blank.
      for (const unit of unitsNamedBy(fleet, unitWords.join(" "))) commands.set(unit.code, { unit, said });
    }
  }
  return [...commands.values()];
}

/** Returns true if the line begins with a known unit, so that only its status is missing or wrong. */
export function beginsWithUnit(text: string, fleet: Fleet): boolean {
  const words = wordsOf(text).slice(0, mostUnitWords);
  return words.some((_, index) => unitsNamedBy(fleet, words.slice(0, index + 1).join(" ")).length > 0);
}
