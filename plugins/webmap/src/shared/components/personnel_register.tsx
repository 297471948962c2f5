import "../styles/personnel.css";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { formatDigits, formatNumber } from "../i18n/format";
import { term, translator } from "../i18n/translate";
import { namedRanks, type Person, PersonnelList, rankName } from "../model/personnel";
import { Select, TextField } from "./fields";
import { Code, ErrorMessage, UserText } from "./text";

const translate = translator({
  find: ["جست‌وجوی نام یا کد", "Find a name or a code"],
  code: ["کد عملیاتی", "Personnel code"],
  name: ["نام و نام خانوادگی", "Name"],
  rank: ["رتبه", "Rank"],
  by_letter: ["رتبه از روی حرف کد", "Rank by the code's letter"],
  phone: ["تلفن", "Telephone"],
  add: ["افزودن", "Add"],
  save: ["ذخیره", "Save"],
  cancel: ["انصراف", "Cancel"],
  edit: ["ویرایش", "Edit"],
  retire: ["غیرفعال کردن", "Retire"],
  restore: ["فعال کردن", "Restore"],
  nobody: ["کسی پیدا نشد.", "Nobody was found."],
  more: ["{} نفر از {} نفر نشان داده شده است.", "These are {} of {} people."],
});

function PersonForm({ list }: { list: PersonnelList }): JSX.Element {
  const draft = list.draft.value;
  const field = (name: "code" | "name" | "phone") => (
    <TextField
      id={`person-${name}`}
      hint={translate(name)}
      maxLength={100}
      required={name === "code"}
      value={draft[name]}
      onEdit={(text) => list.editDraft({ [name]: text })}
    />
  );
  const ranks = [
    { value: "", text: translate("by_letter") },
    ...namedRanks.map((value) => ({ value, text: term("named_rank", value) })),
  ];
  const submit = (event: Event) => {
    event.preventDefault();
    void list.save();
  };
  return (
    <form onSubmit={submit}>
      {field("code")}
      {field("name")}
      <Select
        id="person-rank"
        label={translate("rank")}
        value={draft.named_rank}
        options={ranks}
        onSelect={(rank) => list.editDraft({ named_rank: rank })}
      />
      {field("phone")}
      <button id="person-save" class="primary">
        {translate(list.edited.value ? "save" : "add")}
      </button>
      <button type="button" hidden={!list.edited.value} onClick={() => list.startEdit(null)}>
        {translate("cancel")}
      </button>
    </form>
  );
}

function PersonRow({ person, list }: { person: Person; list: PersonnelList }): JSX.Element {
  return (
    <li data-retired={person.retired}>
      <Code code={formatDigits(person.code)} />
      <UserText text={person.name ?? ""} />
      <span>{rankName(person)}</span>
      <small dir="ltr">{formatDigits(person.phone ?? "")}</small>
      <button onClick={() => list.startEdit(person)}>{translate("edit")}</button>
      <button onClick={() => void list.setRetired(person, !person.retired)}>
        {translate(person.retired ? "restore" : "retire")}
      </button>
    </li>
  );
}

/** Lets an administrator search and change the register of personnel. It loads its own data. */
export function PersonnelRegister(): JSX.Element {
  const list = useMemo(() => new PersonnelList(), []);
  useEffect(() => void list.search(""), [list]);
  const { count, personnel } = list.matches.value ?? { count: null, personnel: [] };
  return (
    <div id="personnel-register">
      <PersonForm list={list} />
      <ErrorMessage id="personnel-error" message={list.error.value} />
      <TextField
        id="personnel-search"
        type="search"
        hint={translate("find")}
        maxLength={100}
        value={list.text.value}
        onEdit={(text) => void list.search(text)}
      />
      {count === 0 && <p class="empty-note">{translate("nobody")}</p>}
      <ul>
        {personnel.map((person) => (
          <PersonRow key={person.code} person={person} list={list} />
        ))}
      </ul>
      {count !== null && count > personnel.length && (
        <small>{translate("more", formatNumber(personnel.length), formatNumber(count))}</small>
      )}
    </div>
  );
}
