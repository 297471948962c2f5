import { get } from "../core/api";
import { searchKey } from "../core/text";
import { type Explanation, explain } from "./codes";
import type { Subject } from "./desk";
import { type Feature, fetchLayer, textOf } from "./features";
import type { Fleet } from "./fleet";
import type { Unit } from "./unit";

const mostOfEach = 8;

export interface Findings {
  explanation: Explanation | null;
  places: { layer: Subject["layer"]; feature: Feature }[];
}

/** Needs no server, so it answers at once, and while the connection is lost. A whole code comes first. */
export function findUnits(fleet: Fleet, text: string, canonical?: string): Unit[] {
  const key = searchKey(text);
  const exact = fleet.units.get(canonical ?? text);
  const partial = key ? fleet.sorted().filter((unit) => unit !== exact && unit.keys.includes(key)) : [];
  return [...(exact ? [exact] : []), ...partial].slice(0, mostOfEach);
}

interface FoundAsset {
  layer: Subject["layer"];
  code: string;
  name: string | null;
  retired: boolean;
  lat?: number;
  lon?: number;
  geometry?: Feature["geometry"];
  state?: string | null;
  decoded?: Feature["properties"] | null;
}

function placeOf({
  layer,
  code,
  name,
  lat,
  lon,
  geometry,
  state,
  decoded,
}: FoundAsset): Findings["places"][number] {
  const point: Feature["geometry"] =
    lat === undefined || lon === undefined ? null : { type: "Point", coordinates: [lon, lat] };
  const properties = { ...decoded, code, name, state: state ?? null };
  return { layer, feature: { type: "Feature", geometry: geometry ?? point, properties } };
}

export async function findOnServer(text: string): Promise<Findings> {
  const [explanation, found, vessels] = await Promise.all([
    explain(text),
    get<{ assets: FoundAsset[] }>("/api/v1/search", { q: text }),
    fetchLayer("maritime"),
  ]);
  const key = searchKey(text);
  const matches = ({ properties: { code, name } }: Feature) =>
    code === explanation?.code || (key !== "" && searchKey(textOf(code) + textOf(name)).includes(key));
  const assets = found.assets.filter(({ retired }) => !retired).map(placeOf);
  return {
    explanation,
    places: [
      ...assets.filter(({ layer }) => layer !== "units").slice(0, mostOfEach),
      ...vessels
        .filter(matches)
        .slice(0, mostOfEach)
        .map((feature) => ({ layer: "maritime" as const, feature })),
    ],
  };
}
