import { formatDigits } from "../i18n/format";
import { get, ApiError } from "../util/api";
import { language } from "../util/preferences";

export interface Explanation {
  code: string;
  kind: string;
  meaning_fa: string;
  meaning_en: string;
  warnings_fa: string[];
  warnings_en: string[];
}

/** Asks the server what a code means. Returns null if the text is not a code in any spelling. */
export async function explain(text: string): Promise<Explanation | null> {
  // Every code has a digit. The check also keeps out a text such as "..", which would change the path.
  if (!/\p{Nd}/u.test(text)) return null;
  try {
    return await get<Explanation>(`/api/v1/codes/${encodeURIComponent(text)}`);
  } catch (error) {
    if (error instanceof ApiError && error.status === 400) return null;
    throw error;
  }
}

export const meaningOf = (explanation: Explanation): string =>
  formatDigits(explanation[`meaning_${language.value}`]);
export const warningsOf = (explanation: Explanation): string[] => explanation[`warnings_${language.value}`];
