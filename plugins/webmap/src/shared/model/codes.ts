import { formatDigits } from "../i18n/format";
import { get, ApiError } from "../util/api";
import { language } from "../util/preferences";
import { searchKey } from "../util/text";

export interface Explanation {
  code: string;
  kind: string;
  meaning_fa: string;
  meaning_en: string;
  warnings_fa: string[];
  warnings_en: string[];
  /** Only a partial code has these: the starts of the codes under it, separated by semicolons. */
  prefixes?: string;
}

/** Asks the server what a code means. Returns null if the text is not a code in any spelling. */
export async function explain(text: string): Promise<Explanation | null> {
  // A code with no digit is a province or a region, so it is short. A text such as ".." would change the path.
  if (!/\p{Nd}/u.test(text) && !/^(\p{L}{1,2}|[a-z]{4,7})$/u.test(searchKey(text))) return null;
  try {
    return await get<Explanation>(`/api/v1/codes/${encodeURIComponent(text)}`);
  } catch (error) {
    if (error instanceof ApiError && error.status === 400) return null;
    throw error;
  }
}

/** Returns true if the explanation is of a partial code, and the canonical code is under it. */
export function isUnder(code: string, explanation: Explanation | null | undefined): boolean {
  const prefixes = explanation?.prefixes?.split(";") ?? [];
  return prefixes.some((prefix) => code.startsWith(prefix) && /^[\d*#]{2,}$/.test(code.slice(prefix.length)));
}

export const meaningOf = (explanation: Explanation): string =>
  formatDigits(explanation[`meaning_${language.value}`]);
export const warningsOf = (explanation: Explanation): string[] => explanation[`warnings_${language.value}`];
