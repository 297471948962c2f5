import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { TextField } from "../../../shared/components/fields";
import { formatNumber } from "../../../shared/i18n/format";
import { translate } from "../../../shared/i18n/translate";
import type { DispatchState } from "../../state/dispatch";

/**
 * A new recommendation can arrive between the press and the release of the mouse button. If it changes the
 * units, the click sends nothing, because the dispatcher has not seen those units yet.
 */
function ConfirmButton({ dispatch }: { dispatch: DispatchState }): JSX.Element {
  const codes = dispatch.choices.codes.value;
  const codesAtPress = useRef<string | null>(null);
  const onClick = ({ detail: clickCount }: MouseEvent) => {
    const isByPointer = clickCount > 0 && codesAtPress.current !== null;
    const hasChanged = isByPointer && codesAtPress.current !== codes.join();
    codesAtPress.current = null;
    if (!hasChanged) void dispatch.sendUnits();
  };
  return (
    <button
      id="dispatch-confirm"
      class="primary"
      disabled={!dispatch.canSend.value}
      onPointerDown={() => (codesAtPress.current = codes.join())}
      onClick={onClick}
    >
      {translate("confirm_send", formatNumber(codes.length))}
    </button>
  );
}

export function DispatchActions({ dispatch }: { dispatch: DispatchState }): JSX.Element {
  const { otherUnitsText, reason, asksForReason } = dispatch.choices;
  return (
    <div id="dispatch-actions" hidden={dispatch.isClosed.value}>
      <button
        id="dispatch-freed"
        class="warning"
        aria-live="assertive"
        hidden={!dispatch.hasBetterRecommendation.value}
        onClick={() => void dispatch.recommend()}
      >
        {translate("unit_freed")}
      </button>
      <div class="row">
        <TextField
          id="dispatch-other"
          hint={translate("other_units")}
          maxLength={300}
          value={otherUnitsText.value}
          onEdit={(text) => (otherUnitsText.value = text)}
        />
        <TextField
          id="dispatch-reason"
          hint={translate("why_not_recommended")}
          maxLength={500}
          hidden={!asksForReason.value}
          value={reason.value}
          onEdit={(text) => (reason.value = text)}
        />
      </div>
      <ConfirmButton dispatch={dispatch} />
      <div class="row">
        <button
          id="dispatch-save"
          disabled={!dispatch.canSave.value}
          onClick={() => void dispatch.saveWithoutSending()}
        >
          {translate("save_only")}
        </button>
        <button
          id="dispatch-end"
          hidden={!dispatch.incident.value}
          onClick={() => void dispatch.closeIncident()}
        >
          {translate(dispatch.isConfirmingClose.value ? "close_anyway" : "close_incident")}
        </button>
      </div>
    </div>
  );
}
