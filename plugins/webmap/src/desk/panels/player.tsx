// The replay of a unit and the replay of an incident share these controls.
import { mdiPause, mdiPlay } from "@mdi/js";
import type { JSX } from "preact";
import { Select } from "../../shared/components/fields";
import { IconButton } from "../../shared/components/icon";
import { formatNumber, formatTime } from "../../shared/i18n/format";
import { translate } from "../../shared/i18n/translate";
import type { Playback } from "../state/playback";

interface ControlProps {
  id: string;
  playback: Playback;
}

const speeds = [1, 10, 30, 120, 600];

export function PlayButton({ id, playback }: ControlProps): JSX.Element {
  return (
    <IconButton
      id={id}
      class="primary"
      icon={playback.isPlaying.value ? mdiPause : mdiPlay}
      label={translate("play")}
      pressed={playback.isPlaying.value}
      onClick={() => playback.togglePlaying()}
    />
  );
}

export function TimeSlider({ id, playback }: ControlProps): JSX.Element {
  const [start, end] = playback.period();
  return (
    <input
      id={id}
      type="range"
      dir="ltr"
      aria-label={translate("replay_time")}
      aria-valuetext={formatTime(playback.time.value)}
      min={Math.floor(start / 1000)}
      max={Math.ceil(end / 1000)}
      value={String(Math.ceil(playback.time.value / 1000))}
      onInput={(event) => playback.seek(event.currentTarget.valueAsNumber * 1000)}
    />
  );
}

export function SpeedSelect({ id, playback }: ControlProps): JSX.Element {
  return (
    <Select
      id={id}
      dir="ltr"
      label={translate("replay_speed")}
      value={String(playback.speed.value)}
      options={speeds.map((speed) => ({ value: String(speed), text: `${formatNumber(speed)}×` }))}
      onSelect={(speed) => (playback.speed.value = Number(speed))}
    />
  );
}
