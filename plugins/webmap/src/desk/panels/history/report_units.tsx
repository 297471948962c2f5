import type { JSX } from "preact";
import { Code } from "../../../shared/components/text";
import { formatClock, formatDate, formatDuration, formatNumber } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { lengthOf } from "../../../shared/model/track";
import { historyText } from "../../phrases/history";
import { type Mission, missionSteps } from "../../state/history/record";
import type { ReportContent } from "../../state/history/report";

/** A time on another day than that of the call has its month and day before it. */
export function reportTime(time: number, called: string): string {
  if (formatDate(time) === formatDate(Date.parse(called))) return formatClock(time);
  return `\u2066${formatDate(time).slice(5)}\u200e ${formatClock(time)}\u2069`;
}

function timeToScene({ dispatched, on_scene }: Mission): string {
  if (!dispatched || !on_scene) return "–";
  return formatDuration(Math.max(0, Date.parse(on_scene) - Date.parse(dispatched)) / 1000);
}

/** Has a row for each unit that was sent, and a column for each step that any of them took. */
export function UnitTable({
  content: { record, tracks },
  mostRows,
}: {
  content: ReportContent;
  mostRows: number;
}): JSX.Element {
  const { units } = record;
  if (units.length === 0) return <p>{historyText("no_units")}</p>;
  const steps = ([...missionSteps, "out_of_service", "clear"] as const).filter((step) =>
    units.some((unit) => unit[step]),
  );
  const hasRoles = units.some(({ role }) => role);
  const timeText = (time: string | null) => (time ? reportTime(Date.parse(time), record.time) : "–");
  return (
    <>
      <table>
        <thead>
          <tr>
            <th>{historyText("row")}</th>
            <th>{historyText("unit")}</th>
            {hasRoles && <th>{historyText("role")}</th>}
            {steps.map((step) => (
              <th>{term("timeline", step)}</th>
            ))}
            <th>{historyText("to_scene")}</th>
            <th>{historyText("kilometres")}</th>
          </tr>
        </thead>
        <tbody>
          {units.slice(0, mostRows).map((unit, row) => (
            <tr>
              <td>{formatNumber(row + 1)}</td>
              <td>
                <Code code={unit.code} />
              </td>
              {hasRoles && <td class="words">{term("role", unit.role ?? "")}</td>}
              {steps.map((step) => (
                <td class="words">{timeText(unit[step])}</td>
              ))}
              <td>{timeToScene(unit)}</td>
              <td>{tracks[row]?.length ? formatNumber(lengthOf(tracks[row]) / 1000) : "–"}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {units.length > mostRows && (
        <p class="omitted">{historyText("more_units", formatNumber(units.length - mostRows))}</p>
      )}
    </>
  );
}
