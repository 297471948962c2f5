import type { LonLat } from "../../shared/model/features";
import { searchKey } from "../../shared/util/text";

export type HydrantState = "in_service" | "out_of_service";

export interface Hydrant {
  code: string;
  name: string | null;
  address: string | null;
  lat: number;
  lon: number;
  state: HydrantState | null;
  flow_lpm: number | null;
  pressure_bar: number | null;
  inspected: string | null;
}

/** What the inspector found. A measure that was not taken is null. */
export interface Findings {
  code: string;
  state: HydrantState;
  flow_lpm: number | null;
  pressure_bar: number | null;
  remark: string | null;
}

/** An inspection as the server keeps it. */
export interface Inspection extends Findings {
  id: string;
  time: string;
  inspector: string;
  /** False if the hydrant kept its state, because a newer one was known. */
  applied: boolean;
}

export const positionOf = ({ lon, lat }: Hydrant): LonLat => [lon, lat];

/** Returns -Infinity for a hydrant that was never inspected, so that it sorts first. */
export const inspectedAt = ({ inspected }: Hydrant): number =>
  inspected ? Date.parse(inspected) : -Infinity;

/**
 * Returns the canonical code of a hydrant, or null if the text is not one. It reads the same spellings as the
 * server does, because the server may be out of reach.
 */
export function readHydrantCode(text: string): string | null {
  // A vehicle's code has the same groups as a hydrant's, and only its star tells them apart.
  if (text.includes("*")) return null;
  const letters = searchKey(text.replace(/\p{Nd}/gu, ""));
  const groups = (text.replace(/\p{Cf}/gu, "").match(/\p{Nd}+/gu) ?? []).map(searchKey);
  if (groups.length === 2 && groups[0]?.length === 6) groups.reverse();
  const digits = /^(\d{3}) ?(\d{6})$/.exec(groups.join(" "));
  if (!digits || !/^\p{Script=Arabic}{2}$/u.test(letters)) return null;
  return `${letters}-${digits[1] ?? ""}#${digits[2] ?? ""}`;
}
