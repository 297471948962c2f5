export interface Setup {
  stations: number;
  units: number;
  hydrants: number;
  hospitals: number;
  incomplete_units: number;
  accounts: number;
  dispatchers: number;
  credentials: number;
  heard_units: number;
  roads: boolean;
  basemap: boolean;
  backed_up: boolean;
}

export type StepName =
  | "administrator"
  | "roads"
  | "basemap"
  | "stations"
  | "units"
  | "hydrants"
  | "hospitals"
  | "dispatchers"
  | "trackers"
  | "backup";

export interface Step {
  name: StepName;
  isDone: boolean;
  /** How many there are, if that can be counted. */
  count?: number;
  link: string;
}

/** Returns the steps of going live in their best order. The map comes early, so that previews have streets. */
export function stepsOf(setup: Setup): Step[] {
  const counted = (name: StepName, count: number, link: string) => ({ name, isDone: count > 0, count, link });
  const hasIncompleteUnits = setup.incomplete_units > 0;
  return [
    { name: "administrator", isDone: setup.accounts > 0, link: "#accounts" },
    { name: "roads", isDone: setup.roads, link: "#import/roads" },
    { name: "basemap", isDone: setup.basemap, link: "#import/basemap" },
    counted("stations", setup.stations, "#import/stations"),
    {
      ...counted("units", setup.units, hasIncompleteUnits ? "#assets/units" : "#import/units"),
      isDone: setup.units > 0 && !hasIncompleteUnits,
    },
    counted("hydrants", setup.hydrants, "#import/hydrants"),
    counted("hospitals", setup.hospitals, "#import/hospitals"),
    counted("dispatchers", setup.dispatchers, "#accounts"),
    counted("trackers", setup.heard_units, "#trackers"),
    { name: "backup", isDone: setup.backed_up, link: "#server" },
  ];
}
