import { computed, signal } from "@preact/signals-core";
import { formatDigits } from "../../../shared/i18n/format";
import { findTerm, termKeys } from "../../../shared/i18n/terms";
import { term } from "../../../shared/i18n/translate";
import { get, send } from "../../../shared/util/api";
import { language } from "../../../shared/util/preferences";
import { isolate, isolateCode, searchKey } from "../../../shared/util/text";
import { translate } from "../../phrases";
import type { Desk } from "../desk";
import {
  beginsWithUnit,
  type RadioCode,
  readSaid,
  readStatusCommand,
  type Said,
  type StatusCommand,
  type Vocabulary,
} from "./status_command";

/** What people also say for a status. The pages never show these words. */
const spokenNames: Partial<Record<string, string[]>> = {
  at_base: ["در ایستگاه"],
  en_route: ["در راه"],
  out_of_service: ["خارج از سرویس"],
};
const statusNames = new Map(
  termKeys("status").map((status) => [
    status,
    [...(findTerm("status", status) ?? []), ...(spokenNames[status] ?? [])],
  ]),
);

export const formatRadioCode = (code: string): string => isolateCode(formatDigits(code));

/** Enters what a crew says by voice: from the buttons beside a unit, or from the typed line in the header. */
export class StatusEntry {
  readonly text = signal("");
  private readonly radioCodes = signal<RadioCode[]>([]);
  private readonly vocabulary = computed((): Vocabulary => ({
    radioCodes: this.radioCodes.value,
    statusNames,
  }));

  /** Every way to read the typed line. Enter acts only if there is exactly one. */
  readonly commands = computed((): StatusCommand[] => {
    const { fleet } = this.desk;
    return fleet.listVersion.value > 0
      ? readStatusCommand(this.text.value, fleet, this.vocabulary.value)
      : [];
  });

  readonly remark = computed((): string | null => {
    const count = this.commands.value.length;
    if (!this.text.value.trim() || count === 1) return null;
    if (count > 1) return translate("command_ambiguous");
    return translate(
      beginsWithUnit(this.text.value, this.desk.fleet) ? "command_no_status" : "command_no_unit",
    );
  });

  constructor(private readonly desk: Desk) {
    desk.loader.keepLoaded(
      "radio-codes",
      () => get<{ radio_codes: RadioCode[] }>("/api/v1/radio-codes"),
      ({ radio_codes }) => (this.radioCodes.value = radio_codes),
    );
  }

  /** Returns the radio codes that fit a typed number or a part of a meaning. A whole code comes first. */
  findRadioCodes(text: string): { radio: string }[] {
    const key = searchKey(text);
    const said = readSaid(text, this.vocabulary.value);
    const whole = said && "radio" in said ? [said] : [];
    const partial = this.radioCodes.value
      .filter(({ code }) => code !== whole[0]?.radio)
      .filter(({ code, meaning_fa, meaning_en }) =>
        [code, meaning_fa, meaning_en].some((words) => searchKey(words).includes(key)),
      );
    return [...whole, ...partial.map(({ code }) => ({ radio: code }))];
  }

  /** Returns the name of a status, or a radio code with its meaning. */
  describe(said: Said): string {
    if ("status" in said) return term("status", said.status);
    const [code = "", ...blank] = said.radio.split(" ");
    const radioCode = this.radioCodes.value.find((known) => known.code === code);
    const meaning = radioCode?.[`meaning_${language.value}`] ?? "";
    const filled = blank.length > 0 ? ` (${isolate(formatDigits(blank.join(" ")))})` : "";
    return `${formatRadioCode(code)} ${meaning}${filled}`;
  }

  async runIfUnambiguous(): Promise<void> {
    const [command, ...others] = this.commands.value;
    if (command && others.length === 0) await this.run(command);
  }

  /** The line stays after a failure, so that Enter tries it again. */
  async run({ unit, said }: StatusCommand): Promise<void> {
    const text = this.text.value;
    this.text.value = "";
    const isStored = await this.enter(unit.code, said);
    if (!isStored && !this.text.value) this.text.value = text;
  }

  /** Stores what was said, and reports the status that now holds, which is not always the one expected. */
  async enter(code: string, said: Said): Promise<boolean> {
    try {
      const path = `/api/v1/units/${encodeURIComponent(code)}/status`;
      const { status } = await send<{ status: string }>("POST", path, said);
      this.desk.feedback.showSuccess(() => {
        const now = translate("status_now", isolateCode(code), term("status", status));
        return "radio" in said ? `${translate("radio_logged", this.describe(said))} ${now}` : now;
      });
      return true;
    } catch (failure) {
      this.desk.feedback.showFailure(isolateCode(code), failure);
      return false;
    }
  }
}
