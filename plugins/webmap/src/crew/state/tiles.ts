import type { LonLat } from "../../shared/model/features";

/** The members of the basemap's TileJSON that say where its tiles are. */
export interface TileSource {
  tiles: string[];
  format?: string;
  minzoom?: number;
  maxzoom?: number;
}

const mostTiles = 120;
/** A street map of images needs no more detail than this to find a house. */
const highestZoom = 16;
const zoomsKept = 4;

/** Returns the position in tiles at a zoom. */
function tileCoordinates([lon, lat]: LonLat, zoom: number): [number, number] {
  const y = Math.asinh(Math.tan((lat * Math.PI) / 180));
  return [(lon / 360 + 0.5) * 2 ** zoom, (0.5 - y / (2 * Math.PI)) * 2 ** zoom];
}

/** Returns the addresses of the tiles under the lines and just beside them, the coarsest first. */
export function tilesAlong(
  lines: LonLat[][],
  { tiles, minzoom = 0, maxzoom = highestZoom }: TileSource,
): string[] {
  const [template] = tiles;
  if (template === undefined) return [];
  const addresses = new Set<string>();
  const finest = Math.min(maxzoom, highestZoom);
  const margins = [-0.2, 0.2];
  for (let zoom = Math.max(minzoom, finest - zoomsKept + 1); zoom <= finest; zoom++) {
    for (const [x, y] of lines.flat().map((point) => tileCoordinates(point, zoom))) {
      const ofZoom = template.replace("{z}", String(zoom));
      const columns = margins.map((margin) => ofZoom.replace("{x}", String(Math.floor(x + margin))));
      for (const column of columns) {
        for (const margin of margins) addresses.add(column.replace("{y}", String(Math.floor(y + margin))));
      }
    }
  }
  return [...addresses].slice(0, mostTiles);
}
