import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { TextField } from "../../../shared/components/fields";
import { Code } from "../../../shared/components/text";
import { formatNumber } from "../../../shared/i18n/format";
import { translate } from "../../phrases";
import type { DispatchState } from "../../state/dispatch";
import { type PanelProps, useFocusRequests } from "../common";
import { TypedUnitRows, TypedUnitsField } from "./typed_units";

/**
 * A new recommendation can arrive between the press and the release of the mouse button. If it changes the
 * units, the click sends nothing, because the dispatcher has not seen those units yet.
 */
function ConfirmButton({ dispatch }: { dispatch: DispatchState }): JSX.Element {
  const codes = dispatch.choices.codes.value;
  const isDiverting = dispatch.choices.typed.rows.value.some(({ takenFrom }) => takenFrom !== undefined);
  const codesAtPress = useRef<string | null>(null);
  const onClick = ({ detail: clickCount }: MouseEvent) => {
    const isByPointer = clickCount > 0 && codesAtPress.current !== null;
    const hasChanged = isByPointer && codesAtPress.current !== codes.join();
    codesAtPress.current = null;
    if (!hasChanged && clickCount < 2) void dispatch.actions.sendUnits();
  };
  return (
    <button
      id="dispatch-confirm"
      class="primary"
      aria-keyshortcuts="Control+Enter"
      hidden={dispatch.incident.value !== null && codes.length === 0}
      disabled={!dispatch.actions.canSend.value}
      onPointerDown={() => (codesAtPress.current = codes.join())}
      onClick={onClick}
    >
      {translate(isDiverting ? "divert_send" : "confirm_send", formatNumber(codes.length))}
      <kbd>{translate("send_keys")}</kbd>
    </button>
  );
}

/** What a caller has said cannot be had again, so discarding it takes a second press. */
function DiscardButton({ dispatch }: { dispatch: DispatchState }): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const label = dispatch.incident.value ? "discard_edits" : "discard_call";
  const onClick = ({ detail: clickCount }: MouseEvent) => {
    if (clickCount > 1) return;
    setAsking(!isAsking);
    if (isAsking) dispatch.discardDraft();
  };
  return (
    <button
      id="dispatch-discard"
      hidden={!dispatch.hasDraft.value}
      onBlur={() => setAsking(false)}
      onClick={onClick}
    >
      {translate(isAsking ? "discard_sure" : label)}
    </button>
  );
}

export function DispatchActions({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "dispatch-end");
  const { dispatch } = desk;
  const { actions } = dispatch;
  const { reason, asksForReason } = dispatch.choices;
  const isStored = dispatch.incident.value !== null;
  return (
    <div id="dispatch-actions" class="actions">
      <button
        id="dispatch-freed"
        class="warning"
        aria-live="assertive"
        hidden={!dispatch.hasBetterRecommendation.value}
        onClick={() => void dispatch.advice.renew()}
      >
        {translate("unit_freed")}
      </button>
      <TypedUnitRows desk={desk} />
      <div class="row">
        <TypedUnitsField desk={desk} />
        <TextField
          id="dispatch-reason"
          hint={translate("why_not_recommended")}
          maxLength={500}
          hidden={!asksForReason.value}
          value={reason.value}
          onEdit={(text) => (reason.value = text)}
        />
      </div>
      {/* The rows of these units may have scrolled out of sight, and nothing may go that is not on the screen. */}
      <ul id="dispatch-going" aria-label={translate("units_to_send")}>
        {dispatch.choices.codes.value.map((code) => (
          <li key={code}>
            <Code code={code} />
          </li>
        ))}
      </ul>
      <ConfirmButton dispatch={dispatch} />
      <div class="row">
        <button
          id="dispatch-save"
          hidden={isStored && !dispatch.hasEdits.value}
          disabled={!actions.canSave.value}
          onClick={() => void actions.saveWithoutSending()}
        >
          {translate(isStored ? "save_changes" : "save_only")}
        </button>
        <DiscardButton dispatch={dispatch} />
        <button id="dispatch-end" hidden={!isStored} onClick={() => actions.askForOutcome(true)}>
          {translate("close_incident")}
        </button>
      </div>
    </div>
  );
}
