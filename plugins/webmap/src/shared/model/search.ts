import { get } from "../util/api";
import { searchKey } from "../util/text";
import { type Explanation, explain, isUnder } from "./codes";
import { type Feature, fetchLayer, type ItemRef, textOf } from "./features";
import type { Fleet } from "./fleet";
import type { Unit } from "./unit";

const maxOfEachKind = 8;

export interface ServerMatches {
  explanation: Explanation | null;
  assets: { layer: ItemRef["layer"]; feature: Feature }[];
}

/** Searches the units in the page, so it works without a connection. A unit with exactly this code comes first. */
export function findUnits(fleet: Fleet, text: string, explanation?: Explanation | null): Unit[] {
  const key = searchKey(text);
  const exact = fleet.units.get(explanation?.code ?? text);
  const matches = (unit: Unit) => unit.searchKeys.includes(key) || isUnder(unit.code, explanation);
  const partial = key ? fleet.sorted().filter((unit) => unit !== exact && matches(unit)) : [];
  return [...(exact ? [exact] : []), ...partial].slice(0, maxOfEachKind);
}

interface FoundAsset {
  layer: ItemRef["layer"];
  code: string;
  name: string | null;
  retired: boolean;
  lat?: number;
  lon?: number;
  geometry?: Feature["geometry"];
  state?: string | null;
  decoded?: Feature["properties"] | null;
}

function toMatch({
  layer,
  code,
  name,
  lat,
  lon,
  geometry,
  state,
  decoded,
}: FoundAsset): ServerMatches["assets"][number] {
  const point: Feature["geometry"] =
    lat === undefined || lon === undefined ? null : { type: "Point", coordinates: [lon, lat] };
  const properties = { ...decoded, code, name, state: state ?? null };
  return { layer, feature: { type: "Feature", geometry: geometry ?? point, properties } };
}

export async function findOnServer(text: string): Promise<ServerMatches> {
  const [explanation, found, vessels] = await Promise.all([
    explain(text),
    get<{ assets: FoundAsset[] }>("/api/v1/search", { q: text }),
    fetchLayer("maritime"),
  ]);
  const key = searchKey(text);
  const matches = ({ properties: { code, name } }: Feature) =>
    code === explanation?.code || (key !== "" && searchKey(textOf(code) + textOf(name)).includes(key));
  const assets = found.assets.filter(({ retired }) => !retired).map(toMatch);
  return {
    explanation,
    assets: [
      ...assets.filter(({ layer }) => layer !== "units").slice(0, maxOfEachKind),
      ...vessels
        .filter(matches)
        .slice(0, maxOfEachKind)
        .map((feature) => ({ layer: "maritime" as const, feature })),
    ],
  };
}
