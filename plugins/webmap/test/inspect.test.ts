import { storage } from "./fake_browser";
import assert from "node:assert/strict";
import { mock, test } from "node:test";
import { directionTo } from "../src/inspect/state/choices";
import { InspectionForm } from "../src/inspect/state/form";
import { type Hydrant, readHydrantCode } from "../src/inspect/state/hydrant";
import { HydrantList, type HydrantListing } from "../src/inspect/state/hydrant_list";
import { Inspector } from "../src/inspect/state/inspector";
import { Locator } from "../src/inspect/state/locator";
import { type Explanation, isUnder } from "../src/shared/model/codes";
import { ErrorReply, FakeServer, settle, timeAt } from "./fake_server";

const daysAgo = (days: number) => timeAt(-days * 86_400);

function hydrant(number: number, name: string, lat: number, inspected: string | null): Hydrant {
  const blank = { address: null, flow_lpm: null, pressure_bar: null };
  return { ...blank, code: `کش-001#10000${number}`, name, lat, lon: 47, state: "in_service", inspected };
}

const gate = hydrant(1, "دروازهٔ شمالی", 34.301, daysAgo(400));
const square = hydrant(2, "میدان آزادی", 34.3, daysAgo(10));
const park = hydrant(3, "پارک", 34.31, null);
const codes = (hydrants: Hydrant[]) => hydrants.map(({ code }) => code);

async function openPage(): Promise<{ inspector: Inspector; server: FakeServer }> {
  mock.timers.enable();
  storage.clear();
  const server = new FakeServer();
  Object.assign(server.routes, {
    "GET /api/v1/time": () => ({ time: timeAt(0) }),
    "GET /api/v1/session": () => ({ name: "sara" }),
    "GET /api/v1/inspections/hydrants": () => ({ hydrants: [gate, square, park], interval_days: 365 }),
  });
  Object.assign(globalThis, { fetch: server.fetch.bind(server) });
  const kept = {
    read: () => Promise.resolve<HydrantListing | null>(null),
    write: () => Promise.resolve(true),
  };
  const inspector = new Inspector(
    new HydrantList(kept),
    new Locator({ watchPosition: () => 1, clearWatch: () => undefined }),
  );
  await inspector.contact();
  return { inspector, server };
}

async function record(inspector: Inspector, code: string): Promise<void> {
  inspector.open(code);
  inspector.form.change({ state: "out_of_service", flow: "۷۵۰" });
  // The second call is a double tap.
  await Promise.all([inspector.save(), inspector.save()]);
  await settle();
}

test("a hydrant's code is read in every spelling, and no other code is taken for one", () => {
  for (const text of [
    "کش-001#100004",
    "۰۰۱#۱۰۰۰۰۴-ک ش",
    "۱۰۰۰۰۴#۰۰۱-ك ش",
    "كش ٠٠١ ١٠٠٠٠٤",
    "\u2066کش\u200e-001#100004\u2069",
    "کش001100004",
  ]) {
    assert.equal(readHydrantCode(text), "کش-001#100004", text);
  }
  for (const text of [
    "کش-001*219002",
    "کش-001004",
    "M-6073",
    "001#100004",
    "کش-001#10000",
    "ab-001#100004",
    "",
  ]) {
    assert.equal(readHydrantCode(text), null, text);
  }
});

test("measures take any digits, and an ambiguous one is refused", () => {
  const form = new InspectionForm();
  const checked = (flow: string, pressure: string) => {
    form.open(gate.code);
    form.change({ state: "in_service", flow, pressure });
    const findings = form.check();
    return findings ? [findings.flow_lpm, findings.pressure_bar] : form.problem.value;
  };
  assert.deepEqual(checked("۱٬۲۰۰", "۴/۵"), [1200, 4.5]);
  assert.deepEqual(checked("٠", "4,5"), [0, 4.5]);
  assert.deepEqual(checked(" ", ""), [null, null]);
  assert.equal(checked("1,200", ""), "bad_flow");
  assert.equal(checked("", "-1"), "bad_pressure");
  assert.deepEqual(
    [checked("15", "60"), form.doubts()],
    [
      [15, 60],
      ["doubtful_flow", "doubtful_pressure"],
    ],
  );
  assert.equal(new InspectionForm().draft?.flow, "15");
  form.open(gate.code);
  assert.deepEqual([form.check(), form.problem.value], [null, "choose_state"]);
});

test("the lists offer the nearest, the overdue and what matches", async () => {
  const { inspector } = await openPage();
  assert.deepEqual(inspector.choices.value, []);
  inspector.tab.value = "overdue";
  assert.deepEqual(codes(inspector.choices.value), [park.code, gate.code]);
  inspector.locator.fix.value = { position: [47, 34.3], accuracyM: 20 };
  assert.deepEqual(codes(inspector.choices.value), [gate.code, park.code]);
  inspector.tab.value = "nearest";
  assert.deepEqual(codes(inspector.choices.value), [square.code, gate.code, park.code]);
  assert.deepEqual(
    [inspector.distanceIfFar(gate), Math.round(inspector.distanceIfFar(park) ?? 0)],
    [null, 1112],
  );
  assert.deepEqual(
    [directionTo([47, 34.3], park), directionTo([47.01, 34.32], park)],
    ["north", "south_west"],
  );
  for (const text of ["ازادي", "۱۰۰۰۰۲", "۱۰۰۰۰۲#۰۰۱-ک ش"]) {
    inspector.searchText.value = text;
    assert.deepEqual(codes(inspector.choices.value), [square.code], text);
  }
});

test("an inspection counts on the phone at once, and keeps its id when its answer is lost", async () => {
  const { inspector, server } = await openPage();
  server.routes["POST /api/v1/inspections"] = () => Promise.reject(new Error("no network"));
  await record(inspector, gate.code);
  assert.equal(inspector.outbox.waiting.value.length, 1);
  assert.equal(inspector.hydrant(gate.code)?.state, "out_of_service");
  assert.deepEqual(codes(inspector.overdue.value), [park.code]);

  server.routes["POST /api/v1/inspections"] = ({ body }) => ({
    ...body,
    hydrant: { ...gate, flow_lpm: 750 },
  });
  await inspector.contact();
  const [first, second] = server.received("POST /api/v1/inspections").map(({ body }) => body);
  assert.deepEqual(first, second);
  assert.deepEqual([first?.flow_lpm, first?.made_by], [750, "sara"]);
  assert.deepEqual([inspector.outbox.waiting.value.length, inspector.sent.value.length], [0, 1]);
  assert.equal(inspector.hydrant(gate.code)?.flow_lpm, 750);
});

test("a refused inspection is kept, and can be sent again with its first time", async () => {
  const { inspector, server } = await openPage();
  server.routes["POST /api/v1/inspections"] = () => new ErrorReply(404, "it is not registered");
  await record(inspector, "کش-001#100009");
  const [refused] = inspector.outbox.refused.value;
  assert.ok(refused);
  server.routes["POST /api/v1/inspections"] = ({ body }) => ({ ...body, hydrant: park });
  await inspector.sendAgain(refused);
  await inspector.outbox.flush();
  assert.equal(inspector.outbox.refused.value.length, 0);
  assert.ok(Math.abs(Date.parse(inspector.sent.value[0]?.time ?? "") - refused.time) < 1000);
});

test("the desk's search knows what is under a partial code", () => {
  const zone = { prefixes: "M-6;M6-" } as Explanation;
  const all = ["M-6073", "M6-1031", "M-4002", "M-6-spare"];
  assert.deepEqual(
    all.filter((code) => isUnder(code, zone)),
    ["M-6073", "M6-1031"],
  );
  assert.equal(isUnder("M-6073", null), false);
});
