import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { Select, TextField } from "../../shared/components/fields";
import { UserText, Warnings } from "../../shared/components/text";
import { localized, term } from "../../shared/i18n/translate";
import { rankName } from "../../shared/model/personnel";
import { isolate, searchKey } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import { Facts, formatSpokenCode } from "./common";

const personnelCode = /^([BIP]?)(\d[2-9]\d{3})$/;

function Member({ crew, code }: { crew: Crew; code: string }): JSX.Element {
  const member = crew.known.value?.crew.find((known) => known.code === code);
  const signOff = () => void crew.signOn(crew.crewCodes.value.filter((other) => other !== code));
  const facts = member
    ? [rankName(member), !member.registered && translate("not_registered")]
    : [translate("not_sent")];
  return (
    <li>
      <div>
        <span class="code">{formatSpokenCode(code)}</span> <UserText text={member?.name ?? ""} />
        <Facts texts={facts} />
        <Warnings texts={member ? localized(member, "warnings") : []} />
      </div>
      <button class="sign-off" onClick={signOff}>
        {translate("sign_off")}
      </button>
    </li>
  );
}

export function PeopleView({ crew }: { crew: Crew }): JSX.Element {
  const typed = useSignal("");
  const letter = useSignal("");
  const isBad = useSignal(false);
  const codes = crew.crewCodes.value;
  const submit = (event: Event) => {
    event.preventDefault();
    const [, typedLetter = "", number] = personnelCode.exec(searchKey(typed.value).toUpperCase()) ?? [];
    isBad.value = number === undefined;
    if (number === undefined) return;
    const others = codes.filter((code) => !code.endsWith(number));
    void crew.signOn([...others, (typedLetter || letter.value) + number]);
    typed.value = "";
    letter.value = "";
  };
  const letters = [
    { value: "", text: translate("letter_from_register") },
    ...["P", "I", "B"].map((value) => ({ value, text: `${isolate(value)}: ${term("rank", value)}` })),
  ];
  return (
    <div id="people" class="view">
      {codes.length === 0 && <p class="empty-note">{translate("nobody")}</p>}
      <ul>
        {codes.map((code) => (
          <Member key={code} crew={crew} code={code} />
        ))}
      </ul>
      <form onSubmit={submit}>
        <TextField
          id="personnel-number"
          inputMode="numeric"
          hint={translate("number")}
          maxLength={8}
          value={typed.value}
          onEdit={(text) => (typed.value = text)}
        />
        <Select
          id="rank-letter"
          label={translate("letter")}
          value={letter.value}
          options={letters}
          onSelect={(value) => (letter.value = value)}
        />
        <p class="error" role="alert">
          {isBad.value && translate("bad_number")}
        </p>
        <button id="sign-on" class="primary">
          {translate("sign_on")}
        </button>
      </form>
    </div>
  );
}
