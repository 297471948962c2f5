import { batch, computed, signal } from "@preact/signals-core";
import { formatClock, formatDate, formatNumber, formatTime } from "../../shared/i18n/format";
import { describeFailure, type Message, translate } from "../../shared/i18n/translate";
import { numberOf, pointOf, verticesOf } from "../../shared/model/features";
import { fixIndexAt, loadTrack, maxFixes, type Track } from "../../shared/model/track";
import { ApiError } from "../../shared/util/api";
import { LatestRequest } from "../../shared/util/timing";
import type { Desk } from "./desk";
import type { PreviewMarker } from "./map";
import { Playback } from "./playback";

const hourMs = 3_600_000;

const formatForField = (time: number) => `${formatDate(time)} ${formatClock(time)}`;

function trackProblem(track: Track): Message | null {
  if (track.isTruncated) return () => translate("track_truncated", formatNumber(maxFixes));
  return track.fixes.length === 0 ? () => translate("track_empty") : null;
}

/** Loads a unit's track for a period, and plays it. */
export class ReplayState extends Playback {
  readonly code = signal("");
  readonly from = signal("");
  readonly to = signal("");
  readonly track = signal<Track | null>(null);
  readonly isLoading = signal(false);
  readonly error = signal<Message | null>(null);

  /** The last fix at or before `time`. In a gap, that fix is so old that it would be stale on the live map. */
  readonly frame = computed(() => {
    const track = this.track.value;
    if (!track) return null;
    const index = fixIndexAt(track, this.time.value);
    const fix = track.fixes[index];
    const fixTime = track.times[index];
    if (!fix || fixTime === undefined) return null;
    return { fix, fixTime, isInGap: this.time.value - fixTime > this.desk.fleet.staleAfterMs };
  });

  readonly marker = computed((): PreviewMarker | null => {
    const frame = this.frame.value;
    const position = frame && pointOf(frame.fix);
    if (!position) return null;
    return {
      position,
      heading: frame.isInGap ? null : numberOf(frame.fix.properties.heading),
      label: `${translate("replay")} ${formatClock(frame.fixTime)}`,
    };
  });

  private readonly requests = new LatestRequest();

  constructor(private readonly desk: Desk) {
    super();
  }

  period(): [number, number] {
    const times = this.track.value?.times ?? [];
    return [times[0] ?? 0, times.at(-1) ?? 0];
  }

  open(code: string): void {
    this.code.value = code;
    this.loadLastHours(1);
    this.desk.requestFocus("replay-from");
  }

  close(): void {
    this.requests.cancel();
    this.setTrack(null);
  }

  loadLastHours(hours: number): void {
    // The fields hold whole seconds, and the latest fix must be inside the period.
    const end = this.desk.clock.now() + 1000;
    this.from.value = formatForField(end - hours * hourMs);
    this.to.value = formatForField(end);
    void this.load();
  }

  async load(): Promise<void> {
    const isLatest = this.requests.start();
    this.setTrack(null);
    this.isLoading.value = true;
    try {
      const track = await loadTrack(this.code.value, this.from.value, this.to.value);
      if (!isLatest()) return;
      this.setTrack(track);
      this.desk.map.bringIntoView(track.fixes.flatMap(verticesOf));
    } catch (failure) {
      if (!isLatest()) return;
      const isBadPeriod = failure instanceof ApiError && failure.status === 400;
      const example = this.desk.clock.now();
      this.isLoading.value = false;
      this.error.value = () => {
        const cause = describeFailure(failure);
        return isBadPeriod ? translate("bad_period", formatTime(example), cause) : cause;
      };
    }
  }

  private setTrack(track: Track | null): void {
    batch(() => {
      this.track.value = track;
      this.time.value = track?.times[0] ?? 0;
      this.isPlaying.value = false;
      this.isLoading.value = false;
      this.error.value = track && trackProblem(track);
    });
  }
}
