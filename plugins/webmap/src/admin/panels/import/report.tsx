import type { JSX } from "preact";
import { Code, UserText } from "../../../shared/components/text";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { localized, term } from "../../../shared/i18n/translate";
import { type Feature, textOf } from "../../../shared/model/features";
import { isolate } from "../../../shared/util/text";
import { say, sayIfKnown } from "../../i18n/phrases";
import type { Report } from "../../state/import_form";
import type { MapView } from "../../state/map_view";
import { saveFile } from "../hooks";
import { Card, MapBox, Table } from "../parts";
import { nameOfCrs } from "./choices";

const mostRowsShown = 200;

const nameOfCount = (name: string) => sayIfKnown(`count_${name}`) ?? name;

export function Counts({
  counts,
  badCount,
}: {
  counts: Record<string, number>;
  badCount: number;
}): JSX.Element {
  const shown = Object.entries({ ...counts, bad: badCount }).filter(
    ([, count], index) => count > 0 || index === 0,
  );
  return (
    <ul id="import-counts" class="counts">
      {shown.map(([name, count]) => (
        <li class={name}>
          <strong>{formatNumber(count)}</strong> {nameOfCount(name)}
        </li>
      ))}
    </ul>
  );
}

function ShownOf({ shown, count }: { shown: number; count: number }): JSX.Element {
  return <p class="hint">{shown < count && say("shown_of", formatNumber(shown), formatNumber(count))}</p>;
}

interface PreviewProps {
  view: MapView;
  report: Report;
  isOutdated: boolean;
}

export function Preview({ view, report, isOutdated }: PreviewProps): JSX.Element {
  const { features, bbox, count } = report.preview;
  const rows = features.filter(({ properties }) => properties.code).slice(0, mostRowsShown);
  const cells = ({ properties }: Feature) => [
    formatDigits(String(properties.row)),
    <Code code={textOf(properties.code)} />,
    <UserText text={textOf(properties.name)} />,
    nameOfCount(textOf(properties.change)),
  ];
  return (
    <div class={isOutdated ? "stack outdated" : "stack"}>
      <Card id="import-preview-card" title={say("preview")} hint={say("nothing_stored")}>
        {report.warnings.map((warning) => (
          <p class="warning">{localized(warning, "text")}</p>
        ))}
        {bbox && (
          <>
            <MapBox view={view} features={features} bounds={bbox} />
            <p class="hint">{report.crs && say("read_as", isolate(nameOfCrs(report.crs)))}</p>
            <ShownOf shown={features.length} count={count} />
          </>
        )}
        {rows.length > 0 && (
          <>
            <Table
              label={say("preview")}
              headings={[say("row"), term("field", "code"), term("field", "name"), say("outcome")]}
              rows={rows}
              cells={cells}
            />
            <ShownOf shown={rows.length} count={count} />
          </>
        )}
      </Card>
    </div>
  );
}

export function BadRows({ report }: { report: Report }): JSX.Element | null {
  if (report.bad_count === 0) return null;
  const rows = report.bad.slice(0, mostRowsShown);
  const save = () => {
    // This is plain text and not CSV, so that no spreadsheet takes a value from the file for a formula.
    const lines = report.bad.map(
      (row) => `${say("row")} ${formatDigits(String(row.row))}: ${localized(row, "reason")}\r\n`,
    );
    saveFile("bad-rows.txt", new Blob(["\ufeff", ...lines], { type: "text/plain" }));
  };
  return (
    <Card
      id="import-bad"
      title={say("bad_rows", formatNumber(report.bad_count))}
      hint={say(report.imported ? "bad_skipped" : "bad_hint")}
    >
      <Table
        label={say("count_bad")}
        headings={[say(report.row_word === "feature" ? "feature" : "row"), say("cause")]}
        rows={rows}
        cells={(row) => [formatDigits(String(row.row)), localized(row, "reason")]}
      />
      <ShownOf shown={rows.length} count={report.bad_count} />
      <button onClick={save}>{say("save_bad_rows")}</button>
    </Card>
  );
}
