import { mdiClose, mdiPrinter } from "@mdi/js";
import type { JSX } from "preact";
import { Dialog } from "../../../shared/components/dialog";
import { Icon, IconButton } from "../../../shared/components/icon";
import { ErrorMessage } from "../../../shared/components/text";
import { translate } from "../../../shared/i18n/translate";
import { historyText } from "../../phrases/history";
import type { PanelProps } from "../common";
import { ReportSheet } from "./report_sheet";

/** Shows the report as it will be printed. While it is open, the browser prints nothing else of the page. */
export function ReportDialog({ desk }: PanelProps): JSX.Element {
  const { report } = desk.history;
  const content = report.content.value;
  const picture = desk.map.lacksWebGl.value ? "failed" : report.picture.value;
  const isReady = content !== null && picture !== "drawing";
  return (
    <Dialog
      id="report"
      label={historyText("report")}
      isOpen={report.number.value !== ""}
      onClose={() => report.close()}
    >
      <div class="toolbar">
        <button id="report-print" class="primary" aria-disabled={!isReady} onClick={() => isReady && print()}>
          <Icon path={mdiPrinter} />
          {historyText("print")}
        </button>
        <span role="status">{!isReady && !report.error.value && historyText("loading")}</span>
        <ErrorMessage id="report-error" message={report.error.value} />
        <button hidden={!report.error.value} onClick={() => void report.open(report.number.value)}>
          {historyText("try_again")}
        </button>
        <IconButton
          id="report-close"
          class="borderless"
          icon={mdiClose}
          label={translate("close")}
          onClick={() => report.close()}
        />
      </div>
      {content && (
        <ReportSheet
          content={content}
          picture={picture}
          credit={desk.map.credit.value}
          now={desk.clock.now()}
        />
      )}
    </Dialog>
  );
}
