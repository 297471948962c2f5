import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Dialog } from "../../shared/components/dialog";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";

/** A question that was opened by a slip must not hide the mission for long. */
const questionMs = 10_000;

/** An SOS takes two taps, at opposite ends of the screen. */
export function SosButton({ crew }: { crew: Crew }): JSX.Element {
  const isAsking = useSignal(false);
  const close = () => (isAsking.value = false);
  useEffect(() => {
    const timer = setTimeout(close, questionMs);
    return () => clearTimeout(timer);
  }, [isAsking.value]);
  const confirm = () => {
    close();
    void crew.callForHelp();
  };
  return (
    <>
      <button id="sos" onClick={() => (isAsking.value = true)}>
        {translate("sos")}
      </button>
      <Dialog id="confirm-sos" label={translate("sos")} isOpen={isAsking.value} onClose={close}>
        <div>
          <h2>{translate("sos_question")}</h2>
          <button id="cancel-sos" onClick={close}>
            {translate("cancel")}
          </button>
          <button id="send-sos" class="large" onClick={confirm}>
            {translate("sos_send")}
          </button>
        </div>
      </Dialog>
    </>
  );
}
