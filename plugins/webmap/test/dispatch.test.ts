import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  changeOnServer,
  changeReply,
  createRoute,
  incident,
  openPanel,
  pick,
  queueRoute,
  recommendation,
  recommendRoute,
  row,
  sentCodes,
  sentUnit,
} from "./fake_call";
import { advance, ErrorReply, settle, timeAt, unit } from "./fake_server";

test("a click, a scenario and Confirm send the recommended units", async () => {
  const { server, dispatch } = await openPanel("");
  await dispatch.actions.sendUnits();
  const { scenario, lat, lon } = server.received(createRoute)[0]?.body ?? {};
  assert.deepEqual([scenario, lat, lon, sentCodes(server)], ["house", "35.7", "51.4", ["A", "B"]]);
  assert.equal(dispatch.incident.value?.id, 7);
});

test("an unticked unit stays unticked when an edit brings a new recommendation", async () => {
  const { server, dispatch, form, choices } = await openPanel("");
  choices.setTicked(row(dispatch, 1), false);
  server.routes[recommendRoute] = () => recommendation([pick("B", [], "fire_team"), pick("A")]);
  form.typeMeasure("floors", "5");
  await advance(400);
  assert.equal(server.received(recommendRoute).at(-1)?.query.facts, "floors=5");
  assert.deepEqual(choices.codes.value, ["A"]);
  await dispatch.actions.sendUnits();
  assert.deepEqual(sentCodes(server), ["A"]);
});

test("an unticked unit stays unticked after the others are sent, but not in the next incident", async () => {
  const { desk, server, dispatch, choices } = await openPanel("");
  choices.setTicked(row(dispatch, 1), false);
  server.routes[recommendRoute] = () => recommendation([{ ...pick("A"), sent: true }, pick("B")]);
  await dispatch.actions.sendUnits();
  await settle();
  assert.deepEqual([choices.rows.value.length, dispatch.actions.canSend.value], [1, false]);
  desk.openTool("dispatch", "7");
  await settle();
  assert.deepEqual(choices.codes.value, ["B"]);
});

test("an inspection changes the hydrants of an open call, and leaves its units alone", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[recommendRoute] = () => ({ ...recommendation([pick("C")]), hydrants: [{ code: "next" }] });
  server.update({ layers: ["hydrants"] });
  await settle();
  assert.equal(dispatch.advice.recommendation.value?.hydrants[0]?.code, "next");
  assert.deepEqual(choices.codes.value, ["A", "B"]);
});

test("nothing is sent while the recommendation is older than the form", async () => {
  const { server, dispatch, form } = await openPanel("");
  const replies = server.hold(recommendRoute);
  form.setFact("trapped", true);
  form.typeMeasure("floors", "5");
  replies[0]?.(recommendation([pick("C")]));
  await settle();
  await dispatch.actions.sendUnits();
  await dispatch.actions.saveWithoutSending();
  assert.deepEqual(server.received(createRoute), []);

  dispatch.advice.finishTyping();
  replies[1]?.(recommendation([pick("B")]));
  await settle();
  assert.deepEqual([dispatch.actions.canSend.value, dispatch.choices.codes.value], [true, ["B"]]);
});

test("leaving a field asks for nothing new once the pause in typing has passed", async () => {
  const { dispatch, form } = await openPanel("");
  form.typeMeasure("floors", "5");
  await advance(400);
  dispatch.advice.finishTyping();
  assert.equal(dispatch.actions.canSend.value, true);
});

test("a replacement is kept, and its row is unticked if it is no longer offered", async () => {
  const { server, dispatch, choices } = await openPanel("");
  choices.replaceUnit(row(dispatch, 0), "C");
  await dispatch.advice.renew();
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
  await dispatch.advice.renew();
  const roles = () => choices.ticked.value.map(({ recommended }) => recommended.role);
  assert.deepEqual([choices.codes.value, roles()], [["A"], ["fire", "cushion"]]);
  choices.setTicked(row(dispatch, 0), false);
  assert.deepEqual(roles(), ["fire"]);
});

test("typed units are sent, and a reason is sent only while its field is shown", async () => {
  const { server, dispatch, choices } = await openPanel("");
  choices.reason.value = "nearer";
  assert.equal(choices.order.value.reason, "");
  choices.typed.text.value = " c، B; ";
  await dispatch.actions.sendUnits();
  assert.deepEqual(sentCodes(server), ["A", "B", "C"]);
  assert.equal(server.received(createRoute)[0]?.body.reason, "nearer");
  assert.equal(choices.typed.text.value, "");
});

test("fields that a new scenario hides no longer count", async () => {
  const { desk, form } = await openPanel("");
  form.setFact("trapped", true);
  form.typeMeasure("floors", "5");
  form.chooseScenario("metro");
  desk.givePositionToTool([51.5, 35.8]);
  assert.deepEqual([form.call.value?.facts, form.call.value?.stages], ["floors=5", "35.8,51.5"]);
  form.chooseScenario("medical");
  assert.deepEqual([form.call.value?.facts, form.call.value?.stages, form.clickTarget.value], ["", "", null]);
});

test("a second try after no answer has the same request id, and a new incident has another", async () => {
  const { desk, server, dispatch, form } = await openPanel("");
  server.routes[createRoute] = () => Promise.reject(new TypeError("no network"));
  await dispatch.actions.sendUnits();
  assert.match(dispatch.actions.error.value?.() ?? "", /Press again/);
  await dispatch.actions.sendUnits();
  desk.openTool("dispatch", "");
  assert.equal(dispatch.actions.error.value, null);
  desk.givePositionToTool([51.4, 35.7]);
  form.chooseScenario("house");
  await settle();
  await dispatch.actions.sendUnits();
  const ids = server.received(createRoute).map(({ body }) => body.request_id);
  assert.deepEqual([ids.length, ids[0] === ids[1], ids[1] === ids[2]], [3, true, false]);
});

test("a conflict is shown, and stays shown beside the new recommendation", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[createRoute] = () => new ErrorReply(409, "A is taken");
  server.routes[recommendRoute] = () => recommendation([pick("C")]);
  await dispatch.actions.sendUnits();
  await settle();
  assert.match(dispatch.actions.error.value?.() ?? "", /Not done.*A is taken/);
  assert.deepEqual(choices.codes.value, ["C"]);
});

test("a unit that would fill a shortfall is announced, but the list does not change", async () => {
  const { server, dispatch, choices } = await openPanel("");
  server.routes[recommendRoute] = () => recommendation([pick("A")], [{ count: 1 }]);
  await dispatch.advice.renew();
  server.routes[recommendRoute] = () => recommendation([pick("A"), pick("D")]);
  server.update({ units: [unit("D")] });
  await advance(1000);
  assert.deepEqual([dispatch.hasBetterRecommendation.value, choices.codes.value], [true, ["A"]]);
});

test("only the changed fields are saved, and a change of scenario is an escalation", async () => {
  const { server, dispatch, form } = await openPanel("7");
  const [patch, escalate] = ["PATCH /api/v1/incidents/7", "POST /api/v1/incidents/7/escalate"];
  server.routes[patch] = server.routes[escalate] = () => incident();
  assert.equal(dispatch.actions.canSave.value, false);
  form.toggleClickTarget("place");
  dispatch.takeMapClick([51.4, 35.8]);
  await settle();
  await dispatch.actions.saveWithoutSending();
  assert.deepEqual(server.received(patch)[0]?.body, { lat: "35.8", lon: "51.4" });
  form.chooseScenario("medical");
  await settle();
  await dispatch.actions.saveWithoutSending();
  assert.deepEqual(server.received(escalate)[0]?.body, { scenario: "medical", priority: "2" });
});

test("another dispatcher's change is shown, unless it would replace an unsaved edit", async () => {
  const { server, form } = await openPanel("7");
  await changeOnServer(server, { address: "theirs" });
  assert.equal(form.values.value.address, "theirs");
  form.set("address", "mine");
  await changeOnServer(server, { address: "theirs again", facts: "floors=4" });
  assert.deepEqual([form.values.value.address, form.values.value.floors], ["mine", "4"]);
});

test("once a unit has left the incident, more units are offered but not ticked", async () => {
  const { server, choices } = await openPanel("7");
  await changeOnServer(server, { units: [{ code: "C", clear: timeAt(60) }] });
  assert.deepEqual([choices.rows.value.length, choices.codes.value], [2, []]);
});

test("closing sends the outcome, after the note that is on the screen", async () => {
  const { server, dispatch, actions } = await openPanel("7");
  const [noteRoute, closeRoute] = ["POST /api/v1/incidents/7/notes", "POST /api/v1/incidents/7/close"];
  server.routes[noteRoute] = server.routes[closeRoute] = () =>
    incident({ state: "closed", notes: [{ text: "out" }] });
  dispatch.note.value = "out";
  actions.askForOutcome(true);
  await actions.closeIncident("extinguished");
  await settle();
  const posts = server.requests.filter(({ route }) => route.startsWith("POST"));
  assert.deepEqual(
    posts.map(({ body }) => body.text ?? body.outcome),
    ["out", "extinguished"],
  );
  assert.deepEqual(
    [dispatch.isClosed.value, dispatch.advice.recommendation.value, dispatch.hasDraft.value],
    [true, null, false],
  );
});

test("an incident that is opened while another is being sent is the one shown", async () => {
  const { desk, server, dispatch } = await openPanel("");
  const replies = server.hold(createRoute);
  const sending = dispatch.actions.sendUnits();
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
  assert.deepEqual(dispatch.overlay.value, { place: null, radiusM: 0, stages: [], routes: [], hydrants: [] });
});

test("a typed unit that is out of service goes only after the warning is accepted", async () => {
  const { server, choices, actions } = await openPanel("");
  server.update({ units: [unit("C", { status: "out_of_service" })] });
  await advance(300);
  choices.typed.text.value = "C";
  await actions.sendUnits();
  const typed = choices.typed.rows.value[0] ?? assert.fail();
  assert.deepEqual([typed.concern, server.received(createRoute)], ["out_of_service", []]);
  choices.typed.setAccepted(typed, true);
  await actions.sendUnits();
  assert.deepEqual(sentCodes(server), ["A", "B", "C"]);
});

test("a typed text that names no unit stops the order", async () => {
  const { choices, actions } = await openPanel("");
  choices.typed.text.value = "M-1";
  assert.deepEqual([choices.typed.rows.value[0]?.fault, actions.canSend.value], ["no_such_unit", false]);
});

test("a unit is diverted only from the incident that the dispatcher saw it on", async () => {
  const { server, choices, actions } = await openPanel("");
  await changeReply(server, queueRoute, { incidents: [incident({ id: 3 })] });
  choices.typed.add("C");
  assert.equal(actions.canSend.value, true);
  await changeReply(server, queueRoute, { incidents: [incident({ id: 4 })] });
  assert.equal(actions.canSend.value, false);
  choices.typed.setAccepted(choices.typed.rows.value[0] ?? assert.fail(), true);
  await actions.sendUnits();
  assert.deepEqual((server.received(createRoute)[0]?.body.units as object[]).at(-1), {
    code: "C",
    divert_from: 4,
  });
});

test("a shortfall offers the units that are on their way to incidents which are not more urgent", async () => {
  const { server, dispatch, form } = await openPanel("", {
    [recommendRoute]: () => recommendation([], [{ role: "fire", count: 1 }]),
  });
  const incidents = [
    incident({ id: 1, priority: 1, units: [sentUnit("A")] }),
    incident({
      id: 2,
      priority: 3,
      units: [sentUnit("B", { state: "en_route" }), sentUnit("C", { state: "on_scene" })],
    }),
  ];
  await changeReply(server, queueRoute, { incidents });
  const offered = () => dispatch.surroundings.diversions.value.map(({ unit }) => unit.code);
  assert.deepEqual(offered(), ["B", "A"]);
  form.set("priority", "2");
  assert.deepEqual(offered(), ["B"]);
});

test("typed units can be sent while the recommendation fails", async () => {
  const { server, dispatch, choices, actions } = await openPanel("", {
    [recommendRoute]: () => new ErrorReply(500, "broken"),
  });
  assert.match(dispatch.advice.error.value?.() ?? "", /broken/);
  choices.typed.text.value = "C";
  await actions.sendUnits();
  assert.deepEqual(sentCodes(server), ["C"]);
});

test("the recommendation comes by itself once the server is back, and adds nothing to typed units", async () => {
  for (const [typed, expected] of [
    ["", "A,B"],
    ["C", "C"],
  ] as const) {
    const { server, dispatch, choices } = await openPanel("", {
      [recommendRoute]: () => Promise.reject(new TypeError("no network")),
    });
    choices.typed.text.value = typed;
    server.routes[recommendRoute] = () => recommendation([pick("A"), pick("B")]);
    await advance(3000);
    assert.deepEqual(
      [dispatch.advice.error.value, choices.rows.value.length, choices.codes.value.join()],
      [null, 2, expected],
    );
  }
});

test("a note is appended, keeps its request id for a second try, and never replaces the public note", async () => {
  const { server, dispatch, actions } = await openPanel("7");
  const noteRoute = "POST /api/v1/incidents/7/notes";
  server.routes[noteRoute] = () => Promise.reject(new TypeError("no network"));
  dispatch.note.value = "gas is shut";
  await actions.addNote();
  assert.equal(dispatch.note.value, "gas is shut");
  const replies = server.hold(noteRoute);
  const adding = actions.addNote();
  dispatch.note.value = "gas is shut2nd floor";
  replies[0]?.(incident({ notes: [{ text: "gas is shut" }] }));
  await adding;
  const [first, second] = server.received(noteRoute).map(({ body }) => body);
  assert.deepEqual([first, dispatch.note.value], [second, "2nd floor"]);
  assert.ok(server.requests.every(({ body }) => !("note" in body)));
});

test("the outcome of a closed incident can be corrected", async () => {
  const { server, dispatch, actions } = await openPanel("7");
  await changeOnServer(server, { state: "closed", outcome: "rescued" });
  server.routes["PATCH /api/v1/incidents/7"] = ({ body }) => incident({ state: "closed", ...body });
  await actions.closeIncident("false_alarm");
  assert.equal(dispatch.incident.value?.outcome, "false_alarm");
});
