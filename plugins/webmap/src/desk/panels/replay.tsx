import type { JSX } from "preact";
import { TextField } from "../../shared/components/fields";
import { formatClock, formatNumber, formatTime } from "../../shared/i18n/format";
import { term, translate } from "../../shared/i18n/translate";
import { numberOf, textOf } from "../../shared/model/features";
import { isStatusInferred } from "../../shared/model/unit";
import type { ReplayState } from "../state/replay";
import { type PanelProps, useFocusRequests } from "./common";
import { PlayButton, SpeedSelect, TimeSlider } from "./player";
import { ToolForm } from "./tool_form";

function trackSummary(replay: ReplayState): string {
  if (replay.isLoading.value) return translate("loading");
  if (!replay.track.value) return "";
  const { distanceM, fixes, suspects } = replay.track.value;
  const suspectCount = suspects.length > 0 ? translate("track_suspects", formatNumber(suspects.length)) : "";
  return (
    translate("track_summary", formatNumber(distanceM / 1000), formatNumber(fixes.length)) + suspectCount
  );
}

function frameRemark(replay: ReplayState): string {
  if (!replay.frame.value) return "";
  const { fix, fixTime, isInGap } = replay.frame.value;
  if (isInGap) return translate("track_gap", formatClock(fixTime));
  const status = term("status", textOf(fix.properties.status));
  const speed = numberOf(fix.properties.speed);
  return [
    status,
    isStatusInferred(fix.properties) && translate("inferred"),
    speed !== null && translate("kmh", formatNumber(Math.round(speed))),
  ]
    .filter(Boolean)
    .join(" · ");
}

function Player({ replay }: { replay: ReplayState }): JSX.Element {
  const times = replay.track.value?.times ?? [];
  const timeText = times.length > 0 ? formatTime(replay.time.value) : "";
  return (
    <div id="player" class="row" hidden={times.length === 0}>
      <PlayButton id="replay-play" playback={replay} />
      <TimeSlider id="replay-slider" playback={replay} />
      <SpeedSelect id="replay-speed" playback={replay} />
      <span class="current-fix">
        <b id="replay-time">{timeText}</b>
        <small id="replay-remark">{frameRemark(replay)}</small>
      </span>
    </div>
  );
}

export function ReplayPanel({ desk }: PanelProps): JSX.Element {
  const { replay } = desk;
  useFocusRequests(desk, "replay-from");
  return (
    <ToolForm
      desk={desk}
      tool="replay"
      unitCode={replay.code.value}
      subtitle={<small id="replay-summary">{trackSummary(replay)}</small>}
      closeLabel={translate("close")}
      error={replay.error.value}
      onSubmit={() => void replay.load()}
    >
      <div class="row">
        {(["from", "to"] as const).map((field) => (
          <label>
            <span>{translate(field)}</span>
            <TextField
              id={`replay-${field}`}
              dir="ltr"
              maxLength={40}
              required
              value={replay[field].value}
              onEdit={(text) => (replay[field].value = text)}
            />
          </label>
        ))}
        <button class="primary">{translate("show")}</button>
        <button id="replay-hour" type="button" onClick={() => replay.loadLastHours(1)}>
          {translate("last_hour")}
        </button>
        <button id="replay-day" type="button" onClick={() => replay.loadLastHours(24)}>
          {translate("last_day")}
        </button>
      </div>
      <Player replay={replay} />
    </ToolForm>
  );
}
