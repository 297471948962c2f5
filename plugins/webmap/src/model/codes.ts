import { get, Refusal } from "../core/api";
import { language } from "../core/preferences";

export interface Explanation {
  code: string;
  kind: string;
  meaning_fa: string;
  meaning_en: string;
  warnings_fa: string[];
  warnings_en: string[];
}

/** Null for a text that is no code in any spelling. */
export async function explain(text: string): Promise<Explanation | null> {
  // Every code has a digit, and a text such as ".." would not stay in its place in the path.
  if (!/\p{Nd}/u.test(text)) return null;
  try {
    return await get<Explanation>(`/api/v1/codes/${encodeURIComponent(text)}`);
  } catch (error) {
    if (error instanceof Refusal && error.status === 400) return null;
    throw error;
  }
}

export const meaningOf = (explanation: Explanation) => explanation[`meaning_${language.value}`];
export const warningsOf = (explanation: Explanation) => explanation[`warnings_${language.value}`];
