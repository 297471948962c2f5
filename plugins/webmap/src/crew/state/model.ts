// The replies of the crew's routes, and what the page sends to them. docs/integrator/crews.md describes them.
import type { Bilingual } from "../../shared/i18n/translate";
import type { LonLat } from "../../shared/model/features";
import type { CrewMember } from "../../shared/model/personnel";

export type Service = "fire" | "ems";

export interface Place {
  lat: number;
  lon: number;
}

export const lonLatOf = ({ lat, lon }: Place): LonLat => [lon, lat];

export interface UnitPosition extends Place {
  time: string;
  stale: boolean;
}

export interface OtherUnit {
  code: string;
  role: string | null;
  service: Service;
  state: string;
  position: UnitPosition | null;
}

export interface Mission extends Place, Bilingual<"title" | "facts"> {
  /** It names this unit's part in the incident. A unit that is sent to one incident twice has two missions. */
  id: number;
  incident: number;
  state: string;
  dispatched: string;
  received: string | null;
  acknowledged: string | null;
  priority: number;
  role: string | null;
  /** The number of the place at which the unit gathers, or 0 for the scene. */
  stage: number;
  address: string | null;
  hospital: (Place & { code: string; name: string }) | null;
  callers: { name: string | null; phone: string | null }[];
  notes: { text: string; time: string }[];
  units: OtherUnit[];
}

export interface CrewState {
  unit: {
    code: string;
    name: string | null;
    service: Service;
    status: string;
    status_inferred: boolean;
    position: UnitPosition | null;
  };
  crew: CrewMember[];
  mission: Mission | null;
  ended: { id: number; how: "clear" | "released" | "diverted" }[];
}

export interface Journey {
  eta_s: number;
  distance_m: number;
  basis: "road" | "straight_line";
}

export interface Route extends Journey {
  from: "phone" | "tracker" | "station" | "scene";
  blocked_m: number;
  coordinates: LonLat[];
}

export interface Hydrant extends Place, Bilingual<"warnings", string[]> {
  code: string;
  name: string | null;
  address: string | null;
  distance_m: number;
  mounting: string | null;
  state: string | null;
  flow_lpm: number | null;
  pressure_bar: number | null;
}

export interface Hospital extends Place, Journey {
  code: string;
  name: string | null;
  phone: string | null;
  full: boolean;
}

export interface Guidance {
  mission: number;
  time: string;
  route: Route | null;
  hospital_route: Route | null;
  hydrants: Hydrant[];
  hospitals: Hospital[];
}

export interface RadioCode extends Bilingual<"meaning"> {
  code: string;
  /** What the code says about the status, if anything. */
  signal: string | null;
  alert: boolean;
  has_blank: boolean;
}

export type ActionContent =
  | { kind: "say"; say: string; signal: string | null }
  | { kind: "crew"; crew: string[] }
  | { kind: "received" | "acknowledged" | "sos" };

/** `mission` is the one that the page had, so that the server never applies a late status to another. */
export type Action = ActionContent & { unit: string; mission: number | null };

export interface Fix extends Place {
  unit: string;
  accuracy_m: number;
  speed_kmh: number | null;
  heading: number | null;
}
