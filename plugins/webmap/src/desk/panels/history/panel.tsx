import { mdiHistory, mdiPrinter } from "@mdi/js";
import type { JSX } from "preact";
import { IconButton } from "../../../shared/components/icon";
import { historyText } from "../../phrases/history";
import type { PanelProps } from "../common";
import { ReplayView } from "./replay";
import { SearchView } from "./search";

export function HistoryPanel({ desk }: PanelProps): JSX.Element | null {
  if (desk.tool.value !== "history") return null;
  return (
    <section id="history" class="column-tool" aria-label={historyText("history")}>
      {desk.history.replay.number.value ? <ReplayView desk={desk} /> : <SearchView desk={desk} />}
    </section>
  );
}

/** The buttons that lead from an incident's own panel to its replay and its report. */
export function HistoryButtons({ desk, number }: PanelProps & { number: number }): JSX.Element {
  return (
    <>
      <IconButton
        id="dispatch-replay"
        class="borderless"
        icon={mdiHistory}
        label={historyText("replay")}
        onClick={() => desk.openTool("history", String(number))}
      />
      <IconButton
        id="dispatch-report"
        class="borderless"
        icon={mdiPrinter}
        label={historyText("report")}
        onClick={() => void desk.history.report.open(String(number))}
      />
    </>
  );
}
