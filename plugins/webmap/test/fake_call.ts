// Opens the dispatch panel on a made-up server that knows three units, three scenarios and incident 7.
import "./fake_browser";
import assert from "node:assert/strict";
import type { DispatchState } from "../src/desk/state/dispatch";
import { advance, connect, type FakeServer, type Request, settle, timeAt, unit } from "./fake_server";

export const recommendRoute = "GET /api/v1/recommendation";
export const createRoute = "POST /api/v1/incidents";
export const incidentRoute = "GET /api/v1/incidents/7";
export const queueRoute = "GET /api/v1/queue";
export const placesRoute = "GET /api/v1/places";

const scenarios = [
  { scenario: "house", priority: 1, facts: [{ fact: "trapped" }] },
  { scenario: "metro", priority: 1, facts: [], staged: true },
  { scenario: "medical", priority: 2, facts: [], medical: true },
].map((more) => ({ ...more, group: "a group", situation: more.scenario }));

export const pick = (code: string, runnersUp: string[] = [], role = "fire") => ({
  code,
  role,
  stage: 0,
  sent: false,
  runners_up: runnersUp.map((other) => ({ code: other })),
});

export const recommendation = (picks: object[], shortfalls: object[] = []) => ({
  picks,
  shortfalls,
  hydrants: [],
});

export const sentUnit = (code: string, more: object = {}) => ({
  code,
  role: "fire",
  state: "dispatched",
  received: null,
  acknowledged: null,
  hospital: null,
  clear: null,
  overdue: [],
  ...more,
});

export const incident = (more: object = {}) => ({
  id: 7,
  state: "open",
  time: timeAt(0),
  scenario: "house",
  priority: 1,
  lat: 35.7,
  lon: 51.4,
  waiting_since: null,
  units: [sentUnit("C")],
  timeline: [],
  notes: [],
  ...more,
});

export const place = (name: string, more: object = {}) => ({
  name,
  kind: "junction",
  lat: 35.71,
  lon: 51.41,
  radius_m: 60,
  ...more,
});

/** Loads the page. A second call in one test is a reload, because the tab's storage stays. */
export async function loadPage(routes: FakeServer["routes"] = {}) {
  const { desk, server } = await connect(
    { units: ["A", "B", "C"].map((code) => unit(code)) },
    {
      "GET /api/v1/scenarios": () => ({ scenarios }),
      [recommendRoute]: () => recommendation([pick("A", ["C"]), pick("B")]),
      [createRoute]: ({ body }: Request) => incident({ notes: [{ text: body.notes }] }),
      [incidentRoute]: () => incident(),
      [placesRoute]: ({ query }: Request) => ({ places: query.q ? [place(query.q)] : [] }),
      ...routes,
    },
  );
  const { dispatch } = desk;
  return {
    desk,
    server,
    dispatch,
    form: dispatch.form,
    choices: dispatch.choices,
    actions: dispatch.actions,
  };
}

/** Opens an incident, or else a new call for which the units A and B are recommended. */
export async function openPanel(number: string, routes: FakeServer["routes"] = {}) {
  const page = await loadPage(routes);
  page.desk.openTool("dispatch", number);
  if (number === "") {
    page.desk.givePositionToTool([51.4, 35.7]);
    page.form.chooseScenario("house");
  }
  await settle();
  return page;
}

export const row = (dispatch: DispatchState, index: number) =>
  dispatch.choices.rows.value[index] ?? assert.fail();

export function sentCodes(server: FakeServer): string[] {
  const units = server.received(createRoute).at(-1)?.body.units as { code: string }[];
  return units.map(({ code }) => code);
}

/** Makes a route give a new reply, and tells the page that the incidents have changed. */
export async function changeReply(server: FakeServer, route: string, reply: object): Promise<void> {
  server.routes[route] = () => reply;
  server.update({ layers: ["incidents"] });
  await advance(500);
}

export const changeOnServer = (server: FakeServer, changes: object) =>
  changeReply(server, incidentRoute, incident(changes));
