import { storage as localStorage } from "./fake_browser";
import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";
import { Outbox, type OutboxItem, type OutboxOptions } from "../src/shared/offline/outbox";
import { MemoryStorage } from "../src/shared/offline/outbox_storage";
import { ServerClock } from "../src/shared/offline/server_clock";
import { ApiError } from "../src/shared/util/api";

const hour = 3_600_000;
const start = Date.parse("2025-03-20T08:00:00Z");

/** A phone with a clock of its own, and the server that it sends to. */
class Phone {
  trueTime = start;
  steadyTime = 0;
  clockError = 0;
  isOnline = true;
  readonly storage = new MemoryStorage<string>();
  readonly received: OutboxItem<string>[] = [];
  answer: (items: OutboxItem<string>[]) => void = () => undefined;

  pass(milliseconds: number): void {
    this.trueTime += milliseconds;
    this.steadyTime += milliseconds;
  }

  /** Opens the page, or opens it again. */
  open(options: Partial<OutboxOptions<string>> = {}): Outbox<string> {
    const send = (items: OutboxItem<string>[]) => {
      if (!this.isOnline) throw new TypeError("no network");
      this.received.push(...items);
      this.answer(items);
      return Promise.resolve();
    };
    return new Outbox({ name: "test", clock: new ServerClock(), storage: this.storage, send, ...options });
  }

  get bodies(): string[] {
    return this.received.map(({ body }) => body);
  }

  get times(): (number | "doubtful")[] {
    return this.received.map(({ time, isTimeDoubtful }) => (isTimeDoubtful ? "doubtful" : time - start));
  }
}

let phone: Phone;

beforeEach(() => {
  phone = new Phone();
  localStorage.clear();
  mock.timers.enable(["setTimeout"]);
  mock.method(Date, "now", () => phone.trueTime + phone.clockError);
  mock.method(performance, "now", () => phone.steadyTime);
  const time = () => Promise.resolve({ time: new Date(phone.trueTime).toISOString() });
  const fetch = () =>
    phone.isOnline ? Promise.resolve({ ok: true, json: time }) : Promise.reject(new TypeError("no network"));
  Object.assign(globalThis, { fetch });
});

afterEach(() => {
  mock.timers.reset();
  mock.restoreAll();
});

async function add(outbox: Outbox<string>, ...bodies: string[]): Promise<void> {
  for (const body of bodies) await outbox.add(body);
  await outbox.flush();
}

test("items wait through a reload, and go in order", async () => {
  phone.isOnline = false;
  await add(phone.open(), "a", "b");
  const reloaded = phone.open({ batchSize: 2 });
  await add(reloaded, "c");
  assert.equal(reloaded.waiting.value.length, 3);
  assert.ok(reloaded.failure.value);
  phone.isOnline = true;
  await reloaded.flush();
  assert.deepEqual(phone.bodies, ["a", "b", "c"]);
  assert.deepEqual([reloaded.waiting.value, reloaded.failure.value], [[], null]);
});

test("an item whose answer was lost is sent again unchanged, and nothing passes it", async () => {
  const outbox = phone.open();
  phone.answer = () => assert.fail("the answer is lost");
  await add(outbox, "a", "b");
  assert.ok(!phone.bodies.includes("b"));
  phone.answer = () => undefined;
  phone.pass(hour);
  await outbox.flush();
  assert.deepEqual(phone.received.at(-2), phone.received[0]);
  assert.equal(phone.bodies.at(-1), "b");
});

test("a refused item is set aside, but one that needs a sign-in waits", async () => {
  const outbox = phone.open({ batchSize: 10 });
  phone.answer = () => {
    throw new ApiError(401, "sign in");
  };
  await add(outbox, "a", "bad", "c");
  assert.equal(outbox.waiting.value.length, 3);
  phone.answer = (items) => {
    if (items.some(({ body }) => body === "bad")) throw new ApiError(400, "unreadable");
  };
  await outbox.flush();
  assert.deepEqual(outbox.waiting.value, []);
  assert.deepEqual(
    outbox.refused.value.map(({ body, refusal }) => [body, refusal?.message]),
    [["bad", "unreadable"]],
  );
  await outbox.discard(outbox.refused.value);
  assert.deepEqual(await phone.storage.all(), []);
});

test("beyond the limit the oldest items are dropped", async () => {
  phone.isOnline = false;
  const outbox = phone.open({ mostItems: 2 });
  await add(outbox, "a", "b", "c");
  phone.isOnline = true;
  await outbox.flush();
  assert.deepEqual(phone.bodies, ["b", "c"]);
});

test("a wrong clock is corrected, even if the server was not heard before", async () => {
  phone.clockError = -3.5 * hour;
  phone.isOnline = false;
  const outbox = phone.open();
  await add(outbox, "a");
  phone.pass(60_000);
  phone.isOnline = true;
  await add(outbox, "b");
  assert.deepEqual(phone.times, [0, 60_000]);
});

for (const change of [hour, -hour]) {
  test(`times stay right when the clock is moved by ${change} ms out of coverage`, async () => {
    const outbox = phone.open();
    await add(outbox, "a");
    phone.isOnline = false;
    phone.pass(1000);
    await add(outbox, "b");
    phone.clockError = change;
    phone.pass(1000);
    await add(outbox, "c");
    phone.isOnline = true;
    await outbox.flush();
    assert.deepEqual(phone.times, [0, 1000, 2000]);
  });
}

test("a time is doubtful only if the clock changed at a moment that cannot be known", async () => {
  phone.clockError = hour;
  await add(phone.open(), "a");
  phone.isOnline = false;
  phone.pass(1000);
  await add(phone.open(), "after a reload");
  phone.isOnline = true;
  await phone.open().flush();
  phone.isOnline = false;
  await add(phone.open(), "before or after the change");
  phone.clockError = 5 * hour;
  phone.pass(1000);
  const outbox = phone.open();
  await add(outbox, "after the change");
  phone.isOnline = true;
  await outbox.flush();
  assert.deepEqual(phone.times, [0, 1000, "doubtful", 2000]);
});
