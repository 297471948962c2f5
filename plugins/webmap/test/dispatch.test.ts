import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import type { DispatchState } from "../src/desk/state/dispatch";
import { advance, connect, ErrorReply, type FakeServer, settle, timeAt, unit } from "./fake_server";

const recommendRoute = "GET /api/v1/recommendation";
const createRoute = "POST /api/v1/incidents";
const incidentRoute = "GET /api/v1/incidents/7";

const scenarios = [
  { scenario: "house", facts: [{ fact: "trapped" }] },
  { scenario: "metro", facts: [], staged: true },
  { scenario: "medical", facts: [], medical: true },
];

const pick = (code: string, runnersUp: string[] = [], role = "fire") => ({
  code,
  role,
  stage: 0,
  sent: false,
  runners_up: runnersUp.map((other) => ({ code: other })),
});

const recommendation = (picks: object[], shortfalls: object[] = []) => ({ picks, shortfalls, hydrants: [] });

const incident = (more: object = {}) => ({
  id: 7,
  state: "open",
  scenario: "house",
  lat: 35.7,
  lon: 51.4,
  units: [{ code: "C", clear: null }],
  timeline: [],
  ...more,
});

/** Opens the dispatch panel on a server that recommends the units A and B. */
async function openPanel(number: string) {
  const { desk, server } = await connect(
    { units: ["A", "B", "C"].map((code) => unit(code)) },
    {
      "GET /api/v1/scenarios": () => ({ scenarios }),
      [recommendRoute]: () => recommendation([pick("A", ["C"]), pick("B")]),
      [createRoute]: () => incident(),
      [incidentRoute]: () => incident(),
    },
  );
  desk.openTool("dispatch", number);
  if (number === "") {
    desk.givePositionToTool([51.4, 35.7]);
    desk.dispatch.form.chooseScenario("house");
  }
  await settle();
  return { desk, server, dispatch: desk.dispatch, form: desk.dispatch.form, choices: desk.dispatch.choices };
}

const row = (dispatch: DispatchState, index: number) => dispatch.choices.rows.value[index] ?? assert.fail();

function sentCodes(server: FakeServer): string[] {
  const units = server.received(createRoute).at(-1)?.body.units as (string | { code: string })[];
  return units.map((sent) => (typeof sent === "string" ? sent : sent.code));
}

async function changeOnServer(server: FakeServer, changes: object): Promise<void> {
  server.routes[incidentRoute] = () => incident(changes);
  server.update({ layers: ["incidents"] });
  await advance(500);
}

test("a click, a scenario and Confirm send the recommended units", async () => {
  const { server, dispatch } = await openPanel("");
  await dispatch.sendUnits();
  const { scenario, lat, lon } = server.received(createRoute)[0]?.body ?? {};
  assert.deepEqual([scenario, lat, lon, sentCodes(server)], ["house", "35.7", "51.4", ["A", "B"]]);
  assert.equal(dispatch.incident.value?.id, 7);
});

test("an unticked unit stays unticked when an edit brings a new recommendation", async () => {
  const { server, dispatch, form, choices } = await openPanel("");
  choices.setTicked(row(dispatch, 1), false);
  server.routes[recommendRoute] = () => recommendation([pick("B", [], "fire_team"), pick("A")]);
  form.type("floors", "5");
  await advance(400);
  assert.equal(server.received(recommendRoute).at(-1)?.query.facts, "floors=5");
  assert.deepEqual(choices.codes.value, ["A"]);
  await dispatch.sendUnits();
  assert.deepEqual(sentCodes(server), ["A"]);
});

test("an unticked unit stays unticked after the others are sent, but not in the next incident", async () => {
  const { desk, server, dispatch, choices } = await openPanel("");
  choices.setTicked(row(dispatch, 1), false);
  server.routes[recommendRoute] = () => recommendation([{ ...pick("A"), sent: true }, pick("B")]);
  await dispatch.sendUnits();
  await settle();
  assert.deepEqual([choices.rows.value.length, dispatch.canSend.value], [1, false]);
  desk.openTool("dispatch", "7");
  await settle();
  assert.deepEqual(choices.codes.value, ["B"]);
});

test("nothing is sent while the recommendation is older than the form", async () => {
  const { server, dispatch, form } = await openPanel("");
  const replies = server.hold(recommendRoute);
  form.setFact("trapped", true);
  form.type("floors", "5");
  replies[0]?.(recommendation([pick("C")]));
  await settle();
  await dispatch.sendUnits();
  await dispatch.saveWithoutSending();
  assert.deepEqual(server.received(createRoute), []);

  dispatch.finishTyping();
  replies[1]?.(recommendation([pick("B")]));
  await settle();
  assert.deepEqual([dispatch.canSend.value, dispatch.choices.codes.value], [true, ["B"]]);
});

test("leaving a field asks for nothing new once the pause in typing has passed", async () => {
  const { dispatch, form } = await openPanel("");
  form.type("floors", "5");
  await advance(400);
  dispatch.finishTyping();
  assert.equal(dispatch.canSend.value, true);
});

test("a replacement is kept, and its row is unticked if it is no longer offered", async () => {
  const { server, dispatch, choices } = await openPanel("");
  choices.replaceUnit(row(dispatch, 0), "C");
  await dispatch.recommend();
  assert.deepEqual(choices.codes.value, ["C", "B"]);

  server.routes[recommendRoute] = () => recommendation([pick("A"), pick("B")]);
  server.update({ units: [unit("C", { status: "dispatched" })] });
  await settle();
  assert.deepEqual(choices.codes.value, ["B"]);
  await dispatch.recommendFromScratch();
  assert.deepEqual(choices.codes.value, ["A", "B"]);
});

test("a vehicle with a cushion is counted once and sent in its main role first", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[recommendRoute] = () => recommendation([pick("A", [], "cushion"), pick("A")]);
  await dispatch.recommend();
  const roles = () => choices.ticked.value.map(({ recommended }) => recommended.role);
  assert.deepEqual([choices.codes.value, roles()], [["A"], ["fire", "cushion"]]);
  choices.setTicked(row(dispatch, 0), false);
  assert.deepEqual(roles(), ["fire"]);
});

test("typed units are sent, and a reason is sent only while its field is shown", async () => {
  const { server, dispatch, choices } = await openPanel("");
  choices.reason.value = "nearer";
  assert.equal(choices.order.value.reason, "");
  choices.otherUnitsText.value = " M-1، M-2; ";
  await dispatch.sendUnits();
  assert.deepEqual(sentCodes(server), ["A", "B", "M-1", "M-2"]);
  assert.equal(server.received(createRoute)[0]?.body.reason, "nearer");
  assert.equal(choices.otherUnitsText.value, "");
});

test("fields that a new scenario hides no longer count", async () => {
  const { desk, form } = await openPanel("");
  form.setFact("trapped", true);
  form.type("floors", "5");
  form.chooseScenario("metro");
  desk.givePositionToTool([51.5, 35.8]);
  assert.deepEqual([form.call.value?.facts, form.call.value?.stages], ["floors=5", "35.8,51.5"]);
  form.chooseScenario("medical");
  assert.deepEqual([form.call.value?.facts, form.call.value?.stages, form.clickTarget.value], ["", "", null]);
});

test("a second try after no answer has the same request id, and a new incident has another", async () => {
  const { desk, server, dispatch, form } = await openPanel("");
  server.routes[createRoute] = () => Promise.reject(new TypeError("no network"));
  await dispatch.sendUnits();
  assert.match(dispatch.error.value?.() ?? "", /Press again/);
  await dispatch.sendUnits();
  desk.openTool("dispatch", "");
  assert.equal(dispatch.error.value, null);
  desk.givePositionToTool([51.4, 35.7]);
  form.chooseScenario("house");
  await settle();
  await dispatch.sendUnits();
  const ids = server.received(createRoute).map(({ body }) => body.request_id);
  assert.deepEqual([ids.length, ids[0] === ids[1], ids[1] === ids[2]], [3, true, false]);
});

test("a conflict is shown, and stays shown beside the new recommendation", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[createRoute] = () => new ErrorReply(409, "A is taken");
  server.routes[recommendRoute] = () => recommendation([pick("C")]);
  await dispatch.sendUnits();
  await settle();
  assert.match(dispatch.error.value?.() ?? "", /Not done.*A is taken/);
  assert.deepEqual(choices.codes.value, ["C"]);
});

test("a unit that would fill a shortfall is announced, but the list does not change", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[recommendRoute] = () => recommendation([pick("A")], [{ count: 1 }]);
  await dispatch.recommend();
  server.routes[recommendRoute] = () => recommendation([pick("A"), pick("D")]);
  server.update({ units: [unit("D")] });
  await advance(1000);
  assert.deepEqual([dispatch.hasBetterRecommendation.value, choices.codes.value], [true, ["A"]]);
});

test("only the changed fields are saved, and a change of scenario is an escalation", async () => {
  const { server, dispatch, form } = await openPanel("7");
  const [patch, escalate] = ["PATCH /api/v1/incidents/7", "POST /api/v1/incidents/7/escalate"];
  server.routes[patch] = server.routes[escalate] = () => incident();
  assert.equal(dispatch.canSave.value, false);
  form.type("placeText", "35.8, 51.4");
  await advance(400);
  await dispatch.saveWithoutSending();
  assert.deepEqual(server.received(patch)[0]?.body, { lat: "35.8", lon: "51.4" });
  form.chooseScenario("medical");
  await settle();
  await dispatch.saveWithoutSending();
  assert.deepEqual(server.received(escalate)[0]?.body, { scenario: "medical" });
});

test("another dispatcher's change is shown, unless it would replace an unsaved edit", async () => {
  const { server, form } = await openPanel("7");
  await changeOnServer(server, { address: "theirs" });
  assert.equal(form.address.value, "theirs");
  form.address.value = "mine";
  await changeOnServer(server, { address: "theirs again" });
  assert.equal(form.address.value, "mine");
});

test("once a unit has left the incident, more units are offered but not ticked", async () => {
  const { server, choices } = await openPanel("7");
  await changeOnServer(server, { units: [{ code: "C", clear: timeAt(60) }] });
  assert.deepEqual([choices.rows.value.length, choices.codes.value], [2, []]);
});

test("closing an incident whose units are still out takes a second press", async () => {
  const { server, dispatch } = await openPanel("7");
  const closeRoute = "POST /api/v1/incidents/7/close";
  server.routes[closeRoute] = () => incident({ state: "closed" });
  await dispatch.closeIncident();
  assert.deepEqual([dispatch.isConfirmingClose.value, server.received(closeRoute)], [true, []]);
  await dispatch.closeIncident();
  await settle();
  assert.deepEqual([dispatch.isClosed.value, dispatch.recommendation.value], [true, null]);
});

test("an incident that is opened while another is being sent is the one shown", async () => {
  const { desk, server, dispatch } = await openPanel("");
  const replies = server.hold(createRoute);
  const sending = dispatch.sendUnits();
  desk.openTool("dispatch", "7");
  await settle();
  replies[0]?.(incident({ id: 8 }));
  await sending;
  assert.equal(dispatch.incident.value?.id, 7);
});

test("closing the panel clears the incident from the map", async () => {
  const { desk, dispatch } = await openPanel("");
  assert.equal(dispatch.overlay.value.routes.length, 2);
  desk.closeTool();
  assert.deepEqual(dispatch.overlay.value, { place: null, stages: [], routes: [], hydrants: [] });
});
