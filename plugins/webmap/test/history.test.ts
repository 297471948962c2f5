import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import type { LogLine } from "../src/desk/state/history/record";
import { Shortener } from "../src/desk/state/history/report_fit";
import { connect, ErrorReply, feature, type Request, settle, startTime, timeAt } from "./fake_server";

const replay = { from: timeAt(-60), to: timeAt(1000) };
const record = {
  id: 7,
  time: timeAt(0),
  lat: 35.7,
  lon: 51.4,
  replay,
  timeline: [],
  units: [
    {
      code: "A-1",
      dispatched: timeAt(10),
      en_route: timeAt(40),
      on_scene: timeAt(200),
      clear: timeAt(900),
      replay,
    },
    { code: "A-2", dispatched: timeAt(100), clear: null, replay },
  ],
};

function positions({ query: { code } }: Request): object {
  const seconds = code === "A-1" ? [0, 100, 200] : [150];
  return { features: seconds.map((second) => feature({ code, time: timeAt(second) }, 35 + second / 1000)) };
}

const routes = {
  "GET /api/v1/incidents/7": () => record,
  "GET /api/v1/search/incidents": () => ({ incidents: [], next: null }),
  "GET /layers/positions.geojson": positions,
  "GET /layers/tracks.geojson": () => ({ features: [] }),
};

test("a replay shows each unit only on its mission, at its last fix, and never at a later one", async () => {
  const { desk, server } = await connect({}, routes);
  desk.openTool("history", "7");
  await settle();
  const shownAt = (seconds: number) => {
    desk.history.replay.seek(startTime + seconds * 1000);
    return desk.history.replay.units.value.map(
      (unit) => unit && `${unit.status} ${unit.position[1]} ${unit.trust}`,
    );
  };
  assert.deepEqual(shownAt(5), [null, null]);
  assert.deepEqual(shownAt(120), ["en_route 35.1 live", null]);
  assert.deepEqual(shownAt(200), ["on_scene 35.2 live", "dispatched 35.15 live"]);
  assert.deepEqual(shownAt(950), [null, "dispatched 35.15 stale"]);
  assert.ok(server.received("GET /layers/positions.geojson").every(({ query }) => !query.tolerance));
  assert.equal(server.received("GET /layers/tracks.geojson")[0]?.query.tolerance, "1");
});

test("a replay that was left does not come back with its late reply", async () => {
  const { desk, server } = await connect({}, routes);
  const replies = server.hold("GET /api/v1/incidents/7");
  desk.openTool("history", "7");
  desk.closeTool();
  replies[0]?.(record);
  await settle();
  assert.deepEqual([desk.history.replay.record.value, desk.history.replay.number.value], [null, ""]);
});

test("if the tracks fail, a replay says so and keeps its time line, and there is no report", async () => {
  const { desk } = await connect(
    {},
    { ...routes, "GET /layers/tracks.geojson": () => new ErrorReply(503, "busy") },
  );
  const { replay, report } = desk.history;
  await Promise.all([replay.open("7"), report.open("7")]);
  assert.match(replay.error.value?.() ?? "", /tracks.*busy/);
  assert.match(report.error.value?.() ?? "", /busy/);
  assert.deepEqual([replay.lanes.value.length, report.content.value], [2, null]);
});

test("older results continue the search that was sent", async () => {
  const route = "GET /api/v1/search/incidents";
  const page = ({ query }: Request) => ({
    incidents: [{ id: query.after ? 1 : 2 }],
    next: query.after ? null : "c",
  });
  const { desk, server } = await connect({}, { [route]: page });
  const { search } = desk.history;
  await search.search();
  search.fields.q.value = " fire ";
  await search.search();
  search.fields.q.value = "typed later";
  await search.loadMore();
  assert.deepEqual(
    server.received(route).map(({ query }) => query),
    [{ state: "closed" }, { q: "fire", state: "all" }, { q: "fire", state: "all", after: "c" }],
  );
  assert.deepEqual(search.found.value, { incidents: [{ id: 2 }, { id: 1 }], next: null });
});

test("a report keeps the first and last lines, cuts no number in two, and counts what it took away", () => {
  const shortener = new Shortener({ fontPt: 8, characters: 22, lines: 2, units: 20 });
  const lines = ["call the guard 0912 000 0000", "second", "third", "last"].map(
    (text) => ({ text }) as LogLine,
  );
  assert.deepEqual(
    shortener.lines(lines).map(({ text }) => text),
    ["call the guard…", "last"],
  );
  assert.deepEqual([shortener.shortened, shortener.leftOut], [1, 2]);
});
