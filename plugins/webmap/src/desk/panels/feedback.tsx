import { mdiClose } from "@mdi/js";
import type { JSX } from "preact";
import { IconButton } from "../../shared/components/icon";
import { translate } from "../phrases";
import type { PanelProps } from "./common";

/** The element stays in the page while it is empty, so that screen readers announce a new message. */
export function FeedbackMessage({ desk: { feedback } }: PanelProps): JSX.Element {
  const current = feedback.current.value;
  return (
    <div id="feedback" role="status">
      {current && (
        <p class={current.isFailure ? "card error" : "card success"}>
          <span>{current.message()}</span>
          {current.isFailure && (
            <IconButton
              id="feedback-close"
              class="borderless"
              icon={mdiClose}
              label={translate("close")}
              onClick={() => feedback.dismiss()}
            />
          )}
        </p>
      )}
    </div>
  );
}
