// Taking a call: the place, the scenario, the caller, and drafts.
import { location, tabStorage } from "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import protocol from "../../../data/standards/dispatch-protocol.csv";
import { findScenarios } from "../src/desk/state/call/scenario_search";
import type { Scenario } from "../src/shared/model/incident";
import { certaintyOf } from "../src/shared/model/places";
import {
  changeReply,
  createRoute,
  incident,
  loadPage,
  openPanel,
  place,
  placesRoute,
  queueRoute,
  row,
} from "./fake_call";
import { advance, ErrorReply, settle } from "./fake_server";

test("Enter before the suggestions have come takes the best place for the whole text", async () => {
  const { desk, server, form } = await loadPage();
  desk.openTool("dispatch", "");
  form.typePlace("Vali");
  await advance(150);
  server.routes[placesRoute] = () => ({ places: [place("Valiasr and Fatemi"), place("another")] });
  form.typePlace("Valiasr Fatemi no 12");
  await form.placeBox.chooseBest();
  assert.deepEqual(form.placeBox.position.value, [51.41, 35.71]);
  assert.equal(form.values.value.address, "Valiasr and Fatemi (Valiasr Fatemi no 12)");
  assert.equal(desk.focusRequest.value?.target, "call-scenario");
});

test("editing the box drops the place, so that no unit goes to the address before", async () => {
  const { form, actions, choices } = await openPanel("");
  form.typePlace("somewhere else");
  await settle();
  assert.deepEqual([actions.canSend.value, actions.canSave.value, choices.codes.value], [false, false, []]);
});

test("a new place replaces the address that the form wrote, but not one that was typed", async () => {
  const { form } = await openPanel("");
  const choose = async (text: string) => {
    form.typePlace(text);
    await form.placeBox.chooseBest();
    return form.values.value.address;
  };
  assert.deepEqual([await choose("first"), await choose("second")], ["first", "second"]);
  form.set("address", "second, blue door");
  assert.equal(await choose("third"), "second, blue door");
});

test("a refused link is explained, and coordinates work without the server", async () => {
  const { server, form } = await openPanel("");
  server.routes[placesRoute] = () => new ErrorReply(400, "this link holds no coordinates");
  form.typePlace("https://short.example/x");
  await form.placeBox.chooseBest();
  assert.match(form.placeBox.remark.value?.() ?? "", /holds no coordinates/);
  server.routes[placesRoute] = () => Promise.reject(new TypeError("no network"));
  form.typePlace("۳۵٫۸ ۵۱٫۵");
  await form.placeBox.chooseBest();
  assert.deepEqual(form.placeBox.position.value, [51.5, 35.8]);
});

test("a place is exact only if it is small and explains every word", () => {
  const cases = [
    {},
    { unmatched: ["12"] },
    { matched: [{ spelling: "typo" }] },
    { radius_m: 300 },
    { kind: "street" },
    { radius_m: 900 },
  ];
  assert.deepEqual(
    cases.map((more) => certaintyOf(place("x", more))),
    ["exact", "near", "near", "near", "vague", "vague"],
  );
});

test("scenarios are found by a few letters, with the common ones first and other always there", () => {
  const scenarios = [
    ["home-high", "مسکونی", "بلندمرتبه", "residential", null],
    ["home-car", "مسکونی", "خودرو در پارکینگ", "residential", 2],
    ["car", "خودرو", "با افراد محبوس", "vehicle", null],
    ["medical", "درخواست پزشکی", "آمبولانس", "medical", 1],
    ["other", "سایر", "خارج از پروتکل", "other", null],
  ].map(([scenario, group_fa, situation_fa, group, common_rank]) => ({
    scenario,
    group_fa,
    situation_fa,
    group,
    situation: "",
    common_rank,
  }));
  const find = (text: string) =>
    findScenarios(scenarios as Scenario[], text)
      .map(({ scenario }) => scenario)
      .join();
  assert.equal(find(""), "medical,home-car,other,home-high,car");
  assert.equal(find("مسك"), "home-car,home-high,other");
  assert.equal(find("خود"), "car,home-car,other");
  assert.equal(find("ماشین محب"), "car,other");
  assert.equal(find("امبو"), "medical,other");
  assert.equal(find("RES"), "home-car,home-high,other");
  assert.equal(find("گربه"), "other");
});

test("a caller's own words find the scenario of the real protocol", () => {
  const scenarios = protocol
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => {
      const cells = line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
      const [scenario = "", , group_fa, group, situation_fa, situation] = cells;
      return { scenario, group_fa, group, situation_fa, situation, medical: scenario.startsWith("medical") };
    }) as Scenario[];
  const find = (text: string) => findScenarios(scenarios, text).map(({ scenario }) => scenario);
  const firstFor = {
    "آتش سوزی خانه": "residential-low",
    "آتش‌سوزی در مدرسه": "school-occupied",
    "حریق منزل": "residential-low",
    "ماشین آتش گرفته": "vehicle",
    "خانه محبوس": "residential-low-trapped",
    "حریق ماشین محبوس": "vehicle-trapped",
    "خانه بدون محبوس": "residential-low",
    "car trapped": "vehicle-trapped",
    "سکته قلبی": "medical-ambulance",
    "تنگی نفس": "medical-ambulance",
    تصادف: "medical-ambulance",
    "تصادف محبوس": "vehicle-trapped",
  };
  for (const [text, first] of Object.entries(firstFor)) assert.equal(find(text)[0], first, text);
  assert.ok(find("تصادف").includes("vehicle-trapped"));
  assert.ok(!find("سکته").includes("clinic"));
  assert.ok(!find("حریق").includes("medical-ambulance"));
});

test("a phone number in the place box goes to the caller, and not into the public address", async () => {
  const { server, form, dispatch } = await openPanel("");
  server.routes[placesRoute] = () => ({ places: [place("فاطمی")] });
  const choose = async (text: string) => {
    form.set("callerPhone", "");
    form.typePlace(text);
    await form.placeBox.chooseBest();
    return [form.values.value.address, form.values.value.callerPhone];
  };
  for (const phone of ["۰۹۱۲۰۰۰۰۰۰۰", "0912 000 0000", "+98 912 000 0000", "021-88000000", "88000000"]) {
    assert.deepEqual(await choose(`فاطمی پلاک ۱۲ ${phone}`), ["فاطمی (فاطمی پلاک ۱۲)", phone]);
  }
  assert.deepEqual(await choose("فاطمی کد پستی 1400000000"), ["فاطمی (فاطمی کد پستی 1400000000)", ""]);

  form.set("callerPhone", "110");
  form.typePlace("کوچهٔ بی‌نام 09120000000");
  form.clickTarget.value = "place";
  form.takeMapClick([51.4, 35.7]);
  const { address, callerPhone } = form.values.value;
  assert.deepEqual([address, callerPhone], ["کوچهٔ بی‌نام", "110 / 09120000000"]);
  dispatch.discardDraft();
});

async function halfEnteredCall() {
  const page = await openPanel("");
  page.form.typeMeasure("height", "۲۴٫۵");
  page.form.set("callerName", "Sara");
  page.form.set("callerPhone", "0912 000 0000");
  page.form.set("priority", "2");
  page.dispatch.note.value = "second floor";
  await advance(400);
  page.choices.setTicked(row(page.dispatch, 1), false);
  return { ...page, key: page.dispatch.key.value, values: page.form.values.value };
}

test("the caller, the priority, the height and the note go with the call, and its draft is gone", async () => {
  const { desk, server, dispatch, actions } = await halfEnteredCall();
  await actions.sendUnits();
  const { caller_name, caller_phone, priority, facts, notes } = server.received(createRoute)[0]?.body ?? {};
  assert.deepEqual(
    [caller_name, caller_phone, priority, facts, notes],
    ["Sara", "0912 000 0000", "2", "height=24.5", "second floor"],
  );
  assert.deepEqual([dispatch.hasDraft.value, desk.drafts.newCalls.value], [false, []]);
});

test("a draft survives Escape, another incident, another call and a stray click", async () => {
  const { desk, dispatch, form, choices, key, values } = await halfEnteredCall();
  const interruptions = [
    () => desk.closeTool(),
    () => desk.openTool("dispatch", "7"),
    () => desk.openTool("dispatch", ""),
    () => assert.equal(desk.givePositionToTool([50, 30]), false),
  ];
  for (const interrupt of interruptions) {
    interrupt();
    await settle();
    desk.openTool("dispatch", key);
    await settle();
    assert.deepEqual(
      [form.values.value, dispatch.note.value, choices.codes.value],
      [values, "second floor", ["A"]],
    );
  }
  assert.equal(desk.drafts.newCalls.value.length, 1);
});

test("a reload brings the open draft back, with the same request id", async () => {
  const { key, values } = await halfEnteredCall();
  const { server, form, choices, actions } = await loadPage();
  assert.deepEqual([form.values.value, choices.codes.value], [values, ["A"]]);
  await actions.sendUnits();
  assert.equal(server.received(createRoute)[0]?.body.request_id, key);
});

test("an unsent note stays listed after its incident has left the queue", async () => {
  const { desk, dispatch } = await openPanel("7");
  dispatch.note.value = "half a no";
  const listed = (open: number[]) => desk.drafts.outsideQueue(open).map(({ key }) => key);
  assert.deepEqual([listed([7, 8]), listed([8])], [[], ["7"]]);
  dispatch.discardDraft();
});

test("a viewer who signs in after a dispatcher's session has run out gets no drafts", async () => {
  const { desk } = await halfEnteredCall();
  desk.session.user.value = { name: "wall", role: "viewer" };
  await settle();
  assert.doesNotMatch([...tabStorage.values()].join(), /Sara|second floor/);
});

test("unsaved edits and a half-written note of an incident survive a reload", async () => {
  const before = await openPanel("7");
  before.form.set("address", "mine");
  before.dispatch.note.value = "half a no";
  const { dispatch, form } = await loadPage();
  assert.deepEqual(
    [dispatch.number.value, form.values.value.address, dispatch.note.value],
    [7, "mine", "half a no"],
  );
  dispatch.discardDraft();
  await settle();
  assert.deepEqual([dispatch.incident.value?.id, dispatch.hasDraft.value], [7, false]);
});

test("signing out removes the drafts, and damaged storage does not stop the page", async () => {
  const { desk } = await halfEnteredCall();
  await desk.session.signOut().catch(() => null);
  assert.doesNotMatch([...tabStorage.values()].join(), /Sara/);
  for (const name of tabStorage.keys()) tabStorage.set(name, "{");
  assert.deepEqual((await loadPage()).desk.drafts.newCalls.value, []);
});

test("a call that fails after the dispatcher has turned away is reported, and stays a draft", async () => {
  const { desk, server, actions, key } = await halfEnteredCall();
  const replies = server.hold(createRoute);
  const sending = actions.sendUnits();
  desk.openTool("dispatch", "7");
  replies[0]?.(new ErrorReply(409, "A is taken"));
  await sending;
  assert.match(desk.feedback.current.value?.message() ?? "", /Unfinished call.*A is taken/);
  assert.ok(desk.drafts.find(key));
});

test("an incident that a colleague opens nearby is pointed out, and the call is joined to it", async () => {
  const { desk, server, dispatch, actions } = await halfEnteredCall();
  await changeReply(server, queueRoute, {
    incidents: [incident({ id: 6, lat: 35.71 }), incident({ lat: 35.701 })],
  });
  assert.deepEqual(
    dispatch.surroundings.nearby.value.map(({ incident }) => incident.id),
    [7],
  );
  const joinRoute = "POST /api/v1/incidents/7/calls";
  server.routes[joinRoute] = () => incident();
  await actions.join(7);
  const { caller_name, notes } = server.received(joinRoute)[0]?.body ?? {};
  assert.deepEqual([caller_name, notes], ["Sara", "second floor — a group: house"]);
  assert.deepEqual(
    [dispatch.number.value, desk.drafts.newCalls.value, server.received(createRoute)],
    [7, [], []],
  );
});

test("a link opens its incident", async () => {
  location.search = "?lang=en&incident=7";
  const { dispatch } = await loadPage();
  location.search = "?lang=en";
  assert.equal(dispatch.incident.value?.id, 7);
});
