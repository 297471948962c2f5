import { location, storage } from "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { MapState } from "../src/desk/state/map";
import { incidentMarker, type PlacedUnit, stackUnits, unitMarker } from "../src/desk/state/markers";
import type { LonLat, Properties } from "../src/shared/model/features";
import { distanceM } from "../src/shared/model/geometry";
import { stackUp } from "../src/shared/model/stacks";
import { readUnit } from "../src/shared/model/unit";
import { unitSymbol } from "../src/shared/symbols/catalogue";
import { language } from "../src/shared/util/preferences";
import { startTime, timeAt, unit } from "./fake_server";

const placed = (code: string, more: Properties = {}, lat = 35.7): PlacedUnit => ({
  ...readUnit(unit(code, more), startTime - 300_000),
  position: [51.4, lat],
});
const markersOf = (units: PlacedUnit[], zoom: number) =>
  stackUnits(units, zoom).map((stack) => unitMarker(stack, startTime));

test("seven units at a station are one marker with a count and no labels", () => {
  const parked = [1, 2, 3, 4, 5, 6].map((number) =>
    placed(`A-${number}`, { status: "at_base" }, 35.7 + number / 1e5),
  );
  assert.deepEqual(markersOf([...parked, placed("A-7", { status: "dispatched" })], 15), [
    { code: "A-1", count: 7, live: true, label: "", symbol: "stack/7/at_base:6,dispatched:1/live" },
  ]);
});

test("a stack comes apart when the map is zoomed in", () => {
  const units = [placed("A-1"), placed("A-2", {}, 35.701)];
  assert.deepEqual([markersOf(units, 13).length, markersOf(units, 16).length], [1, 2]);
});

test("a stack stays with its parked live unit, and tells of a doubtful one", () => {
  const units = [
    placed("A-1", { time: timeAt(-900) }),
    placed("A-2", { speed: 50 }),
    placed("A-3", { speed: 2 }),
  ];
  const [marker] = markersOf(units, 15);
  assert.deepEqual([marker?.code, marker?.live, marker?.symbol], ["A-3", false, "stack/3/available:3/stale"]);
});

test("every item is in one stack and near it, and no two stacks cover each other", () => {
  let seed = 1403;
  const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  const items = Array.from({ length: 400 }, () => ({
    position: [51.4 + random() / 20, 35.7 + random() / 20] as LonLat,
  }));
  // At zoom 13 and this latitude, 28 pixels are about 217 m.
  const stacks = stackUp(items, 13);
  assert.deepEqual([stacks.flat().length, new Set(stacks.flat()).size], [400, 400]);
  for (const [first, ...others] of stacks) {
    assert.ok(others.every(({ position }) => distanceM(first.position, position) < 219));
    assert.ok(stacks.every(([other]) => other === first || distanceM(first.position, other.position) > 215));
  }
});

test("a unit's roles, or else its code, choose its pictogram", () => {
  const cases: [Properties, string][] = [
    [{ roles: "fire;aerial" }, "aerial"],
    [{ roles: "water_tanker;foam_tender" }, "water_tanker"],
    [{ roles: "fire_team" }, "fire"],
    [{ class: "219" }, "rescue"],
    [{ class: "219", roles: "hazmat" }, "hazmat"],
    [{ class: "901" }, "fire"],
    [{ kind: "ems_unit", unit_type: "ambulance_physician" }, "physician"],
    [{ kind: "ems_unit", unit_type: "special_ambulance" }, "ems"],
    [{ kind: "ems_unit", unit_type: "motorcycle" }, "motorcycle"],
    [{ kind: "device" }, "other"],
  ];
  for (const [properties, pictogram] of cases) {
    assert.equal(unitSymbol(placed("A-1", properties)), `unit/${pictogram}/available/live`);
  }
});

test("an incident shows its priority and its wait, and one that waits lies on top", (context) => {
  context.after(() => language.set("en"));
  language.set("fa");
  const waiting = incidentMarker({ code: "12345", priority: 3, waiting_since: timeAt(-200) }, startTime);
  const served = incidentMarker({ code: "8", priority: 1, waiting_since: null }, startTime);
  assert.deepEqual([waiting.symbol, served.symbol], ["incident/3/۱۲۳۴۵/۳ دقیقه", "incident/1/۸/"]);
  assert.ok(Number(waiting.rank) > Number(served.rank));
});

test("large type that was asked for in the address is remembered", (context) => {
  const { search } = location;
  context.after(() => storage.clear());
  location.search = "?type=large";
  assert.equal(new MapState().typeSize.value, "large");
  location.search = search;
  assert.equal(new MapState().typeSize.value, "large");
});
