"""The routes of the crews' devices. The page itself is tested in test_crew_page.py."""
import datetime
import itertools
import json
import signal
import time

import pytest

import grid_town
from crews import AMBULANCE, ENGINE, OTHER, dispatch, invite, join_crew, set_up_town
from harness import properties, wait_for

pytestmark = pytest.mark.both_stores


def now(offset_s=0):
    time.sleep(0.005)  # Two moments of a test must not fall in one millisecond.
    moment = datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(seconds=offset_s)
    return moment.isoformat(timespec="milliseconds")


def is_same_time(one, other):
    return datetime.datetime.fromisoformat(one) == datetime.datetime.fromisoformat(other)


class Device:
    def __init__(self, didban, server, unit):
        self.server, self.unit = server, unit
        self.headers = join_crew(didban, server, unit)
        self.numbers = itertools.count(1)

    def get(self, route, **options):
        return self.server.call(f"/api/v1/crew/{route}", headers=self.headers, **options)

    def item(self, **members):
        return {"sequence": next(self.numbers), "time": now(), **members}

    def say(self, word, mission=None, **more):
        return self.item(kind="say", say=word, mission=mission, **more)

    def post(self, *items, route="actions", unit=None, expect=200):
        body = {"unit": unit or self.unit, "queue": route, "items": items}
        return self.server.call(f"/api/v1/crew/{route}", body, headers=self.headers, expect=expect)


@pytest.fixture
def town(didban):
    set_up_town(didban)
    return didban.serve()


def unit(server, code):
    return properties(server.layer("units", code=code))[0]


def events(server, kind):
    return [event for event in properties(server.layer("events")) if event["kind"] == kind]


def test_an_invitation_works_once_and_a_device_until_it_is_revoked(didban, town):
    def join(code, expect):
        return town.call("/api/v1/crew/join", {"code": code}, expect=expect)
    made = town.call("/api/v1/crew-devices", {"unit": "m۶۰۷۳", "label": "تبلت"}, expect=201)
    assert made["url"] == f"{town.url}/crew#join={made['code'].replace('-', '')}"
    assert join(made["code"].upper().replace("-", " "), 200)["unit"] == AMBULANCE
    assert join(made["code"], 400)["reason"] == "invitation_used"
    assert join("guess", 400)["reason"] == "unknown_invitation"
    short = invite(didban, town, OTHER, "--minutes", "0.001")
    wait_for(lambda: town.call("/api/v1/crew-devices")["devices"][0]["state"] == "expired")
    assert join(short["code"], 400)["reason"] == "invitation_ended"
    town.call("/api/v1/crew-devices", {"unit": "M-6075"}, expect=404)

    device, retired = Device(didban, town, AMBULANCE), Device(didban, town, OTHER)
    didban.run("crew", "revoke", device.get("device")["id"])
    didban.run("asset", "retire", OTHER)
    for refused in device, retired:
        refused.get("state", expect=403)
        refused.post(refused.say("10-8"), expect=403)
    listed = [json.loads(line)["state"] for line in didban.run("crew", "--json").stdout.splitlines()]
    assert listed == ["joined", "revoked", "expired", "joined"]
    assert made["code"].replace("-", "") not in didban.sql("SELECT * FROM crew_devices")


def test_one_crew_can_neither_see_nor_move_another(didban, town):
    device, other = Device(didban, town, AMBULANCE), Device(didban, town, OTHER)
    number = dispatch(town, OTHER, address="Secret street", caller_phone="0912000", notes="Private note")
    theirs = other.get("state")["mission"]
    assert (theirs["notes"][0]["text"], theirs["callers"][0]["phone"]) == ("Private note", "0912000")
    own = json.dumps(device.get("state", unit=OTHER))
    assert not any(word in own for word in (OTHER, "Secret", "Private", "0912000"))
    device.get("guidance", expect=404)
    assert device.post(device.say("10-7"), unit=OTHER, expect=409)["reason"] == "other_unit"
    device.post(device.item(lat=35.7, lon=51.4), route="fixes", unit=OTHER, expect=409)
    device.post(device.item(kind="acknowledged", mission=theirs["id"]), device.say("on_scene", theirs["id"]))
    [sent] = town.call(f"/api/v1/incidents/{number}")["units"]
    assert (sent["state"], sent["acknowledged"]) == ("dispatched", None)

    # The fixes of a device stay with its own unit, even if somebody binds it to another.
    didban.run("device", "bind", "crew-1", OTHER)
    device.post(device.item(lat=35.7, lon=51.4, id=OTHER), route="fixes")
    assert [len(town.layer("positions", code=code)) for code in (AMBULANCE, OTHER)] == [1, 0]


def test_guidance_gives_an_engine_hydrants_and_an_ambulance_its_hospital(didban, town):
    engine, ambulance = Device(didban, town, ENGINE), Device(didban, town, AMBULANCE)
    number = dispatch(town, ENGINE, AMBULANCE)
    assert [other["code"] for other in engine.get("state")["mission"]["units"]] == [AMBULANCE]
    guidance = engine.get("guidance")
    assert [hydrant["code"] for hydrant in guidance["hydrants"]] == ["کش-001#100002"]
    assert (guidance["route"]["from"], guidance["route"]["basis"]) == ("station", "road")
    assert guidance["route"]["distance_m"] == pytest.approx(6 * grid_town.ROW_M + 5 * grid_town.COLUMN_M, rel=0.01)
    assert [hospital["code"] for hospital in ambulance.get("guidance")["hospitals"]] == ["near", "far"]
    town.call(f"/api/v1/incidents/{number}/hospital", {"hospital": "far"})
    assert ambulance.get("guidance")["hospital_route"]["coordinates"][-1] == list(grid_town.point(11, 11))[::-1]


def test_queued_items_keep_their_times_and_count_once(didban, town):
    device = Device(didban, town, AMBULANCE)
    number = dispatch(town, AMBULANCE)
    mission = device.get("state")["mission"]["id"]
    items = [device.item(kind="received", mission=mission), device.item(kind="acknowledged", mission=mission),
             device.say("en_route", mission), device.say("۱۰-۵۱ ۲", mission), device.item(kind="sos"),
             device.say("on_scene", mission)]
    fixes = [device.item(time=now(5 * step - 600), lat=35.7 + step / 2000, lon=51.4, accuracy_m=5) for step in range(20)]
    device.post(*items[:4])
    device.post(*fixes[:10], route="fixes")
    town.restart(signal.SIGKILL)
    for _ in range(2):
        device.post(*items)
        device.post(*fixes, route="fixes")
    [sent] = town.call(f"/api/v1/incidents/{number}")["units"]
    for step, item in {"received": 0, "acknowledged": 1, "en_route": 2, "on_scene": 5}.items():
        assert is_same_time(sent[step], items[item]["time"]), step
    said = [message["said"] for message in town.call(f"/api/v1/units/{AMBULANCE}/radio")["messages"]]
    assert said == ["on_scene", "10-51", "en_route", "dispatched"]
    assert [(event["subject"], event["alert"]) for event in events(town, "alarm")] == [("sos", True)]
    stored = properties(town.layer("positions", code=AMBULANCE))
    assert len(stored) == 20 and all(is_same_time(one["time"], fix["time"]) for one, fix in zip(stored, fixes))

    assert "10-42" not in device.post(device.say("10-8"), device.say("10-42 x"), expect=400)["error"]
    assert unit(town, AMBULANCE)["status"] == "on_scene"
    device.post(device.item(lat=35.72, lon=51.4, time_doubtful=True), route="fixes")
    assert town.layer("units", code=AMBULANCE)[0]["geometry"]["coordinates"][1] == pytest.approx(fixes[-1]["lat"])


def test_a_late_status_never_acts_on_the_next_mission(didban, town):
    device = Device(didban, town, AMBULANCE)
    first = dispatch(town, AMBULANCE)
    old = device.get("state")["mission"]["id"]
    in_time = device.say("en_route", old)
    second = dispatch(town, AMBULANCE, row=9, divert=True)
    late = [device.say("on_scene", old), device.say("10-24", old, time_doubtful=True), device.say("at_base")]
    reply = device.post(in_time, *late, device.item(kind="acknowledged", mission=old), device.say("10-60", old))
    assert reply["not_applied"] == [item["sequence"] for item in late]
    assert reply["state"]["ended"] == [{"id": old, "how": "diverted"}]
    assert is_same_time(town.call(f"/api/v1/incidents/{first}")["units"][0]["en_route"], in_time["time"])
    [sent] = town.call(f"/api/v1/incidents/{second}")["units"]
    assert (sent["state"], sent["acknowledged"], unit(town, AMBULANCE)["status"]) == ("dispatched", None, "dispatched")
    assert [event["alert"] for event in events(town, "status_not_applied")] == [True, False, False]
    assert len(events(town, "radio_alert")) == 1

    assert device.post(device.say("10-7", old))["state"]["unit"]["status"] == "out_of_service"
    # A tracker may repeat itself, but a crew that presses a button again means it.
    device.post(device.say("at_base"))
    town.call(f"/api/v1/units/{AMBULANCE}/status", {"status": "out_of_service"})
    assert device.post(device.say("at_base"))["state"]["unit"]["status"] == "at_base"
