import { localized } from "../../../shared/i18n/translate";
import type { Scenario } from "../../../shared/model/incident";
import { searchKey } from "../../../shared/util/text";

/** This scenario stands for whatever the protocol does not list. */
export const otherScenario = "other";

/** Callers' everyday words for the words of the protocol. */
const synonyms: Record<string, string> = {
  مسکونی: "خانه منزل آپارتمان house home flat",
  خودرو: "ماشین اتومبیل car",
  بلندمرتبه: "برج tower",
  آموزشی: "مدرسه دانشگاه school university",
  پزشکی: "اورژانس بیمار مصدوم patient",
  بزرگراه: "اتوبان highway",
  سطل: "زباله آشغال",
  جایگاه: "پمپ",
};

const keysOf = (text: string) => text.split(/[\s:،,]+/).map(searchKey).filter(Boolean); // prettier-ignore

/** Returns 0 if every typed word begins a word of the group, 1 or 2 for a looser fit, and null for none. */
function fitOf(scenario: Scenario, typed: string[]): number | null {
  const withSynonyms = (text: string) => keysOf(text).flatMap((key) => [key, ...keysOf(synonymsOf(key))]);
  const group = withSynonyms(`${scenario.group_fa} ${scenario.group}`);
  const all = [...group, ...withSynonyms(`${scenario.situation_fa} ${scenario.situation}`)];
  const begins = (keys: string[]) => typed.every((word) => keys.some((key) => key.startsWith(word)));
  if (begins(group)) return 0;
  if (begins(all)) return 1;
  return typed.every((word) => all.join("").includes(word)) ? 2 : null;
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
