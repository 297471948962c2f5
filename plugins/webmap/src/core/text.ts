/** As isolate_left_to_right on the server: the mark keeps the digits out of the province letters' run. */
export function isolateCode(code: string): string {
  const dash = code.includes("-") ? code.indexOf("-") : code.length;
  return `\u2066${code.slice(0, dash)}\u200e${code.slice(dash)}\u2069`;
}

/** Keeps text of unknown direction from reordering the words around it. */
export const isolate = (text: string) => `\u2068${text}\u2069`;

export function latinDigits(text: string): string {
  // Both rows of digits start at a multiple of 16.
  return text.replace(/[۰-۹٠-٩]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

const sameLetters: Record<string, string> = { ي: "ی", ى: "ی", ك: "ک", ڪ: "ک", ھ: "ه", ە: "ه", ة: "ه", ـ: "" };

/** What is left of a text when spelling, case, digits' script and punctuation do not matter. */
export function searchKey(text: string): string {
  return latinDigits(text.normalize("NFKD"))
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/[يىكڪھەةـ]/g, (letter) => sameLetters[letter] ?? letter)
    .toLowerCase();
}

/** Null for anything but a plain decimal number, in any digits. */
export function parseDecimal(text: string): number | null {
  const plain = latinDigits(text)
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/[٫,]/, ".");
  return /^[+-]?\d+(\.\d+)?$/.test(plain) ? Number(plain) : null;
}
