import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { isSpoofingAlert } from "../src/shared/model/event_feed";
import { language } from "../src/shared/util/preferences";
import { connect, ErrorReply, feature, settle, timeAt } from "./fake_server";

const route = "POST /api/v1/events/7/dismiss";
const alert = feature({ event_id: 7, kind: "interference", subject: "spoofing", alert: true });

test("only a spoofing alert can be a false alarm, also after it is acknowledged", () => {
  const changes = [{}, { acknowledged: timeAt(5) }, { subject: "jamming" }, { kind: "zone_entry" }];
  const events = changes.map((change) => feature({ ...alert.properties, ...change }));
  assert.deepEqual(events.map(isSpoofingAlert), [true, true, false, false]);
});

test("a false alarm is sent only when it is confirmed, and only once", async () => {
  const { desk, server } = await connect({}, { [route]: () => ({ units: ["A", "B", "C"] }) });
  const { falseAlarm } = desk;
  falseAlarm.ask(alert);
  falseAlarm.close();
  await falseAlarm.confirm();
  assert.deepEqual(server.received(route), []);

  falseAlarm.ask(alert);
  await Promise.all([falseAlarm.confirm(), falseAlarm.confirm()]);
  await falseAlarm.confirm();
  assert.equal(server.received(route).length, 1);
  language.set("fa");
  assert.match(falseAlarm.result.value?.() ?? "", /۳ واحد/);
  language.set("en");
  assert.equal(falseAlarm.result.value?.(), "Units believed again: 3.");
});

test("a refusal is shown even if the dialog was closed, and the dispatcher can try again", async () => {
  const { desk, server } = await connect();
  const { falseAlarm } = desk;
  const replies = server.hold(route);
  falseAlarm.ask(alert);
  void falseAlarm.confirm();
  falseAlarm.close();
  replies[0]?.(new ErrorReply(403, "only a dispatcher may"));
  await settle();
  assert.equal(falseAlarm.alert.value, alert);
  assert.match(falseAlarm.error.value?.() ?? "", /Not done: .*only a dispatcher may/);

  server.routes[route] = () => ({ units: [] });
  await falseAlarm.confirm();
  assert.equal(falseAlarm.error.value, null);
  assert.match(falseAlarm.result.value?.() ?? "", /No unit was still suspect/);
});
