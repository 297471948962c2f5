import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Code, UserText } from "../../../shared/components/text";
import {
  formatDay,
  formatDigits,
  formatDuration,
  formatNumber,
  formatTime,
} from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { actorName } from "../../../shared/model/incident";
import { language } from "../../../shared/util/preferences";
import { historyText } from "../../phrases/history";
import { type IncidentRecord, type LogLine, logOf } from "../../state/history/record";
import type { MapPicture, ReportContent } from "../../state/history/report";
import { fitLevels, isMilestone, isNote, Shortener } from "../../state/history/report_fit";
import { titleOf } from "../incident_parts";
import { reportTime, UnitTable } from "./report_units";

interface SheetProps {
  content: ReportContent;
  picture: MapPicture | "drawing" | "failed";
  /** The credit of the basemap. */
  credit: string;
  now: number;
}

/** The facts stand beside the map, so one long text must not make them taller than it. */
const mostFactCharacters = 200;

type Fact = [Parameters<typeof historyText>[0], string | null | undefined];

function factsOf(record: IncidentRecord): Fact[] {
  const time = (text: string | null) => text && formatTime(Date.parse(text));
  const degrees = (value: number) => formatDigits(value.toFixed(5)).replace(".", formatNumber(0.5).charAt(1));
  const callers = record.callers?.map(({ name, phone }) =>
    [name, phone && `\u2066${formatDigits(phone).replace(/[ -]/g, "\u200e$&")}\u2069`]
      .filter(Boolean)
      .join(" "),
  );
  const dispatchers = record.timeline
    .filter(({ source }) => source === "dispatcher")
    .map(({ actor }) => actorName(actor));
  return [
    ["kind", titleOf(record)],
    ["priority", formatNumber(record.priority)],
    ["address", record.address],
    ["coordinates", `\u2066${degrees(record.lat)}\u200e, ${degrees(record.lon)}\u2069`],
    ["facts", record[`facts_${language.value}`]],
    ["caller", callers?.join(historyText("comma"))],
    ["calls", record.calls > 1 ? formatNumber(record.calls) : null],
    ["called", time(record.time)],
    ["dispatchers", [...new Set(dispatchers)].join(historyText("comma"))],
    ["first_sent", time(record.dispatched)],
    ["first_arrival", time(record.on_scene)],
    [
      "response",
      record.response_s === null ? null : historyText("minutes", formatDuration(record.response_s)),
    ],
    ["closed", time(record.closed) ?? historyText("still_open")],
    ["outcome", record.outcome && term("outcome", record.outcome)],
    // A dispatcher's report has the public remark among the notes.
    ["remark", record.notes?.some(({ text }) => text === record.note) ? null : record.note],
  ];
}

function MapFigure({ picture, credit }: Pick<SheetProps, "picture" | "credit">): JSX.Element {
  if (typeof picture === "string") {
    return (
      <figure>
        <p class="picture">{historyText(picture === "failed" ? "no_map" : "loading")}</p>
      </figure>
    );
  }
  return (
    <figure>
      <img class="picture" src={picture.url} alt={historyText("map")} />
      <span class="scale" style={{ width: `${100 * picture.scaleShare}%` }}>
        {picture.scaleText}
      </span>
      <figcaption>
        <span>{historyText("map_key")}</span>
        <bdi>{credit}</bdi>
      </figcaption>
    </figure>
  );
}

function Lines({
  title,
  lines,
  called,
}: {
  title: string;
  lines: LogLine[];
  called: string;
}): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul>
        {lines.map((line) => (
          <li>
            <time>{reportTime(line.time, called)}</time>{" "}
            <b>{isNote(line) ? <UserText text={line.actor} /> : line.title}</b>{" "}
            {line.code && <Code code={line.code} />} <UserText text={line.text} />
          </li>
        ))}
      </ul>
    </>
  );
}

function omissions({ shortened, leftOut }: Shortener): string {
  const sentences = [];
  if (shortened > 0) sentences.push(historyText("shortened", formatNumber(shortened)));
  if (leftOut > 0) sentences.push(historyText("left_out", formatNumber(leftOut)));
  return sentences.length > 0 ? [...sentences, historyText("see_screen")].join(" ") : "";
}

/** Returns the first of `fitLevels` at which the element's content is no larger than the element. */
function useFittingLevel(element: { current: HTMLElement | null }): number {
  const [level, setLevel] = useState(0);
  useLayoutEffect(() => {
    const box = element.current;
    const overflows = box && (box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth);
    if (overflows && level < fitLevels.length - 1) setLevel(level + 1);
  });
  return level;
}

/** One A4 page. Its sizes are in millimetres and points, so it is the same on the screen and on paper. */
export function ReportSheet({ content, picture, credit, now }: SheetProps): JSX.Element | null {
  const { record } = content;
  const body = useRef<HTMLDivElement>(null);
  const limits = fitLevels[useFittingLevel(body)];
  if (!limits) return null;
  const shortener = new Shortener(limits);
  const facts = factsOf(record).flatMap(([name, text]) =>
    text ? [{ name, text: shortener.text(text, mostFactCharacters) }] : [],
  );
  const log = logOf(record);
  const [notes, milestones] = [shortener.lines(log.filter(isNote)), shortener.lines(log.filter(isMilestone))];
  return (
    <article class="sheet" style={{ fontSize: `${limits.fontPt}pt` }}>
      <div class="title">
        <h2>{historyText("report_title", formatDigits(String(record.id)))}</h2>
        <b>{formatDay(Date.parse(record.time))}</b>
      </div>
      <div ref={body} class="body">
        <div class="overview">
          <dl>
            {facts.map(({ name, text }) => (
              <>
                <dt>{historyText(name)}</dt>
                <dd>
                  <UserText text={text} />
                </dd>
              </>
            ))}
          </dl>
          <MapFigure picture={picture} credit={credit} />
        </div>
        <h3>{historyText("units", formatNumber(record.units.length))}</h3>
        <UnitTable content={content} mostRows={limits.units} />
        <Lines title={historyText("log")} lines={milestones} called={record.time} />
        <Lines title={historyText("notes")} lines={notes} called={record.time} />
        <p class="omitted">{omissions(shortener)}</p>
        <p class="omitted">{!record.notes && historyText("private_left_out")}</p>
      </div>
      <div class="foot">
        <span>{historyText("printed", formatTime(now))}</span>
        <span class="signature">{historyText("signature")}</span>
      </div>
    </article>
  );
}
