/**
 * Keeps the groups of a code in order inside Persian text, as the server does. The mark before the dash stops the
 * digits from joining the right-to-left letters of the province.
 */
export function isolateCode(code: string): string {
  const dash = code.includes("-") ? code.indexOf("-") : code.length;
  return `\u2066${code.slice(0, dash)}\u200e${code.slice(dash)}\u2069`;
}

/** Keeps text of unknown direction from reordering the words around it. */
export const isolate = (text: string): string => `\u2068${text}\u2069`;

export function latinDigits(text: string): string {
  // In Unicode, both the Persian and the Arabic digits start at a multiple of 16.
  return text.replace(/[۰-۹٠-٩]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

const letterVariants: Record<string, string> = {
  ي: "ی",
  ى: "ی",
  ك: "ک",
  ڪ: "ک",
  ھ: "ه",
  ە: "ه",
  ة: "ه",
  ـ: "",
};

/** Returns a form of the text in which letter variants, case, the kind of digits and punctuation do not matter. */
export function searchKey(text: string): string {
  return latinDigits(text.normalize("NFKD"))
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/[يىكڪھەةـ]/g, (letter) => letterVariants[letter] ?? letter)
    .toLowerCase();
}

/** Splits a text, and drops the spaces around each part and the parts that are empty. */
export function splitList(text: string, separator: string | RegExp): string[] {
  return text
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);
}

/** Reads a plain decimal number in any kind of digits. Returns null for any other text. */
export function parseDecimal(text: string): number | null {
  const plain = latinDigits(text)
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/[٫,]/, ".");
  return /^[+-]?\d+(\.\d+)?$/.test(plain) ? Number(plain) : null;
}
