import type { JSX } from "preact";
import { TextField } from "../../../shared/components/fields";
import { UserText } from "../../../shared/components/text";
import { formatClock } from "../../../shared/i18n/format";
import { actorName, type Incident } from "../../../shared/model/incident";
import { translate } from "../../phrases";
import type { DispatchState } from "../../state/dispatch";

/** A new call's note is sent with the call. An incident's note is added with Enter or the button. */
export function NoteField({ dispatch }: { dispatch: DispatchState }): JSX.Element {
  const { note, actions, incident } = dispatch;
  const onSubmit = (event: Event) => {
    event.preventDefault();
    void actions.addNote();
  };
  // Many programs send a message with Ctrl+Enter. Someone who does that with a note must not send units too.
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter" && event.ctrlKey && incident.value) onSubmit(event);
  };
  return (
    <form class="row" onSubmit={onSubmit}>
      <TextField
        id="call-note"
        hint={translate("private_note")}
        maxLength={1500}
        keepsOrder
        value={note.value}
        onKeyDown={onKeyDown}
        onEdit={(text) => (note.value = text)}
      />
      {incident.value && (
        <button id="note-add" disabled={!note.value.trim()}>
          {translate("add_note")}
        </button>
      )}
    </form>
  );
}

export function Notes({ dispatch, incident }: { dispatch: DispatchState; incident: Incident }): JSX.Element {
  return (
    <>
      <h3>{translate("notes")}</h3>
      <ul id="dispatch-notes" class="timeline">
        {incident.notes?.map(({ text, actor, time }) => (
          <li>
            <time>{formatClock(Date.parse(time))}</time>
            <span>
              <UserText text={text} />{" "}
              <small>
                <UserText text={actorName(actor)} />
              </small>
            </span>
          </li>
        ))}
      </ul>
      <NoteField dispatch={dispatch} />
    </>
  );
}
