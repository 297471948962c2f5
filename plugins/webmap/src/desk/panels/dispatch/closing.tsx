import type { JSX } from "preact";
import { formatNumber } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { term } from "../../../shared/i18n/translate";
import { activeUnits, type Incident } from "../../../shared/model/incident";
import { translate } from "../../phrases";
import { type PanelProps, useFocusRequests } from "../common";

/** Cancel stands where the button to close stood and takes the focus, so a double press closes nothing. */
export function OutcomeChoice({ desk, incident }: PanelProps & { incident: Incident }): JSX.Element {
  useFocusRequests(desk, "close-cancel");
  const { actions } = desk.dispatch;
  const unitCount = activeUnits(incident).length;
  return (
    <div id="dispatch-closing" class="actions" role="group" aria-labelledby="close-question">
      <b id="close-question">{translate("choose_outcome")}</b>
      <p class="warning">{unitCount > 0 && translate("releases_units", formatNumber(unitCount))}</p>
      <div class="outcomes">
        {termKeys("outcome").map((outcome) => (
          <button
            key={outcome}
            type="button"
            data-outcome={outcome}
            disabled={actions.isSending.value}
            onClick={() => void actions.closeIncident(outcome)}
          >
            {term("outcome", outcome)}
          </button>
        ))}
      </div>
      <button id="close-cancel" type="button" onClick={() => actions.askForOutcome(false)}>
        {translate("cancel")}
      </button>
    </div>
  );
}

export function CorrectOutcome({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "dispatch-end");
  return (
    <div class="actions">
      <button id="dispatch-end" type="button" onClick={() => desk.dispatch.actions.askForOutcome(true)}>
        {translate("correct_outcome")}
      </button>
    </div>
  );
}
