import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { Dialog } from "../../shared/components/dialog";
import { TextField } from "../../shared/components/fields";
import { localized } from "../../shared/i18n/translate";
import { searchKey } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import type { RadioCode } from "../state/model";
import { formatSpokenCode } from "./common";

/** Says what became of the last code. A refusal has a banner of its own. */
function Delivery({ crew, code }: { crew: Crew; code: string }): JSX.Element | null {
  const hasCode = (items: typeof crew.actions.waiting.value) =>
    items.some(({ body }) => body.kind === "say" && body.say.split(" ")[0] === code);
  if (hasCode(crew.actions.refused.value) || crew.error.value) return null;
  const isWaiting = hasCode(crew.actions.waiting.value);
  return (
    <p id="code-delivery" class={isWaiting ? "warning" : "good"} role="status">
      {translate(isWaiting ? "code_waiting" : "code_sent", formatSpokenCode(code))}
    </p>
  );
}

export function RadioView({ crew }: { crew: Crew }): JSX.Element {
  const search = useSignal("");
  const chosen = useSignal<RadioCode | null>(null);
  const value = useSignal("");
  const lastSaid = useSignal<string | null>(null);
  const key = searchKey(search.value);
  const found = crew.guide.radioCodes.value.filter(({ code, meaning, meaning_fa }) =>
    [code, meaning, meaning_fa].some((text) => searchKey(text).includes(key)),
  );
  const close = () => {
    chosen.value = null;
    value.value = "";
  };
  const submit = (event: Event) => {
    event.preventDefault();
    const code = chosen.value;
    if (code) void crew.sayRadioCode(code, value.value).then(() => (lastSaid.value = code.code));
    close();
  };
  return (
    <div id="radio" class="view">
      <div class="pinned">
        <TextField
          id="find-code"
          type="search"
          hint={translate("find_code")}
          maxLength={40}
          value={search.value}
          onEdit={(text) => (search.value = text)}
        />
        {lastSaid.value && <Delivery crew={crew} code={lastSaid.value} />}
      </div>
      {found.length === 0 && <p class="empty-note">{translate("no_codes")}</p>}
      {found.map((code) => (
        <button
          key={code.code}
          class="radio-code"
          data-code={code.code}
          data-alert={code.alert}
          onClick={() => (chosen.value = code)}
        >
          <span class="code">{formatSpokenCode(code.code)}</span>
          {localized(code, "meaning")}
        </button>
      ))}
      <Dialog id="confirm-code" label={translate("radio")} isOpen={chosen.value !== null} onClose={close}>
        {chosen.value && (
          <form onSubmit={submit}>
            <h2>{formatSpokenCode(chosen.value.code)}</h2>
            <p>{localized(chosen.value, "meaning")}</p>
            {chosen.value.has_blank && (
              <TextField
                id="code-value"
                hint={translate("blank")}
                maxLength={40}
                value={value.value}
                onEdit={(text) => (value.value = text)}
              />
            )}
            <button id="send-code" class="primary large">
              {translate("send")}
            </button>
            <button type="button" onClick={close}>
              {translate("cancel")}
            </button>
          </form>
        )}
      </Dialog>
    </div>
  );
}
