import { byId, fill, inputById, onClick } from "../core/dom";
import { formatClock, formatNumber, formatTime } from "../core/format";
import { language } from "../core/preferences";
import { Cell } from "../core/signal";
import { say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { numberOf, pointOf, textOf } from "../model/features";
import { placeAt } from "../model/track";

const frameMs = 100;

/** The time slider, which moves a ghost of the unit along the track that is loaded. */
export function enablePlayer(desk: Desk): void {
  const slider = inputById("replay-slider");
  const speed = byId("replay-speed") as HTMLSelectElement;
  const playing = new Cell(false);
  let time = 0;

  const seek = (wanted: number) => {
    const track = desk.track.value;
    if (!track) return;
    time = Math.min(wanted, track.times.at(-1) ?? 0);
    const place = placeAt(track, time);
    const [fix, taken] = [track.fixes[place], track.times[place] ?? 0];
    const position = fix && pointOf(fix);
    if (!position) return;
    const kmh = numberOf(fix.properties.speed);
    const isInGap = time - taken > desk.fleet.staleAfterMs;
    const remarks = isInGap
      ? [say("track_gap", formatClock(taken))]
      : [
          term("status", textOf(fix.properties.status)),
          kmh !== null && say("kmh", formatNumber(Math.round(kmh))),
        ];
    slider.valueAsNumber = Math.ceil(time / 1000);
    slider.setAttribute("aria-valuetext", formatTime(time));
    fill(byId("replay-time"), formatTime(time));
    fill(byId("replay-remark"), remarks.filter(Boolean).join(" · "));
    const heading = isInGap ? null : numberOf(fix.properties.heading);
    desk.ghost.set({ position, heading, label: `${say("replay")} ${formatClock(taken)}` });
    if (time === track.times.at(-1)) playing.set(false);
  };

  desk.track.on((track) => {
    const [first, last] = [track?.times[0], track?.times.at(-1)];
    playing.set(false);
    desk.ghost.set(null);
    byId("player").hidden = first === undefined;
    if (first === undefined || last === undefined) return;
    slider.min = `${Math.floor(first / 1000)}`;
    slider.max = `${Math.ceil(last / 1000)}`;
    seek(first);
  });
  slider.addEventListener("input", () => seek(slider.valueAsNumber * 1000));
  language.on(() => seek(time));

  let timer = 0;
  playing.watch((isOn) => {
    byId("replay-play").setAttribute("aria-pressed", String(isOn));
    clearInterval(timer);
    if (isOn) timer = setInterval(() => seek(time + frameMs * Number(speed.value)), frameMs);
  });
  onClick("replay-play", () => {
    const times = desk.track.value?.times ?? [];
    if (time === times.at(-1)) seek(times[0] ?? 0);
    playing.set(!playing.value);
  });
}
