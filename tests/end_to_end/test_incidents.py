"""A call's record, diversions, hospitals, the queue and the search, through the API. Timers are in test_timers.py."""
import concurrent.futures
import json
import re
import time

import pytest

import test_dispatch
from harness import ago, properties, wait_for
from test_access import PASSWORD, basic
from test_dispatch import AMBULANCE, FAR, FIRE, NEAR, RESCUE, advice, mission, status_of

town = test_dispatch.town
MEDICAL = {**FIRE, "scenario": "medical-ambulance"}
CALLER = {"caller_name": "مریم ساختگی", "caller_phone": "0912 000 0000"}
INCIDENTS = "/api/v1/incidents"

pytestmark = pytest.mark.both_stores


def open_incident(server, **call):
    return server.call(INCIDENTS, {**FIRE, **call}, expect=201)


def texts(incident):
    return [note["text"] for note in incident["notes"]]


def found(server, **query):
    return [incident["id"] for incident in server.call("/api/v1/search/incidents", **query)["incidents"]]


def test_two_dispatchers_lose_no_text_and_a_retry_adds_none(town):
    open_incident(town, note="public", notes=["one;", "two"], units=[NEAR], **CALLER)

    def write(number):
        body = {"text": f"note {number // 2}", "request_id": f"key {number // 2}"}
        return town.request(INCIDENTS + "/1/notes", body=body)[0]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(write, range(12))) == [200] * 6 + [201] * 6
    town.call(INCIDENTS + "/1/notes", {"text": "changed", "request_id": "key 0"}, expect=409)
    town.call(INCIDENTS + "/1/notes", {"text": "no key"}, expect=201)
    town.call(INCIDENTS + "/1/notes", {"text": "no key"}, expect=200)
    for bad in {}, {"text": " "}, {"text": "x" * 4001}, {"text": {"a": 1}}, {"txt": "x"}:
        assert not re.search("[a-z]{5}", town.call(INCIDENTS + "/1/notes", bad, expect=400)["error_fa"])
    town.call(INCIDENTS + "/1", {"note": "first writer"}, "PATCH")
    incident = town.call(INCIDENTS + "/1", {"note": "second writer", "caller_phone": "021"}, "PATCH")
    assert texts(incident)[:3] == ["public", "one;", "two"] and len(texts(incident)) == 12
    assert texts(incident)[-3:] == ["no key", "first writer", "second writer"]
    assert (incident["note"], incident["caller_name"], incident["caller_phone"]) == ("second writer", "مریم ساختگی", "021")
    wait_for(lambda: texts(mission(town, NEAR, "changed")) == texts(incident))


def test_callers_and_notes_reach_only_dispatchers_and_the_crew_until_retention(didban, town):
    open_incident(town, address="کوچهٔ یکم", notes="SECRET-1", caller_name="SECRET-2", caller_phone="SECRET-3", units=[NEAR])
    town.call(INCIDENTS + "/1/calls", {"caller_name": "SECRET-4", "notes": "SECRET-5"}, expect=201)
    open_incident(town, notes="still open")
    assert mission(town, NEAR, "changed")["caller_phone"] == "SECRET-3"
    for role in "viewer", "dispatcher":
        didban.run("user", "add", role, "--role", role, "--password-stdin", stdin=PASSWORD)
    town.headers = basic("dispatcher")
    assert town.call(INCIDENTS + "/1/notes", {"text": "SECRET-6"}, expect=201)["notes"][-1]["actor"] == "dispatcher"
    assert town.call(INCIDENTS + "/1", {"caller_name": "SECRET-7"}, "PATCH")["callers"][1]["name"] == "SECRET-4"
    assert found(town, q="secret-5") == found(town, q="secret-3 یکم") == [1]
    shared = [INCIDENTS, "/api/v1/queue", "/api/v1/search/incidents", "/layers/incidents.geojson", "/layers/events.geojson",
              "/collections/incidents/items", "/api/v1/recommendation?incident=2", "/api/v1/reports/responses"]
    town.headers = basic("viewer")
    for path in *shared, INCIDENTS + "/1":
        assert "SECRET" not in json.dumps(town.call(path)), path
    assert found(town, q="secret") == [] and "notes" not in town.call(INCIDENTS + "/1")
    assert "SECRET" not in didban.run("export", "incidents").stdout + didban.run("audit").stdout + town.log()

    town.headers = basic("dispatcher")
    town.call(INCIDENTS + "/1/close", {})
    assert "SECRET" not in json.dumps(mission(town, NEAR, "closed")) + didban.sql("SELECT payload FROM letters")
    town.stop()
    didban.sql(f"UPDATE incidents SET closed_ms = {int(time.time() - 40 * 86_400) * 1000} WHERE id = 1")
    didban.write_settings("[retention]\ndays = 30\n")
    town.start()
    wait_for(lambda: "SECRET" not in json.dumps(town.call(INCIDENTS + "/1")))
    assert (town.call(INCIDENTS + "/1")["calls"], texts(town.call(INCIDENTS + "/2"))) == (2, ["still open"])


def test_a_second_call_is_pointed_to_the_first_and_past_incidents_are_found(town):
    open_incident(town, address="خيابان وليعصر، پلاك ۱۲", units=[NEAR], time=ago(7200))
    town.call(INCIDENTS + "/1/close", {"outcome": "nonsense"}, expect=400)
    assert town.call(INCIDENTS + "/1/close", {"outcome": "false_alarm"})["outcome_fa"] == "اعلام کاذب"
    assert town.call(INCIDENTS + "/1/close", {"outcome": "resolved"})["outcome"] == "false_alarm"
    assert town.call(INCIDENTS + "/1", {"outcome": "duplicate"}, "PATCH")["outcome"] == "duplicate"
    open_incident(town, lat=35.702)
    open_incident(town, lat=35.701, scenario="bin")
    open_incident(town, lat=35.71, scenario="bin")
    reply = advice(town)
    assert [(one["id"], one["distance_m"]) for one in reply["nearby_incidents"]] == [(3, 111), (2, 222)]
    assert [(one["id"], one["outcome"]) for one in reply["earlier_incidents"]] == [(1, "duplicate")]
    assert [one["id"] for one in town.call("/api/v1/recommendation", incident=3)["nearby_incidents"]] == [2]
    for status in 201, 200:
        joined = town.call(INCIDENTS + "/3/calls", {**CALLER, "notes": "دود زیاد"}, expect=status)
        assert (joined["calls"], texts(joined), joined["timeline"][-1]["kind"]) == (2, ["دود زیاد"], "joined")
    town.call(INCIDENTS + "/1/calls", CALLER, expect=409)
    town.call(INCIDENTS + "/3", {"outcome": "resolved"}, "PATCH", expect=409)

    for query, ids in [({"q": "ولی‌عصر پلاک 12"}, [1]), ({"q": "۰۹۱۲۰۰۰۰۰۰۰"}, [3]), ({"q": "سطل"}, [4, 3]),
                       ({"q": "دود نه"}, []),
                       ({"number": "۲"}, [2]), ({"number": "x"}, []), ({"unit": "کش001*218001"}, [1]), ({"to": ago(3600)}, [1]),
                       ({"scenario": "bin", "near": "35.7,51.4", "radius_m": 150}, [3]), ({"outcome": "duplicate"}, [1]),
                       ({"state": "open", "q": "", "unit": ""}, [4, 3, 2])]:
        assert found(town, **query) == ids, query
    first = town.call("/api/v1/search/incidents", limit=3)
    second = town.call("/api/v1/search/incidents", limit=3, after=first["next"])
    assert ([one["id"] for one in first["incidents"] + second["incidents"]], second["next"]) == ([4, 3, 2, 1], None)
    for bad in {"limit": 201}, {"near": "x"}, {"text": "x"}, {"q": "a " * 21}, {"from": "never"}, {"unit": b"\xff"}:
        town.call("/api/v1/search/incidents", expect=400, **bad)
    ranks = {one["scenario"]: one["common_rank"] for one in town.call("/api/v1/scenarios")["scenarios"]}
    assert (ranks["bin"], ranks["vehicle"], ranks["medical-ambulance"], ranks["other"]) == (1, 2, 3, None)


def test_the_queue_shows_what_is_missing_and_a_diverted_unit_leaves_a_need(town):
    def queue():
        return [(one["id"], one["waiting_s"] is not None,
                 [(need["role"], need["count"], need["free"]) for need in one["missing"]])
                for one in town.call("/api/v1/queue")["incidents"]]
    open_incident(town, scenario="residential-low-trapped", units=[NEAR, FAR])
    open_incident(town, scenario="bin")
    open_incident(town, scenario="other", extra="1 rescue")
    assert queue() == [(3, True, [("rescue", 1, 1)]), (2, True, [("fire_team", 1, 0)]), (1, False, [])]
    town.publish(f"avl/{NEAR}/status", "10-96")
    counts = properties(town.layer("incidents", code="1"))[0]
    assert (counts["units_dispatched"], counts["units_en_route"], counts["units_on_scene"]) == (1, 1, 0)

    town.call(INCIDENTS + "/2/units", {"units": [NEAR]}, expect=409)
    town.call(INCIDENTS + "/2/units", {"units": [NEAR, "M-9999"], "divert": True}, expect=400)
    town.call(INCIDENTS + "/2/units", {"units": [{"code": NEAR, "divert_from": 3}]}, expect=409)
    assert town.call(INCIDENTS + "/1")["units_active"] == 2
    for _ in range(2):
        assert len(town.call(INCIDENTS + "/2/units", {"units": [NEAR], "divert": True})["units"]) == 1
    loser = town.call(INCIDENTS + "/1")
    assert (loser["needs_unit"], loser["units_active"], loser["units"][0]["diverted"] is not None) == (True, 1, True)
    assert [one["detail_fa"] for one in loser["timeline"] if one["kind"] == "diverted"] == ["به حادثهٔ ۲"]
    assert [one["subject"] for one in properties(town.layer("events")) if one["kind"] == "unit_needed"] == ["1"]
    assert status_of(town, NEAR) == "dispatched" and wait_for(lambda: mission(town, NEAR, "dispatched")["incident"] == 2)
    assert queue() == [(3, True, [("rescue", 1, 1)]), (1, True, [("fire", 1, 0)]), (2, False, [])]

    # A unit that has done its work is free for another incident, and is not missed on its own.
    town.publish(f"avl/{NEAR}/status", "10-96", "10-97", "10-24")
    assert queue()[1:] == [(1, True, [("fire", 1, 1)]), (2, False, [])]
    assert not town.call(INCIDENTS + "/1/units", {"units": [NEAR]})["needs_unit"]

    def take(number):
        body = {**FIRE, "units": [{"code": FAR, "divert_from": 1}], "request_id": f"desk {number}"}
        return town.request(INCIDENTS, body=body)[0]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(take, range(4))) == [201, 409, 409, 409]


def test_a_unit_typed_by_hand_is_warned_about_and_still_sent(town):
    town.publish(f"avl/{NEAR}/position", {"time": ago(1), "lat": 35.71, "lon": 51.4})
    town.publish(f"avl/{FAR}/position", {"time": ago(1200), "lat": 35.73, "lon": 51.4})
    town.publish(f"avl/{FAR}/status", "10-7")
    open_incident(town, units=[RESCUE])
    units = town.call("/api/v1/readiness", unit=["356307042441013", FAR, RESCUE, "nobody"])["units"]
    assert [(one["code"], one["incident"], one["reasons"]) for one in units] == [
        (NEAR, None, []), (FAR, None, ["out_of_service", "stale"]), (RESCUE, 1, ["on_incident", "no_position"]),
        (None, None, ["unknown_unit"])]
    assert town.call("/api/v1/readiness", unit=RESCUE, incident=1)["units"][0]["ready"]
    sent = town.call(INCIDENTS + "/1/units", {"units": [FAR]})
    assert sent["units_active"] == 2 and "خارج از خدمت" in sent["warnings_fa"][0] and "20 minutes" in sent["warnings"][1]


def test_a_hospital_goes_into_the_mission_and_a_full_one_is_avoided(didban, town):
    def hospitals():
        return [(one["code"], one["warnings"]) for one in advice(town, **MEDICAL)["hospitals"]]
    open_incident(town, **MEDICAL, units=[NEAR])
    town.call(INCIDENTS + "/1/hospital", {"hospital": "nowhere"}, expect=404)
    town.call(INCIDENTS + "/1/hospital", {"hospital": "near", "unit": AMBULANCE}, expect=409)
    town.call(INCIDENTS + "/1/hospital", {"hospital": "near"})
    units = town.call(INCIDENTS + "/1/units", {"units": [AMBULANCE]})["units"]
    assert [unit["hospital"] for unit in units] == [None, {"code": "near", "name": "Near", "lat": 35.68, "lon": 51.4}]
    assert mission(town, AMBULANCE, "dispatched")["hospital"]["name"] == "Near"

    for bad in {}, {"minutes": 0}, {"until": ago(5)}, {"until": ago(-8 * 86_400)}:
        town.call("/api/v1/hospitals/far/full", bad, "PUT", expect=400)
    until = town.call("/api/v1/hospitals/near/full", {"minutes": 90}, "PUT")["full_until"]
    assert [event["message_en"] for event in properties(town.layer("events")) if event["kind"] == "destination_full"] == [
        "M-6073 is to take the patient of incident 1 to Near, which is now full"]
    didban.import_csv("hospitals", "code,name,lat,lon,phone\nnear,Near,35.68,51.4,021\n")
    assert properties(town.layer("hospitals", code="near"))[0]["full_until"] == until
    assert hospitals() == [("far", []), ("near", ["it is marked as full"])]
    assert town.call(INCIDENTS + "/1/hospital", {"hospital": "near"})["warnings"] == ["Near is marked as full"]
    assert town.call(INCIDENTS + "/1/hospital", {"hospital": "far", "unit": "m6073"})["units"][1]["hospital"]["code"] == "far"
    assert mission(town, AMBULANCE, "changed")["hospital"]["lat"] == 35.8
    assert town.call("/api/v1/hospitals/near/full", method="DELETE")["full_until"] is None
    assert hospitals() == [("near", []), ("far", [])]
    town.call("/api/v1/hospitals/near/full", {"until": ago(-3)}, "PUT")
    wait_for(lambda: hospitals()[0] == ("near", []))


def test_no_identifier_is_in_the_persian_texts_of_an_incident(town):
    open_incident(town, units=[FAR], reason="نزدیک‌تر بود")
    town.call(INCIDENTS + "/1/escalate", {"scenario": "residential-high", "facts": "trapped,height=24.5", "priority": 2,
                                          "extra": "1 rescue; 2 aerial [over 30 m]", "address": "الف; ب → ج",
                                          "lat": 35.8, "lon": 51})
    town.call(INCIDENTS + "/1/units", {"units": [{"code": RESCUE, "role": "breathing_air"}]})
    incident = town.call(INCIDENTS + "/1/close", {"outcome": "treated_on_scene"})
    persian = [value for part in [incident, *incident["units"], *incident["timeline"]]
               for name, value in part.items() if name.endswith("_fa") and value]
    assert len(persian) >= 10 and not re.search("[A-Za-z_]", " ".join(persian))
    [change] = [one["detail_fa"] for one in incident["timeline"] if one["kind"] == "escalated"]
    assert "شرایط: از «خالی» به «افراد محبوس، ارتفاع ۲۴٫۵ متر»" in change and change.endswith("«الف; ب → ج»")
    assert incident["replay"]["from"] < incident["time"] and incident["units"][0]["replay"]["to"] == incident["units"][0]["clear"]
