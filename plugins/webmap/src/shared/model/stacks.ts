import type { LonLat } from "./features";

/** Things that would cover each other on the map. The stack is drawn at the position of the first of them. */
export type Stack<Item> = [Item, ...Item[]];

/** Symbols whose centres are closer than this many pixels would hide most of each other. */
const stackPixels = 28;
/** MapLibre draws the whole world this many pixels wide at zoom 0. */
const worldPixels = 512;

function pixelOf([lon, lat]: LonLat, zoom: number): [number, number] {
  const pixelsPerRadian = (worldPixels * 2 ** zoom) / (2 * Math.PI);
  const radians = Math.PI / 180;
  return [lon * radians * pixelsPerRadian, Math.asinh(Math.tan(lat * radians)) * pixelsPerRadian];
}

/**
 * Puts each item in the nearest stack that it would cover at this zoom, or else in a new stack. Items that come
 * in the same order give the same stacks wherever the map is centred.
 */
export function stackUp<Item extends { position: LonLat }>(items: Item[], zoom: number): Stack<Item>[] {
  const stacks: Stack<Item>[] = [];
  // Only the stacks in the nine squares around an item can be near enough, so the time grows with the items alone.
  const squares = new Map<string, { x: number; y: number; stack: Stack<Item> }[]>();
  for (const item of items) {
    const [x, y] = pixelOf(item.position, zoom);
    const [column, row] = [Math.floor(x / stackPixels), Math.floor(y / stackPixels)];
    let nearest: Stack<Item> | undefined;
    let nearestPixels = stackPixels;
    for (const across of [-1, 0, 1]) {
      for (const down of [-1, 0, 1]) {
        for (const other of squares.get(`${column + across} ${row + down}`) ?? []) {
          const pixels = Math.hypot(other.x - x, other.y - y);
          if (pixels < nearestPixels) [nearest, nearestPixels] = [other.stack, pixels];
        }
      }
    }
    if (nearest) {
      nearest.push(item);
    } else {
      const stack: Stack<Item> = [item];
      const square = `${column} ${row}`;
      stacks.push(stack);
      squares.set(square, [...(squares.get(square) ?? []), { x, y, stack }]);
    }
  }
  return stacks;
}
