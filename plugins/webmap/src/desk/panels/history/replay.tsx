import { mdiFormatListBulleted, mdiPrinter } from "@mdi/js";
import type { JSX } from "preact";
import { StatusLabel } from "../../../shared/components/entry";
import { Icon, IconButton } from "../../../shared/components/icon";
import { Code, ErrorMessage, UserText } from "../../../shared/components/text";
import { formatClock, formatDigits, formatTime } from "../../../shared/i18n/format";
import { term } from "../../../shared/i18n/translate";
import { statusStyle } from "../../../shared/symbols/catalogue";
import { historyText } from "../../phrases/history";
import { type IncidentReplay, type Lane, statusAt } from "../../state/history/incident_replay";
import { type IncidentRecord, logOf } from "../../state/history/record";
import type { PlacedUnit } from "../../state/markers";
import type { PanelProps } from "../common";
import { PlayButton, SpeedSelect, TimeSlider } from "../player";
import { ToolHeading } from "../tool_heading";
import { Description } from "./search";

interface ReplayProps {
  replay: IncidentReplay;
}

/** Returns where a time lies on the time line, in percent. */
function percentAt(replay: IncidentReplay, time: number): number {
  const [start, end] = replay.period();
  return Math.min(100, Math.max(0, (100 * (time - start)) / Math.max(1, end - start)));
}

/** Says why the map does not show the unit where it really was. */
function trackWarning({ track }: Lane, unit: PlacedUnit | null | undefined): string {
  if (track?.fixes.length === 0) return historyText("no_track");
  if (track?.isTruncated) return historyText("track_cut");
  return unit?.trust === "stale" ? historyText("no_report", formatClock(unit.time ?? 0)) : "";
}

function LaneRow({ replay, lane, index }: ReplayProps & { lane: Lane; index: number }): JSX.Element {
  const status = statusAt(lane, replay.time.value);
  const warning = trackWarning(lane, replay.units.value[index]);
  const isOff = status === "before" || status === "clear";
  return (
    <li data-status={status}>
      <span class="line">
        <Code code={lane.mission.code} />
        {warning && <small class="warning-badge">{warning}</small>}
        {isOff ? (
          <small>{status === "clear" ? term("timeline", "clear") : historyText("not_sent_yet")}</small>
        ) : (
          <StatusLabel status={status} />
        )}
      </span>
      <span class="lane" dir="ltr">
        {lane.phases.map(({ status, from, to }) => (
          <span
            title={`${term("status", status)} ${formatClock(from)}`}
            style={{
              left: `${percentAt(replay, from)}%`,
              right: `${100 - percentAt(replay, to)}%`,
              backgroundColor: statusStyle(status).colour,
            }}
          />
        ))}
        <i style={{ left: `${percentAt(replay, replay.time.value)}%` }} />
      </span>
    </li>
  );
}

function Player({ replay }: ReplayProps): JSX.Element {
  return (
    <div class="fields">
      <div class="row">
        <PlayButton id="history-play" playback={replay} />
        <b id="history-time">{formatTime(replay.time.value)}</b>
        <SpeedSelect id="history-speed" playback={replay} />
      </div>
      <TimeSlider id="history-slider" playback={replay} />
    </div>
  );
}

/** A click on a line moves the replay to its time. */
function Log({ replay, record }: ReplayProps & { record: IncidentRecord }): JSX.Element {
  return (
    <ul id="history-log" class="timeline">
      {logOf(record).map(({ time, title, code, text, actor }) => (
        <li>
          <button type="button" class="link" onClick={() => replay.seek(time)}>
            <time>{formatClock(time)}</time>
            <span>
              {title} {code && <Code code={code} />}{" "}
              <small>
                <UserText text={text} /> <UserText text={actor} />
              </small>
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}

export function ReplayView({ desk }: PanelProps): JSX.Element {
  const { replay, report } = desk.history;
  const [number, record] = [replay.number.value, replay.record.value];
  return (
    <>
      <ToolHeading desk={desk} tool="history" title={historyText("incident", formatDigits(number))}>
        <button id="history-report" type="button" class="small" onClick={() => void report.open(number)}>
          <Icon path={mdiPrinter} />
          {historyText("report")}
        </button>
        <IconButton
          id="history-back"
          class="borderless"
          icon={mdiFormatListBulleted}
          label={historyText("back")}
          onClick={() => desk.history.showSearch()}
        />
      </ToolHeading>
      {record && (
        <p class="summary">
          <Description incident={record} />
        </p>
      )}
      {record && <Player replay={replay} />}
      <div class="scroll">
        <div class="messages">
          <ErrorMessage id="history-error" message={replay.error.value} />
          <button type="button" hidden={!replay.error.value} onClick={() => void replay.open(number)}>
            {historyText("try_again")}
          </button>
        </div>
        <ul id="history-lanes">
          {replay.lanes.value.map((lane, index) => (
            <LaneRow replay={replay} lane={lane} index={index} />
          ))}
        </ul>
        <p id="history-remark" class="empty-note" role="status">
          {replay.isLoading.value
            ? historyText("loading")
            : record?.units.length === 0 && historyText("no_units")}
        </p>
        {record && <h3>{historyText("log")}</h3>}
        {record && <Log replay={replay} record={record} />}
      </div>
    </>
  );
}
