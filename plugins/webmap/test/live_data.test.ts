import { FakeEventSource, location } from "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { computed } from "@preact/signals-core";
import { eventId } from "../src/shared/model/event_feed";
import type { Properties } from "../src/shared/model/features";
import { trustOf } from "../src/shared/model/unit";
import { onChange } from "../src/shared/util/reactive";
import { advance, connect, ErrorReply, feature, settle, startTime, timeAt, unit } from "./fake_server";

test("the trust in a position follows from its age, quality and source", () => {
  const cases: [Properties, number | null, string][] = [
    [{}, null, "missing"],
    [{}, 100, "live"],
    [{}, 99, "stale"],
    [{ manual: true }, 100, "manual"],
    [{ manual: true }, 99, "stale"],
    [{ quality: "suspect" }, 99, "suspect"],
    [{ quality: "suspect", manual: true }, 100, "manual"],
  ];
  for (const [properties, time, trust] of cases) assert.equal(trustOf(properties, time, 100), trust);
});

test("a move replaces the position and clears the values that it does not carry", async () => {
  const { desk, server } = await connect({ units: [unit("A", { speed: 40, name: "First" })] });
  const before = desk.fleet.unit("A");
  server.update({ moves: [{ code: "A", lat: 35.8, lon: 51.5, time: timeAt(0), heading: 90 }] });
  const { position, properties } = desk.fleet.unit("A") ?? assert.fail();
  assert.deepEqual(position, [51.5, 35.8]);
  assert.deepEqual([properties.speed, properties.heading, properties.name], [undefined, 90, "First"]);
  assert.deepEqual(before?.position, [51.4, 35.7]);
});

test("moves alone do not make the list or a status change", async () => {
  const { desk, server } = await connect({ units: [unit("A")] });
  await advance(1000);
  let changes = 0;
  onChange(desk.unitList.listing, () => (changes += 1));
  // The computed value is a new array each time, so every new computation counts as a change.
  const statuses = computed(() => [desk.fleet.statusOf("A")]);
  onChange(statuses, () => (changes += 1));
  server.update({ moves: [{ code: "A", lat: 35.8, lon: 51.5, time: timeAt(0) }] });
  await advance(1000);
  assert.equal(changes, 0);
  server.update({ units: [unit("A", { status: "en_route" })] });
  await advance(1000);
  assert.equal(changes, 2);
});

test("a unit becomes stale by the server's clock, with no message about it", async () => {
  const { desk, server } = await connect({ units: [unit("A")] });
  assert.ok(Math.abs(desk.clock.now() - startTime) < 5000);
  assert.equal(desk.fleet.unit("A")?.trust, "live");
  server.update({ time: timeAt(301) });
  assert.equal(desk.fleet.unit("A")?.trust, "stale");
});

test("a new snapshot removes the units that it does not have, and the rest stay in order", async () => {
  const { desk, server } = await connect({ units: [unit("C"), unit("B")] });
  assert.ok(desk.fleet.unit("B"));
  server.snapshot({ units: [unit("C"), unit("A")] });
  assert.deepEqual(desk.unitList.listing.value.codes, ["A", "C"]);
  assert.deepEqual([desk.fleet.unit("B"), desk.fleet.statusOf("B")], [undefined, "unknown"]);
});

test("the filter narrows the list, and a status is counted whether it is pressed or not", async () => {
  const units = [unit("F-1"), unit("F-2", { status: "on_scene" }), unit("M-6073", { kind: "ems_unit" })];
  const { unitList } = (await connect({ units })).desk;
  unitList.changeFilter({ service: "fire" });
  unitList.toggleStatus("on_scene");
  assert.deepEqual(unitList.listing.value.codes, ["F-2"]);
  assert.deepEqual(Object.fromEntries(unitList.listing.value.countByStatus), { available: 1, on_scene: 1 });
  unitList.clearFilter();
  unitList.changeFilter({ text: "m ۶۰" });
  assert.deepEqual([unitList.listing.value.codes, unitList.listing.value.total], [["M-6073"], 3]);
});

test("old events are dropped, but an alert stays until it is acknowledged", async () => {
  const { desk, server } = await connect({ events: [feature({ event_id: 1, alert: true })] });
  server.update({ events: Array.from({ length: 250 }, (_, index) => feature({ event_id: index + 2 })) });
  assert.deepEqual(desk.events.openAlerts.value.map(eventId), [1]);
  const history = desk.events.history.value.map(eventId);
  assert.deepEqual([history.length, history[0]], [200, 251]);
  server.update({ events: [feature({ event_id: 1, alert: true, acknowledged: timeAt(5) })] });
  assert.deepEqual(desk.events.openAlerts.value, []);
});

test("a withdrawn event leaves the list", async () => {
  const { desk, server } = await connect({ events: [feature({ event_id: 1 }), feature({ event_id: 2 })] });
  server.update({ events: [feature({ event_id: 1, withdrawn: true })] });
  assert.deepEqual(desk.events.history.value.map(eventId), [2]);
});

test("a silent stream is reported as lost, and resumes from its last message", async () => {
  const { desk, server } = await connect();
  server.update();
  await advance(10_000);
  assert.deepEqual([desk.stream.health.value, FakeEventSource.opened[0]?.isClosed], ["lost", true]);
  await advance(1000);
  assert.equal(server.stream.url, "/api/v1/stream?since=2");
  server.update({ problem: "the disk is full" });
  assert.deepEqual([desk.stream.health.value, desk.stream.isDown.value], ["troubled", true]);
  server.update();
  assert.equal(desk.stream.isDown.value, false);
});

test("after a message that cannot be read, the stream asks for a new snapshot", async () => {
  const { server } = await connect();
  assert.throws(() => server.stream.deliver("update", "{"));
  await advance(1000);
  assert.deepEqual([FakeEventSource.opened.length, server.stream.url], [2, "/api/v1/stream"]);
});

test("a layer that failed to load is reported and tried again", async () => {
  const route = "GET /layers/incidents.geojson";
  const { desk, server } = await connect({}, { [route]: () => new ErrorReply(500, "busy") });
  assert.equal(desk.loader.hasFailure.value, true);
  server.routes[route] = () => ({ features: [feature({ code: "1" })] });
  await advance(5000);
  await advance(500);
  assert.deepEqual([desk.loader.hasFailure.value, desk.openIncidents.value.length], [false, 1]);
});

test("a session that ended during an outage leads to the sign-in page", async () => {
  const { server } = await connect();
  server.routes["GET /api/v1/session"] = () => new ErrorReply(401, "sign in");
  server.stream.deliver("error");
  await settle();
  assert.equal(location.assigned, "/signin?lang=en");
});
