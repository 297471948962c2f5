import { describeFailure, Refusal } from "../core/api";
import { byId, fill, inputById, onClick, onSubmit } from "../core/dom";
import { formatClock, formatDate, formatNumber, formatTime } from "../core/format";
import { language } from "../core/preferences";
import { turns } from "../core/signal";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import { verticesOf } from "../model/features";
import { loadTrack, mostFixes, type Track } from "../model/track";
import { enablePlayer } from "./player";
import { toolPanel } from "./tool";

const hourMs = 3_600_000;

const forTyping = (time: number) => `${formatDate(time)} ${formatClock(time)}`;

function summary({ distanceM, fixes, suspects }: Track): string {
  const doubts = suspects.length > 0 ? say("track_suspects", formatNumber(suspects.length)) : "";
  return say("track_summary", formatNumber(distanceM / 1000), formatNumber(fixes.length)) + doubts;
}

/** Choosing a period and loading a unit's track for it. */
export function enableReplay(desk: Desk): void {
  const [from, to, error] = [inputById("replay-from"), inputById("replay-to"), byId("replay-error")];
  const takeTurn = turns();
  let code = "";

  const load = async () => {
    const isLatest = takeTurn();
    desk.track.set(null);
    fill(error);
    fill(byId("replay-summary"), say("loading"));
    try {
      const track = await loadTrack(code, from.value, to.value);
      if (!isLatest()) return;
      desk.track.set(track);
      desk.reveal.emit(track.fixes.flatMap(verticesOf));
      if (track.fixes.length === 0) fill(error, say("track_empty"));
      if (track.isCut) fill(error, say("track_cut", formatNumber(mostFixes)));
    } catch (failure) {
      if (!isLatest()) return;
      const cause = describeFailure(failure);
      const isRefused = failure instanceof Refusal && failure.status === 400;
      fill(byId("replay-summary"));
      fill(error, isRefused ? say("bad_period", formatTime(desk.clock.now()), cause) : cause);
    }
  };
  const loadLast = (hours: number) => {
    // The fields hold whole seconds, and the latest fix must fall inside.
    const end = desk.clock.now() + 1000;
    from.value = forTyping(end - hours * hourMs);
    to.value = forTyping(end);
    void load();
  };
  const showSummary = () => fill(byId("replay-summary"), desk.track.value && summary(desk.track.value));

  const open = (chosen: string) => {
    code = chosen;
    loadLast(1);
    from.focus();
  };
  toolPanel(desk, "replay", open, () => {
    takeTurn();
    desk.track.set(null);
  });
  onSubmit("replay", load);
  onClick("replay-hour", () => loadLast(1));
  onClick("replay-day", () => loadLast(24));
  desk.track.on(showSummary);
  language.on(showSummary);
  enablePlayer(desk);
}
