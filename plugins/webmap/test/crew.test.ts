import { storage } from "./fake_browser";
import assert from "node:assert/strict";
import { mock, test } from "node:test";
import { Crew } from "../src/crew/state/crew";
import type { Action, CrewState, Mission } from "../src/crew/state/model";
import { expectedStatus } from "../src/crew/state/steps";
import { tilesAlong } from "../src/crew/state/tiles";
import { Tracker } from "../src/crew/state/tracker";
import { advance, ErrorReply, FakeServer, settle, timeAt } from "./fake_server";

const actionsRoute = "POST /api/v1/crew/actions";

function mission(id: number, more: Partial<Mission> = {}): Mission {
  const texts = { title: "", title_fa: "", facts: "", facts_fa: "", address: "Made-up alley", role: null };
  const times = { dispatched: timeAt(0), received: timeAt(1), acknowledged: timeAt(2) };
  const lists = { callers: [], notes: [], units: [] };
  const place = { lat: 35.7, lon: 51.4, stage: 0, hospital: null };
  return {
    id,
    incident: id + 100,
    state: "en_route",
    priority: 1,
    ...texts,
    ...times,
    ...lists,
    ...place,
    ...more,
  };
}

const newMission = (id: number) => mission(id, { state: "dispatched", received: null, acknowledged: null });

/** A crew's page, and a server whose state only the test changes. */
class Shift {
  readonly server = new FakeServer();
  readonly crew: Crew;
  private state: CrewState | ErrorReply | null = null;

  constructor() {
    storage.clear();
    mock.timers.enable();
    const reply = () => this.state ?? assert.fail("no coverage");
    this.server.routes["GET /api/v1/time"] = () => ({ time: new Date().toISOString() });
    this.server.routes["GET /api/v1/crew/state"] = reply;
    this.server.routes[actionsRoute] = () => ({ not_applied: [], state: reply() });
    Object.assign(globalThis, { fetch: this.server.fetch.bind(this.server) });
    this.crew = new Crew(null);
  }

  /** The server has this mission, and the page hears of it. */
  async hear(current: Mission | null, ended: CrewState["ended"] = []): Promise<void> {
    const status = current?.state ?? "available";
    const unit = {
      code: "M-6073",
      name: null,
      service: "ems",
      status,
      status_inferred: false,
      position: null,
    } as const;
    await this.answerWith({ unit, crew: [], mission: structuredClone(current), ended });
  }

  async answerWith(state: Shift["state"]): Promise<void> {
    this.state = state;
    await this.crew.poll();
    await settle();
    await advance(1500);
  }

  get lastSent(): Action[] {
    return this.server.received(actionsRoute).at(-1)?.body.items as Action[];
  }

  get notices(): string[] {
    return this.crew.notices.value.map(({ kind }) => kind);
  }
}

test("a new mission is reported as received once, and rings until it is acknowledged", async () => {
  const shift = new Shift();
  await shift.hear(newMission(1));
  await shift.hear(newMission(1));
  assert.equal(shift.server.received(actionsRoute).length, 1);
  assert.deepEqual([shift.lastSent[0]?.kind, shift.crew.isRinging.value], ["received", true]);
  await shift.answerWith(null);
  await shift.crew.acknowledge();
  assert.equal(shift.crew.isRinging.value, false);
});

test("out of coverage the steps go on, and a double tap takes only one", async () => {
  const shift = new Shift();
  const { crew } = shift;
  await shift.hear(mission(1));
  await shift.answerWith(null);
  await crew.takeStep("on_scene");
  await crew.takeStep("transporting");
  assert.deepEqual([crew.isConnected.value, crew.steps.value], [false, ["transporting", "finished"]]);
  await advance(1500);
  await crew.takeStep("finished");
  assert.deepEqual([crew.mission.value, crew.status.value], [null, "available"]);

  await shift.hear(newMission(2), [{ id: 1, how: "diverted" }]);
  const statuses = shift.server.received(actionsRoute).flatMap(({ body }) => body.items as Action[]);
  assert.ok(statuses.filter(({ kind }) => kind === "say").every((action) => action.mission === 1));
  assert.deepEqual(
    [crew.mission.value?.id, crew.status.value, shift.notices],
    [2, "dispatched", ["diverted"]],
  );
});

test("changes are noticed, and being called off rings", async () => {
  const shift = new Shift();
  await shift.hear(mission(1));
  await shift.hear(mission(1, { lat: 35.71, notes: [{ text: "Back door", time: timeAt(9) }] }));
  assert.deepEqual([shift.notices, shift.crew.isRinging.value], [["place_changed", "note_added"], false]);
  await shift.hear(null, [{ id: 1, how: "released" }]);
  assert.deepEqual([shift.notices, shift.crew.isRinging.value], [["released"], true]);
});

test("only the server's own refusal makes the page forget its mission", async () => {
  const shift = new Shift();
  await shift.hear(mission(1));
  await shift.answerWith(new ErrorReply(401, "a proxy wants a password"));
  assert.equal(shift.crew.mission.value?.id, 1);
  await shift.answerWith(Object.assign(new ErrorReply(401, "sign in"), { reason: "not_signed_in" }));
  assert.equal(shift.crew.wasRevoked.value, true);
  assert.ok(![...storage.values()].join().includes("Made-up"));
});

test("a radio code gives the status that the server will give", () => {
  for (const [before, signal, service, after] of [
    ["dispatched", "heading", "ems", "en_route"],
    ["on_scene", "heading", "ems", "transporting"],
    ["on_scene", "heading", "fire", "available"],
    ["transporting", "arrived", "ems", "at_hospital"],
    ["dispatched", "at_base", "ems", "dispatched"],
    ["out_of_service", "finished", "ems", "out_of_service"],
    ["out_of_service", "at_base", "ems", "at_base"],
  ] as const) {
    assert.equal(expectedStatus(before, signal, service), after, `${before} ${signal}`);
  }
});

test("the tracker keeps a fix in five seconds, and says when it has none", () => {
  storage.clear();
  let now = 0;
  const clock = mock.method(performance, "now", () => now);
  const watches: [PositionCallback, PositionErrorCallback][] = [];
  const geolocation = {
    watchPosition: (...both: (typeof watches)[0]) => watches.push(both),
    clearWatch: () => undefined,
  };
  const kept: (number | null)[] = [];
  const tracker = new Tracker(geolocation as unknown as Geolocation, ({ speed_kmh }) => kept.push(speed_kmh));
  tracker.turn(true);
  for (; now <= 10_000; now += 1000) {
    const coords = { latitude: 35.7, longitude: 51.4, accuracy: 5, speed: 10, heading: NaN };
    watches[0]?.[0]({ coords } as GeolocationPosition);
  }
  assert.deepEqual([kept, tracker.state.value], [[36, 36, 36], "tracking"]);
  now += 61_000;
  tracker.tick();
  assert.deepEqual([watches.length, tracker.state.value, tracker.position.value], [2, "searching", null]);
  watches[1]?.[1]({ code: 1 } as GeolocationPositionError);
  tracker.tick();
  assert.equal(tracker.state.value, "denied");
  clock.mock.restore();
});

test("the tiles of a route are those under it", () => {
  const tiles = tilesAlong([[[51.4, 35.7]]], { tiles: ["/tiles/{z}/{x}/{y}"], minzoom: 14, maxzoom: 14 });
  assert.ok(tiles.includes("/tiles/14/10531/6450") && tiles.length <= 4, tiles.join());
});
