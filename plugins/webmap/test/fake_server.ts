// Runs a whole Desk against a made-up server, with timers that only the test moves.
import { FakeEventSource, tabStorage } from "./fake_browser";
import assert from "node:assert/strict";
import { afterEach, mock } from "node:test";
import { Desk } from "../src/desk/state/desk";
import type { Feature, Properties } from "../src/shared/model/features";
import type { Snapshot, Update } from "../src/shared/model/stream";

export const startTime = Date.parse("2025-03-20T08:00:00Z");
export const timeAt = (seconds: number): string => new Date(startTime + seconds * 1000).toISOString();

export interface Request {
  route: string;
  query: Record<string, string>;
  body: Record<string, unknown>;
}

/** A handler returns this to answer with an error status. If it throws, no answer comes at all. */
export class ErrorReply {
  constructor(
    readonly status: number,
    readonly error: string,
  ) {}
}

const realSetImmediate = setImmediate;

/** Lets every promise that can finish do so. */
export const settle = (): Promise<void> => new Promise((resume) => realSetImmediate(resume));

export async function advance(milliseconds: number): Promise<void> {
  mock.timers.tick(milliseconds);
  await settle();
}

export function feature(properties: Properties, lat = 35.7): Feature {
  return { type: "Feature", geometry: { type: "Point", coordinates: [51.4, lat] }, properties };
}

export const unit = (code: string, more: Properties = {}): Feature =>
  feature({ code, kind: "fire_vehicle", status: "available", time: timeAt(0), registered: true, ...more });

export class FakeServer {
  readonly requests: Request[] = [];
  readonly routes: Record<string, (request: Request) => unknown> = {
    "GET /api/v1/session": () => ({ name: null, role: "administrator" }),
    "GET /api/v1/scenarios": () => ({ scenarios: [] }),
    "GET /layers/closures.geojson": () => ({ features: [] }),
    "GET /layers/incidents.geojson": () => ({ features: [] }),
    "GET /layers/stations.geojson": () => ({ features: [] }),
    "GET /layers/hospitals.geojson": () => ({ features: [] }),
    "GET /api/v1/queue": () => ({ incidents: [] }),
    "GET /api/v1/radio-codes": () => ({ radio_codes: [] }),
  };

  get stream(): FakeEventSource {
    const source = FakeEventSource.opened.at(-1);
    assert.ok(source);
    return source;
  }

  received(route: string): Request[] {
    return this.requests.filter((request) => request.route === route);
  }

  /** Keeps the replies of a route back. Each function in the returned list sends one of them. */
  hold(route: string): ((reply: unknown) => void)[] {
    const waiting: ((reply: unknown) => void)[] = [];
    this.routes[route] = () => new Promise((resolve) => waiting.push(resolve));
    return waiting;
  }

  snapshot(members: Partial<Snapshot> = {}): void {
    const empty = { time: timeAt(0), problem: null, units: [], events: [], stale_after_s: 300 };
    this.stream.deliver("snapshot", JSON.stringify({ ...empty, ...members }), "1");
  }

  update(members: Partial<Update> = {}): void {
    const empty = {
      time: timeAt(0),
      problem: null,
      units: [],
      events: [],
      moves: [],
      removed: [],
      layers: [],
    };
    this.stream.deliver("update", JSON.stringify({ ...empty, ...members }), "2");
  }

  async fetch(address: string, options: { method?: string; body?: string }): Promise<object> {
    const url = new URL(address, "http://localhost");
    const request = {
      route: `${options.method ?? "GET"} ${decodeURIComponent(url.pathname)}`,
      query: Object.fromEntries(url.searchParams),
      body: JSON.parse(options.body ?? "{}") as Request["body"],
    };
    this.requests.push(request);
    const handler = this.routes[request.route] ?? (() => new ErrorReply(404, "no such route"));
    const reply: unknown = await handler(request);
    const status = reply instanceof ErrorReply ? reply.status : 200;
    return { ok: status === 200, status, json: () => Promise.resolve(reply) };
  }
}

afterEach(() => tabStorage.clear());
// A request that fails after the reset would be repeated on real timers, and Node would never exit.
afterEach(async () => {
  await settle();
  mock.timers.reset();
});

/** Returns a desk that has received its first snapshot and loaded its layers. */
export async function connect(
  snapshot: Partial<Snapshot> = {},
  routes: FakeServer["routes"] = {},
): Promise<{ desk: Desk; server: FakeServer }> {
  mock.timers.reset();
  mock.timers.enable();
  const server = new FakeServer();
  Object.assign(server.routes, routes);
  Object.assign(globalThis, { fetch: server.fetch.bind(server) });
  FakeEventSource.opened = [];
  const desk = new Desk();
  desk.start();
  server.snapshot(snapshot);
  await advance(1);
  return { desk, server };
}
