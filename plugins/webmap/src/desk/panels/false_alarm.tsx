import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { ErrorMessage } from "../../shared/components/text";
import { formatTime } from "../../shared/i18n/format";
import { translate } from "../../shared/i18n/translate";
import { textOf, timeOf } from "../../shared/model/features";
import { language } from "../../shared/util/preferences";
import type { PanelProps } from "./common";

export function FalseAlarmDialog({ desk }: PanelProps): JSX.Element {
  const { falseAlarm } = desk;
  const alert = falseAlarm.alert.value;
  const result = falseAlarm.result.value;
  const isSending = falseAlarm.isSending.value;
  const closeButton = useRef<HTMLButtonElement>(null);
  // The confirming button loses the focus when it is disabled, so the other button takes it.
  useLayoutEffect(() => {
    if (isSending) closeButton.current?.focus();
  }, [isSending]);
  return (
    <Dialog
      id="false-alarm"
      label={translate("false_alarm")}
      isOpen={alert !== null}
      onClose={() => falseAlarm.close()}
    >
      <h2>{translate("false_alarm")}</h2>
      {alert && (
        <p>
          {textOf(alert.properties[`message_${language.value}`])}{" "}
          <small>{formatTime(timeOf(alert.properties.time) ?? 0)}</small>
        </p>
      )}
      <p class="warning" hidden={result !== null}>
        {translate("false_alarm_question")}
      </p>
      <p id="false-alarm-result" role="status">
        {result?.()}
      </p>
      <ErrorMessage id="false-alarm-error" message={falseAlarm.error.value} />
      <div class="row">
        {/* The first button gets the focus when the dialog opens, so a stray Enter changes nothing. */}
        <button id="false-alarm-close" ref={closeButton} onClick={() => falseAlarm.close()}>
          {translate(result || isSending ? "close" : "cancel")}
        </button>
        <button
          id="false-alarm-confirm"
          class="primary"
          hidden={result !== null}
          disabled={isSending}
          onClick={() => void falseAlarm.confirm()}
        >
          {translate("believe_units")}
        </button>
      </div>
    </Dialog>
  );
}
