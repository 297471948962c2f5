import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { readPeriod } from "../src/desk/state/closures/period";
import type { Properties } from "../src/shared/model/features";
import { advance, connect, feature, type Request, settle, startTime, timeAt } from "./fake_server";

const post = "POST /api/v1/closures";
const saved = () => ({
  code: "1",
  kind: "street",
  street: "Yas",
  closed_m: 0,
  warnings: ["no road"],
  geometry: null,
});
const closure = (code: string, more: Properties = {}) =>
  feature({ code, kind: "street", street: "Yas", reason: "pipe", from: timeAt(-60), to: null, ...more });
const listing = (...features: object[]) => ({ "GET /layers/closures.geojson": () => ({ features }) });

test("a time of day alone means the next time that it comes in Tehran", () => {
  // It is 11:30 in Tehran.
  const hours = (count: number) => timeAt(count * 3600);
  const cases: [string, string, string | null, string | null][] = [
    ["", " ", null, null],
    ["", "۱۸:۰۰", null, hours(6.5)],
    ["", "6:00", null, hours(18.5)],
    ["", "24:00", null, hours(12.5)],
    ["22:00", "06:00", hours(10.5), hours(18.5)],
    ["11:00", "11:00", hours(-0.5), hours(23.5)],
    ["08:00", "", hours(20.5), null],
    ["1404/01/05 08:00", "14:00", "1404/01/05 08:00", "1404/01/05 14:00"],
    ["", "25:00", null, "25:00"],
  ];
  for (const [fromText, toText, from, to] of cases) {
    assert.deepEqual(readPeriod(fromText, toText, startTime), { from, to });
  }
});

test("a closure starts and ends by the clock, with no word from the server", async () => {
  const { desk, server } = await connect({}, listing(closure("1", { from: timeAt(60), to: timeAt(120) })));
  const planned = () => desk.closures.list.value.map(({ isPlanned }) => isPlanned);
  assert.deepEqual(planned(), [true]);
  server.update({ time: timeAt(61) });
  assert.deepEqual(planned(), [false]);
  server.update({ time: timeAt(121) });
  assert.deepEqual(planned(), []);
});

test("a street is closed between two crossings, and never at a guessed one", async () => {
  const places = ({ query }: Request) => {
    if (query.q?.endsWith("Far"))
      return { places: [{ kind: "junction", lat: 1, lon: 1, unmatched: ["Far"] }] };
    return { places: [{ kind: "junction", lon: 51.4, lat: query.q?.endsWith("A") ? 35.7 : 35.704 }] };
  };
  const { desk, server } = await connect({}, { [post]: saved, "GET /api/v1/places": places });
  const { draft } = desk.closures;
  [draft.street.value, draft.firstCrossing.value, draft.secondCrossing.value] = ["Yas", "A", "Far"];
  await desk.closures.save();
  assert.match(desk.closures.error.value?.() ?? "", /Far.*was not found/);
  assert.equal(server.received(post).length, 0);

  draft.secondCrossing.value = "B";
  await desk.closures.save();
  const body = server.received(post)[0]?.body;
  assert.deepEqual([body?.street, Number(body?.lat).toFixed(4), body?.radius_m], ["Yas", "35.7020", 222]);
  assert.deepEqual([draft.street.value, desk.closures.result.value?.warnings()], ["", ["no road"]]);
});

test("a click draws only while a shape is being drawn, and only close enough to hit a street", async () => {
  const { desk, server } = await connect({}, { [post]: saved });
  const { draft } = desk.closures;
  desk.openTool("closures", "");
  assert.equal(desk.givePositionToTool([51.4, 35.7]), false);
  draft.chooseShape("stretch");
  desk.map.zoomLevel.value = 13;
  desk.givePositionToTool([51.4, 35.7]);
  assert.equal(draft.points.value.length, 0);

  desk.map.zoomLevel.value = 16;
  for (const lat of [35.7, 35.7, 35.701]) desk.givePositionToTool([51.4, lat]);
  desk.openTool("dispatch", "");
  desk.openTool("closures", "");
  await Promise.all([desk.closures.save(), desk.closures.save()]);
  const line = {
    type: "LineString",
    coordinates: [
      [51.4, 35.7],
      [51.4, 35.701],
    ],
  };
  assert.deepEqual(
    server.received(post).map(({ body }) => body.geometry),
    [line],
  );
});

test("an area needs three corners, and stays in the form when the server does not answer", async () => {
  const { desk } = await connect({}, { [post]: () => Promise.reject(new Error("lost")) });
  const { draft, error } = desk.closures;
  draft.chooseShape("area");
  draft.addPoint([51.4, 35.7]);
  draft.addPoint([51.41, 35.7]);
  await desk.closures.save();
  assert.match(error.value?.() ?? "", /three corners/);
  draft.addPoint([51.41, 35.71]);
  await desk.closures.save();
  assert.match(error.value?.() ?? "", /may have done it/);
  assert.equal(draft.points.value.length, 3);
});

test("a change sends only what was edited, and lifting asks first", async () => {
  const [patch, lift] = ["PATCH /api/v1/closures/4", "DELETE /api/v1/closures/4"];
  const { desk, server } = await connect({}, { ...listing(closure("4")), [patch]: saved, [lift]: saved });
  const [listed] = desk.closures.list.value;
  assert.ok(listed);
  desk.closures.edit(listed);
  desk.closures.draft.to.value = "06:00";
  await desk.closures.save();
  assert.deepEqual(server.received(patch)[0]?.body, { to: timeAt(18.5 * 3600) });

  await desk.closures.lift(listed);
  assert.equal(server.received(lift).length, 0);
  Object.assign(server.routes, listing());
  await desk.closures.lift(listed);
  await advance(500);
  await settle();
  assert.deepEqual([server.received(lift).length, desk.closures.list.value], [1, []]);
});
