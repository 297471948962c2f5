// Running incidents: the queue, the board, typed statuses and hospitals.
import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { countByState } from "../src/desk/state/shift/queue";
import {
  markedOffset,
  readMarkedField,
  withDirectionMarks,
  withoutDirectionMarks,
} from "../src/shared/util/direction";
import { incident, queueRoute, sentUnit } from "./fake_call";
import { advance, connect, ErrorReply, feature, timeAt, unit } from "./fake_server";

const engine = "کش-999*218001";
const statusRoute = "POST /api/v1/units/M-6073/status";

function connectFleet() {
  const units = [
    unit("M-6073", { station: "M-607" }),
    unit("M-6074", { station: "M-607", status: "on_scene" }),
    unit("H-6074"),
    unit(engine, { name: "اطفاء ۱ (ساختگی)", station: "کش-999001" }),
  ];
  const radio_codes = ["10-8", "10-30", "10-51", "10-97", "10-300", "350"].map((code) => ({
    code,
    meaning_fa: "",
    meaning_en: `meaning of ${code}`,
  }));
  return connect({ units }, { "GET /api/v1/radio-codes": () => ({ radio_codes }) });
}

test("a typed status is read in any digits and spelling", async () => {
  const { statusEntry } = (await connectFleet()).desk;
  const read = (text: string) => {
    statusEntry.text.value = text;
    return statusEntry.commands.value
      .map(({ unit, said }) => `${unit.code} ${Object.values(said).join()}`)
      .join();
  };
  const spellings = [
    "M-6073 10-97",
    "m6073 1097",
    "M ۶۰۷۳ ۱۰ - ۹۷",
    "٦٠٧٣ ١٠ ٩٧",
    "ام ۶۰۷۳، ۱۰–۹۷",
    "پ-۶۰۷۳ ۱۰/۹۷",
    "10-97 M 6073",
    "۶۰۷۳ كد ۱۰-۹۷",
  ];
  for (const text of spellings) assert.equal(read(text), "M-6073 10-97", text);
  for (const text of ["كش-۹۹۹*۲۱۸۰۰۱ 10-8", "999*218001-ک ش 10-8", "218001 108", "اطفاء 1 ۱۰-۸"]) {
    assert.equal(read(text), `${engine} 10-8`, text);
  }
  assert.equal(read("M-6073 10-51 ۳"), "M-6073 10-51 3");
  assert.equal(read("M-6073 10-30 0"), "M-6073 10-30 0");
  assert.equal(read("M-6073 خارج از خدمت"), "M-6073 out_of_service");
  assert.equal(read("اطفا ۱ خارج از سرویس"), `${engine} out_of_service`);
  assert.equal(read("6073 On Scene"), "M-6073 on_scene");
  for (const text of ["M-6073", "M-6073 10-9", "H-6073 10-97", "73 10-97", "10-97"])
    assert.equal(read(text), "", text);
});

test("Enter stores a line that has one reading, and keeps a line that was refused", async () => {
  const { desk, server } = await connectFleet();
  const { statusEntry, feedback } = desk;
  statusEntry.text.value = "6074 10-97";
  await statusEntry.runIfUnambiguous();
  assert.match(statusEntry.remark.value ?? "", /Several units/);
  assert.ok(server.requests.every(({ route }) => route.startsWith("GET")));

  server.routes[statusRoute] = () => new ErrorReply(503, "the store is busy");
  statusEntry.text.value = "6073 10-97";
  await statusEntry.runIfUnambiguous();
  assert.deepEqual([statusEntry.text.value, feedback.current.value?.isFailure], ["6073 10-97", true]);
  server.routes[statusRoute] = () => ({ status: "at_hospital" });
  await statusEntry.runIfUnambiguous();
  assert.deepEqual(
    [server.received(statusRoute).at(-1)?.body, statusEntry.text.value],
    [{ radio: "10-97" }, ""],
  );
  assert.match(feedback.current.value?.message() ?? "", /meaning of 10-97.*At hospital/);
});

test("the board groups units by station, and counts the free ones", async () => {
  const { groupByFirstCode, codes } = (await connectFleet()).desk.unitList.listing.value;
  assert.deepEqual(codes, ["M-6073", "M-6074", engine, "H-6074"]);
  assert.deepEqual(
    [...groupByFirstCode.values()].map(({ station, freeCount }) => [station, freeCount]),
    [
      ["M-607", 1],
      ["کش-999001", 1],
      ["", 1],
    ],
  );
});

test("units are counted in each state, and those that have left are not", () => {
  const states = ["on_scene", "dispatched", "dispatched", "on_scene", "dispatched"];
  const units = [
    ...states.map((state) => sentUnit(state, { state })),
    sentUnit("gone", { clear: timeAt(1) }),
  ];
  assert.deepEqual(countByState({ units }), [
    { state: "dispatched", count: 3 },
    { state: "on_scene", count: 2 },
  ]);
});

test("a waiting call learns that a unit has come free", async () => {
  const waiting = (unit_free: boolean) => () => ({
    incidents: [incident({ waiting_since: timeAt(0), units: [], unit_free })],
  });
  const { desk, server } = await connect(
    { units: [unit("A", { status: "on_scene" })] },
    { [queueRoute]: waiting(false) },
  );
  server.routes[queueRoute] = waiting(true);
  server.update({ units: [unit("A")] });
  await advance(300);
  await advance(500);
  assert.deepEqual(
    desk.queue.waiting.value.map(({ unit_free }) => unit_free),
    [true],
  );
});

test("a full hospital comes last until its mark runs out", async () => {
  const features = [feature({ code: "far" }, 35.8), feature({ code: "near", full_until: timeAt(60) }, 35.7)];
  const { desk, server } = await connect({}, { "GET /layers/hospitals.geojson": () => ({ features }) });
  const order = () => desk.hospitals.nearestTo([51.4, 35.7]).map(({ code }) => code);
  assert.deepEqual(order(), ["far", "near"]);
  server.update({ time: timeAt(61) });
  assert.deepEqual(order(), ["near", "far"]);
});

test("direction marks go round telephone numbers and codes only, and can be taken off again", () => {
  const marked = (text: string) =>
    withDirectionMarks(text)
      .replace(/\u2066/g, "[")
      .replace(/\u2069/g, "]")
      .replace(/\u200e/g, "");
  assert.equal(marked("تلفن 0912 000 0000 است"), "تلفن [0912 000 0000] است");
  assert.equal(marked("کد ۱۰-۹۷ از کش-999*218001"), "کد [۱۰-۹۷] از [کش-999*218001]");
  assert.equal(marked("پلاک ۱۲ ۳ نفر، M-6073"), "پلاک ۱۲ ۳ نفر، M-6073");
  const text = "کش-999*218001 و 0912 000 0000";
  assert.equal(withoutDirectionMarks(withDirectionMarks(text)), text);
});

test("Backspace and Delete pass over a direction mark", () => {
  const shown = { text: "\u2066کش-9\u2069", caret: 3 };
  assert.deepEqual(readMarkedField(shown, "کش-9", "deleteContentBackward"), { text: "ک-9", caret: 1 });
  assert.deepEqual(readMarkedField(shown, "کش-9", "deleteContentForward"), { text: "کش9", caret: 2 });
  assert.equal(markedOffset(withDirectionMarks("کش-9"), 3), 5);
});

test("an alert opens its incident, or shows its unit if it has no incident", async () => {
  const { desk } = await connectFleet();
  desk.showEvent(feature({ kind: "unit_needed", code: "M-6073", subject: null }));
  assert.deepEqual([desk.tool.value, desk.selectedUnitCode.value], [null, "M-6073"]);
  desk.showEvent(feature({ kind: "no_answer", code: "M-6073", subject: "7" }));
  assert.equal(desk.dispatch.number.value, 7);
});

test("coordinates with the Persian decimal sign are kept together as a whole", () => {
  assert.equal(withDirectionMarks("محل ۳۵٫۷۲۸, ۵۱٫۴۱۲"), "محل \u2066۳۵٫۷۲۸,\u200e ۵۱٫۴۱۲\u2069");
});
