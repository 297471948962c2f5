// An incident can have 200 units and 500 long notes, and its report has one page. The page is laid out at level 0
// first, and at the next level for as long as it overflows.
import { type LogLine, missionSteps } from "./record";

export interface Limits {
  fontPt: number;
  /** The most characters of one text. */
  characters: number;
  /** The most notes, and the most lines of the timeline. */
  lines: number;
  units: number;
}

/** Type gets smaller first, then texts get shorter, then lines are left out, and only then units. */
function listLevels(): Limits[] {
  let limits = { fontPt: 10, characters: 4000, lines: 60, units: 40 };
  const levels = [limits];
  const tighten = (name: keyof Limits, values: number[]) => {
    for (const value of values) levels.push((limits = { ...limits, [name]: value }));
  };
  tighten("fontPt", [9, 8, 7.5]);
  tighten("characters", [3000, 2200, 1600, 1200, 900, 700, 550, 450, 360, 300, 250, 200, 160, 130, 110]);
  tighten("lines", [50, 40, 32, 26, 22, 18, 15, 12, 10, 8, 6]);
  tighten("units", [36, 32, 28, 24, 20]);
  tighten("lines", [4, 2]);
  tighten("characters", [80, 50]);
  tighten("units", [15, 10, 5]);
  return levels;
}

export const fitLevels = listLevels();

/** The table of units and the facts above it already show these. */
const shownElsewhere = ["call", "clear", "received", "acknowledged", ...missionSteps];

export const isNote = ({ kind }: LogLine): boolean => kind === "note";
export const isMilestone = (line: LogLine): boolean => !isNote(line) && !shownElsewhere.includes(line.kind);

/** Applies the limits, and counts what they take away, because the page must say so. */
export class Shortener {
  shortened = 0;
  leftOut = 0;

  constructor(private readonly limits: Limits) {}

  text(text: string, mostCharacters = Infinity): string {
    const most = Math.min(mostCharacters, this.limits.characters);
    const plain = text.replace(/\s+/g, " ").trim();
    if (plain.length <= most) return plain;
    this.shortened += 1;
    const wordEnd = plain.lastIndexOf(" ", most);
    const start = plain.slice(0, wordEnd > most / 2 ? wordEnd : most);
    // The first groups of a telephone number could be taken for the whole of it.
    return `${start.replace(/(?<=\p{L})[\s\p{Nd}\p{Cf}+-]+$/u, "")}…`;
  }

  /** Keeps the first and the last lines, which tell how the incident began and how it ended. */
  lines(lines: LogLine[]): LogLine[] {
    const surplus = Math.max(0, lines.length - this.limits.lines);
    const firstCount = Math.ceil(this.limits.lines / 2);
    this.leftOut += surplus;
    return [...lines.slice(0, firstCount), ...lines.slice(firstCount + surplus)].map((line) => ({
      ...line,
      text: this.text(line.text),
    }));
  }
}
