import { signal } from "@preact/signals-core";
import { type Bilingual, describeFailure, type Message, term } from "../i18n/translate";
import { get, send } from "../util/api";
import { LatestRequest } from "../util/timing";

/** A person who is signed on to a unit. The name and the named rank come from the register. */
export interface CrewMember extends Bilingual<"warnings", string[]> {
  code: string;
  rank: string;
  named_rank: string | null;
  name: string | null;
  registered: boolean;
}

/** Returns the person's own rank if the register has it, and else the ranks that the letter stands for. */
export function rankName({ rank, named_rank }: Pick<CrewMember, "rank" | "named_rank">): string {
  return named_rank ? term("named_rank", named_rank) : term("rank", rank);
}

export const namedRanks = [
  "preliminary",
  "basic",
  "full_basic",
  "senior",
  "full_senior",
  "expert",
  "full_expert",
  "advanced",
  "full_advanced",
];

export interface Person {
  code: string;
  name: string | null;
  rank: string;
  named_rank: string | null;
  phone: string | null;
  retired: boolean;
}

const path = "/api/v1/personnel";
const emptyDraft = { code: "", name: "", named_rank: "", phone: "" };

/** The administrator's view of the register of personnel. */
export class PersonnelList {
  readonly text = signal("");
  readonly matches = signal<{ count: number; personnel: Person[] } | null>(null);
  readonly draft = signal(emptyDraft);
  /** The person whom the draft changes, or null if it adds one. */
  readonly edited = signal<Person | null>(null);
  readonly error = signal<Message | null>(null);
  private readonly searches = new LatestRequest();

  async search(text: string): Promise<void> {
    this.text.value = text;
    const isLatest = this.searches.start();
    try {
      const matches = await get<PersonnelList["matches"]["value"]>(path, { q: text });
      if (isLatest()) this.matches.value = matches;
    } catch (failure) {
      if (isLatest()) this.error.value = () => describeFailure(failure);
    }
  }

  startEdit(person: Person | null): void {
    this.edited.value = person;
    this.error.value = null;
    this.draft.value = person
      ? {
          code: person.code,
          name: person.name ?? "",
          named_rank: person.named_rank ?? "",
          phone: person.phone ?? "",
        }
      : emptyDraft;
  }

  editDraft(change: Partial<typeof emptyDraft>): void {
    this.draft.value = { ...this.draft.value, ...change };
  }

  save(): Promise<void> {
    const { code, ...others } = this.draft.value;
    const person = this.edited.value;
    return this.change(async () => {
      // A code that was left as it is takes its letter from the new rank.
      if (person)
        await send("PATCH", `${path}/${person.code}`, code === person.code ? others : { code, ...others });
      else await send("POST", path, { code, ...others });
      this.startEdit(null);
    });
  }

  setRetired({ code }: Person, isRetired: boolean): Promise<void> {
    return this.change(() =>
      isRetired ? send("DELETE", `${path}/${code}`) : send("POST", `${path}/${code}/restore`),
    );
  }

  private async change(request: () => Promise<void>): Promise<void> {
    try {
      await request();
      this.error.value = null;
    } catch (failure) {
      this.error.value = () => describeFailure(failure);
    }
    await this.search(this.text.value);
  }
}
