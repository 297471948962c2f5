import { localized } from "../../../shared/i18n/translate";
import type { Scenario } from "../../../shared/model/incident";
import { searchKey } from "../../../shared/util/text";

/** This scenario stands for whatever the protocol does not list. */
export const otherScenario = "other";

/** Callers' everyday words for the words of the protocol. */
const synonyms: Record<string, string> = {
  مسکونی: "خانه منزل آپارتمان ساختمان house home flat",
  خودرو: "ماشین اتومبیل سواری کامیون car",
  محبوس: "گیر گرفتار",
  بلندمرتبه: "برج tower",
  آموزشی: "مدرسه دانشگاه school university",
  // Only the medical requests have this word. «پزشکی» is also in the name of a fire at a clinic.
  درخواست:
    "اورژانس بیمار مریض مصدوم مجروح تصادف سکته ایست حمله درد قلبی مغزی تنگی نفس بیهوشی تشنج زایمان " +
    "مسمومیت خونریزی شکستگی patient injured accident stroke heart attack",
  بزرگراه: "اتوبان highway",
  سطل: "زباله آشغال",
  جایگاه: "پمپ",
};

const keysOf = (text: string) => text.split(/[\s:،,]+/).map(searchKey).filter(Boolean); // prettier-ignore

/** The protocol is about fires, so its rows leave out the word that every caller says. */
const fireWords = keysOf("آتش‌سوزی آتش سوزی حریق گرفته در fire in on");

/** Matches what a situation rules out, as in «بدون محبوس». */
const ruledOut = /(?:بدون|\b(?:no|not|nobody|without)\b)[^،,]*/g;

/** Returns 0 if every typed word begins a word of the group, more for a looser fit, and null for none. */
function fitOf(scenario: Scenario, typed: string[]): number | null {
  const withSynonyms = (text: string) => keysOf(text).flatMap((key) => [key, ...keysOf(synonymsOf(key))]);
  const group = withSynonyms(`${scenario.group_fa} ${scenario.group}`);
  const situation = `${scenario.situation_fa}, ${scenario.situation}`;
  // «خانه محبوس» must find the house with people trapped before the one with nobody trapped.
  const stated = [...group, ...withSynonyms(situation.replace(ruledOut, ""))];
  if (/^vehicle.*-trapped$/.test(scenario.scenario)) stated.push(...keysOf("تصادف accident"));
  const all = [...stated, ...withSynonyms(situation)];
  const implied = scenario.medical ? [] : fireWords;
  const fit = [
    group,
    stated,
    [...group, ...implied],
    [...stated, ...implied],
    [...all, ...implied],
  ].findIndex((keys) => typed.every((word) => keys.some((key) => key.startsWith(word))));
  if (fit >= 0) return fit;
  return typed.every((word) => all.join("").includes(word)) ? Number.MAX_SAFE_INTEGER : null;
}

const synonymsByKey = new Map(Object.entries(synonyms).map(([word, others]) => [searchKey(word), others]));
const synonymsOf = (key: string) => synonymsByKey.get(key) ?? "";

/**
 * Returns the scenarios that fit a few typed letters in either language, with the common ones first. `other` is
 * always among them, so that no call is left without a scenario.
 */
export function findScenarios(scenarios: readonly Scenario[], text: string): Scenario[] {
  const typed = keysOf(text);
  const afterCommon = scenarios.length + 1;
  const rankOf = ({ scenario, common_rank }: Scenario) =>
    common_rank ?? (scenario === otherScenario && typed.length === 0 ? afterCommon : afterCommon + 1);
  const byGroup = (a: Scenario, b: Scenario) => localized(a, "group").localeCompare(localized(b, "group"));
  const found = scenarios
    .flatMap((scenario) => {
      const fit = fitOf(scenario, typed);
      return fit === null ? [] : [{ scenario, fit }];
    })
    .sort(
      (a, b) => a.fit - b.fit || rankOf(a.scenario) - rankOf(b.scenario) || byGroup(a.scenario, b.scenario),
    )
    .map(({ scenario }) => scenario);
  return [...new Set([...found, ...scenarios.filter(({ scenario }) => scenario === otherScenario)])];
}
