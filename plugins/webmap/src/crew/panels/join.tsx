import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { TextField } from "../../shared/components/fields";
import { Brand, LanguageButton } from "../../shared/components/header_parts";
import { OfflineNotice } from "../../shared/components/offline_notice";
import { ErrorMessage } from "../../shared/components/text";
import { isolateCode } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";

/** Joining takes a tap, because some scanners open the link in a window of their own that forgets its cookies. */
export function JoinPage({ crew }: { crew: Crew }): JSX.Element {
  const typed = useSignal("");
  const isJoining = useSignal(false);
  const scanned = crew.invitation.value;
  const unit = crew.known.value?.unit.code;
  const submit = (event: Event) => {
    event.preventDefault();
    isJoining.value = true;
    void crew.join(scanned ?? typed.value).finally(() => (isJoining.value = false));
  };
  const cancel = () => {
    crew.invitation.value = null;
    crew.error.value = null;
  };
  return (
    <>
      <header>
        <Brand subtitle="" />
        <LanguageButton />
      </header>
      <main>
        <form id="join" class="view" onSubmit={submit}>
          <h2>{translate("join_title")}</h2>
          {crew.wasRevoked.value && <p class="error">{translate("revoked")}</p>}
          <p>{translate(scanned === null ? "join_help" : "join_scanned")}</p>
          {unit !== undefined && <p class="warning">{translate("join_replaces", isolateCode(unit))}</p>}
          {scanned === null && (
            <TextField
              id="join-code"
              dir="ltr"
              hint={translate("join_code")}
              maxLength={40}
              spellcheck={false}
              required
              value={typed.value}
              onEdit={(text) => (typed.value = text)}
            />
          )}
          <ErrorMessage id="join-error" message={crew.error.value} />
          <button id="join-button" class="primary large" disabled={isJoining.value}>
            {translate("join")}
          </button>
          {scanned !== null && (
            <button type="button" onClick={cancel}>
              {translate("cancel")}
            </button>
          )}
          <OfflineNotice />
        </form>
      </main>
    </>
  );
}
