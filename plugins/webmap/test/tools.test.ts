import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { language } from "../src/shared/util/preferences";
import { advance, connect, ErrorReply, feature, settle, startTime, timeAt, unit } from "./fake_server";

const explanation = (code: string) => ({ code, meaning_en: `about ${code}`, warnings_en: [] });
const noMatches = {
  "GET /api/v1/search": () => ({ assets: [] }),
  "GET /layers/maritime.geojson": () => ({ features: [] }),
};

test("Enter waits for the server to say which code was typed", async () => {
  const { desk } = await connect(
    { units: [unit("AM-6073"), unit("M-6073")] },
    { ...noMatches, "GET /api/v1/codes/m6073": () => explanation("M-6073") },
  );
  desk.search.setText("m6073");
  assert.equal(desk.search.results.value[0]?.item.code, "AM-6073");
  void desk.search.chooseActive();
  await advance(150);
  assert.deepEqual([desk.selectedUnitCode.value, desk.search.isOpen.value], ["M-6073", false]);
});

test("without the server, a search finds units and says that it is partial", async () => {
  const { search } = (await connect({ units: [unit("M-6073")] })).desk;
  search.setText("6073");
  await advance(150);
  assert.deepEqual([search.results.value.length, search.remark.value], [1, "search_partial"]);
});

test("a slow reply about an earlier selection is not shown", async () => {
  const { desk, server } = await connect({ units: [unit("A-1"), unit("A-2", { time: timeAt(-7200) })] });
  const slowReplies = server.hold("GET /api/v1/codes/A-1");
  server.routes["GET /api/v1/codes/A-2"] = () => explanation("A-2");
  desk.selectUnit("A-1");
  desk.selectUnit("A-2");
  await settle();
  slowReplies[0]?.(explanation("A-1"));
  await settle();
  assert.equal(desk.details.description.value?.meaning, "about A-2");
  assert.match(desk.details.description.value.warnings.join(), /The position is old/);
});

test("the details explain a frozen receiver in words", async () => {
  const { desk } = await connect({ units: [unit("A", { quality: "suspect", reason: "frozen" })] });
  desk.selectUnit("A");
  assert.match(desk.details.description.value?.warnings[0] ?? "", /the receiver repeats one position/);
});

test("the radio log and following end with the selection", async () => {
  const { desk } = await connect(
    { units: [unit("A"), unit("B")] },
    { "GET /api/v1/units/A/radio": () => ({ messages: [] }) },
  );
  desk.selectUnit("A");
  desk.map.isFollowing.value = true;
  await desk.details.toggleRadioLog();
  assert.deepEqual(desk.details.radioLog.value, { messages: [] });
  desk.selectUnit("B");
  assert.deepEqual([desk.details.radioLog.value, desk.map.isFollowing.value], [null, false]);
});

test("a swapped position is refused in the page's language, and a right one is stored", async () => {
  const route = "POST /api/v1/units/A/position";
  const { desk, server } = await connect({}, { [route]: () => ({}) });
  desk.openTool("place", "A");
  desk.placement.edit("latitude", "51.4");
  desk.placement.edit("longitude", "35.7");
  await desk.placement.confirm();
  language.set("fa");
  assert.match(desk.placement.error.value?.() ?? "", /جابه‌جا/);
  language.set("en");
  assert.deepEqual(server.received(route), []);

  assert.ok(desk.givePositionToTool([51.4, 35.7]));
  await desk.placement.confirm();
  assert.deepEqual(server.received(route)[0]?.body, { lat: 35.7, lon: 51.4 });
  assert.deepEqual([desk.tool.value, desk.placement.marker.value], [null, null]);
  assert.equal(desk.focusRequest.value?.target, "start-place");
});

test("a replay shows real fixes only, marks a gap, and stops at the end", async () => {
  const fixes = [
    feature({ time: timeAt(0), heading: 10 }, 35.1),
    feature({ time: timeAt(5), quality: "suspect" }, 39),
    feature({ time: timeAt(1000), heading: 20 }, 35.2),
  ];
  const { desk } = await connect(
    {},
    {
      "GET /layers/positions.geojson": () => ({ features: fixes }),
      "GET /layers/tracks.geojson": () => ({ features: [feature({ distance_m: 1100 })] }),
    },
  );
  const { replay } = desk;
  const shown = () => [replay.marker.value?.position[1], replay.marker.value?.heading];
  desk.openTool("replay", "A");
  await settle();
  assert.deepEqual([replay.track.value?.suspects.length, replay.track.value?.distanceM], [1, 1100]);
  replay.seek(startTime + 6000);
  assert.deepEqual(shown(), [35.1, 10]);
  replay.seek(startTime + 999_000);
  assert.deepEqual(shown(), [35.1, null]);
  replay.togglePlaying();
  await advance(100);
  assert.deepEqual([...shown(), replay.isPlaying.value], [35.2, 20, false]);

  desk.openTool("place", "A");
  assert.deepEqual([replay.track.value, replay.marker.value], [null, null]);
});

test("a replay leaves out the fixes of a device that the unit did not follow", async () => {
  const fixes = [
    feature({ time: timeAt(0), quality: "good" }, 35.1),
    feature({ time: timeAt(5), quality: "good", reason: "other_device" }, 36),
    feature({ time: timeAt(10), quality: "corrected", reason: "clock_offset" }, 35.2),
  ];
  const { desk } = await connect(
    {},
    {
      "GET /layers/positions.geojson": () => ({ features: fixes }),
      "GET /layers/tracks.geojson": () => ({ features: [] }),
    },
  );
  desk.openTool("replay", "A");
  await settle();
  desk.replay.seek(startTime + 6000);
  assert.equal(desk.replay.marker.value?.position[1], 35.1);
  assert.deepEqual(desk.replay.track.value?.fixes, [fixes[0], fixes[2]]);
  assert.deepEqual(desk.replay.track.value.suspects, []);
});

test("a refused period is explained with an example", async () => {
  const { desk } = await connect(
    {},
    { "GET /layers/positions.geojson": () => new ErrorReply(400, "no such day") },
  );
  desk.openTool("replay", "A");
  await settle();
  assert.match(desk.replay.error.value?.() ?? "", /such as .*2025-03-20.*no such day/);
  assert.equal(desk.replay.isLoading.value, false);
});
