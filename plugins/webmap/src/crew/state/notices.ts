import type { CrewState, Mission } from "./model";

/** Something that the crew must not miss. It stays on the screen until they dismiss it. */
export type NoticeKind =
  | "released"
  | "diverted"
  | "place_changed"
  | "note_added"
  | "hospital_changed"
  | "not_applied"
  | "tracking_paused";

export interface Notice {
  kind: NoticeKind;
  incident: number | null;
}

export const isCallOff = ({ kind }: Notice): boolean => kind === "released" || kind === "diverted";

function changesOf(before: Mission, after: Mission): NoticeKind[] {
  const kinds: NoticeKind[] = [];
  if (before.lat !== after.lat || before.lon !== after.lon || before.address !== after.address) {
    kinds.push("place_changed");
  }
  if (after.notes.length > before.notes.length) kinds.push("note_added");
  if (before.hospital?.code !== after.hospital?.code) kinds.push("hospital_changed");
  return kinds;
}

/** Returns what has happened to the mission that the page was showing. */
export function noticesBetween(before: Mission | null, { mission, ended }: CrewState): Notice[] {
  if (!before) return [];
  const { incident } = before;
  if (before.id === mission?.id) return changesOf(before, mission).map((kind) => ({ kind, incident }));
  const how = ended.find(({ id }) => id === before.id)?.how ?? "released";
  return how === "clear" ? [] : [{ kind: how, incident }];
}
