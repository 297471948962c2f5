import { mdiClose } from "@mdi/js";
import type { ComponentChildren, JSX } from "preact";
import { Dialog } from "../../shared/components/dialog";
import { Select } from "../../shared/components/fields";
import { IconButton } from "../../shared/components/icon";
import { Code } from "../../shared/components/text";
import { formatDigits, formatDuration, formatNumber } from "../../shared/i18n/format";
import { describeFailure, translate } from "../../shared/i18n/translate";
import { numberOf, type Properties, type PropertyValue, textOf } from "../../shared/model/features";
import { scenarioTitle } from "../../shared/model/incident";
import type { Report, ResponseTimesState } from "../state/response_times";
import type { PanelProps } from "./common";

const formatShare = (share: number) => translate("percent", formatNumber(Math.round(share * 100)));

function rowHeading({ groupBy, scenarios }: Report, row: Properties): ComponentChildren {
  const scenario = scenarios.find((candidate) => candidate.scenario === row.scenario);
  if (scenario) return scenarioTitle(scenario);
  if (groupBy === "month") return formatDigits(textOf(row.month));
  return <Code code={textOf(row[groupBy]) || "–"} />;
}

function ReportRows({ report }: { report: Report }): JSX.Element {
  const durations = report.rows.flatMap((row) => [numberOf(row.p90_s) ?? 0, numberOf(row.target_s) ?? 0]);
  const fullWidthSeconds = 1.05 * Math.max(...durations);
  const bar = (name: string, seconds: PropertyValue) => (
    <span class={name} style={{ inlineSize: `${((numberOf(seconds) ?? 0) / fullWidthSeconds) * 100}%` }} />
  );
  const cell = (value: PropertyValue, format: (number: number) => string) => (
    <td>{typeof value === "number" ? format(value) : "–"}</td>
  );
  return (
    <>
      {report.rows.map((row) => (
        <tr>
          <th scope="row">{rowHeading(report, row)}</th>
          <td class="bars" aria-hidden="true">
            {bar("p90", row.p90_s)}
            {bar("median", row.median_s)}
            {bar("target", row.target_s)}
          </td>
          {cell(row.median_s, formatDuration)}
          {cell(row.p90_s, formatDuration)}
          {cell(row.within_target, formatShare)}
          {cell(row.incidents, formatNumber)}
          {cell(row.no_arrival, formatNumber)}
        </tr>
      ))}
    </>
  );
}

function remark(state: ResponseTimesState): string | null {
  const result = state.result.value;
  if (!result) return null;
  if ("failure" in result) return describeFailure(result.failure);
  const [firstRow] = result.rows;
  if (!firstRow) return translate("no_responses");
  return translate("responses_key", formatDuration(numberOf(firstRow.target_s) ?? 0));
}

export function ResponseTimesDialog({ desk: { responseTimes: state } }: PanelProps): JSX.Element {
  const result = state.result.value;
  const close = () => state.close();
  return (
    <Dialog id="responses" label={translate("responses")} isOpen={state.isOpen.value} onClose={close}>
      <h2>
        <span>{translate("responses")}</span>
        <Select
          id="responses-by"
          label={translate("group_by")}
          value={state.query.value.groupBy}
          options={(["station", "scenario", "month"] as const).map((value) => ({
            value,
            text: translate(`by_${value}`),
          }))}
          onSelect={(groupBy) => state.changeQuery({ groupBy })}
        />
        <Select
          id="responses-days"
          label={translate("period")}
          value={String(state.query.value.days)}
          options={[
            { value: "30", text: translate("last_30_days") },
            { value: "365", text: translate("last_year") },
          ]}
          onSelect={(days) => state.changeQuery({ days: Number(days) })}
        />
        <IconButton
          id="responses-close"
          class="borderless"
          icon={mdiClose}
          label={translate("close")}
          onClick={close}
        />
      </h2>
      <table>
        <thead>
          <tr>
            <td colSpan={2} />
            {(["median", "p90", "within_target", "incidents", "no_arrival"] as const).map((column) => (
              <th>{translate(column)}</th>
            ))}
          </tr>
        </thead>
        <tbody id="responses-rows">{result && "rows" in result && <ReportRows report={result} />}</tbody>
      </table>
      <p id="responses-remark" class="empty-note" role="status">
        {remark(state)}
      </p>
    </Dialog>
  );
}
