import concurrent.futures
import json
import signal
import subprocess
import urllib.parse

import openpyxl
import pytest

from harness import ago, properties, validate_message, wait_for

NEAR, FAR, RESCUE, AMBULANCE = "کش-001*218001", "کش-001*218002", "کش-001*219001", "M-6073"
FIRE = {"scenario": "vehicle", "lat": 35.7, "lon": 51.4}

pytestmark = pytest.mark.both_stores


@pytest.fixture
def town(didban):
    didban.import_csv("stations", "code,lat,lon\nکش-001001,35.71,51.4\nکش-001002,35.73,51.4\nM-607,35.72,51.4\n")
    didban.import_csv("units", f"code,station,roles,device\n{NEAR},کش-001001,fire,356307042441013\n{FAR},کش-001002,fire,\n"
                               f"{RESCUE},کش-001002,rescue,\n{AMBULANCE},,,\n")
    didban.import_csv("hydrants", "code,lat,lon,state\nکش-001#100001,35.7001,51.4,out_of_service\n"
                                  "کش-001#300002,35.701,51.4,in_service\nکش-001#400003,35.71,51.4,\n")
    didban.import_csv("hospitals",
                      "code,name,lat,lon,kind\nfar,Far,35.8,51.4,\nnear,Near,35.68,51.4,\npad,Pad,35.7,51.41,helipad\n")
    server = didban.serve()
    for code in NEAR, FAR, RESCUE, "m6073":
        server.publish(f"avl/{code}/status", {"radio": "10-8", "time": ago(600)})
    return server


def advice(server, **query):
    return server.call("/api/v1/recommendation", **{**FIRE, **query})


def picked(server, **query):
    return [pick["code"] for pick in advice(server, **query)["picks"]]


def status_of(server, code):
    return properties(server.layer("units", code=code))[0]["status"]


def mission(server, name, state):
    def read():
        text = subprocess.run(["mosquitto_sub", "-p", str(server.mqtt_port), "-t", f"avl/{name}/mission", "-C", "1", "-W", "9"],
                              capture_output=True, check=True).stdout
        validate_message("mission", json.loads(text))
        return json.loads(text)["state"] == state and json.loads(text)
    return wait_for(read)


def test_a_unit_at_base_with_no_position_counts_from_its_station(didban, town):
    reply = advice(town, scenario="residential-mid")
    first = reply["picks"][0]
    assert (first["code"], first["distance_m"], first["eta_s"], first["basis"]) == (NEAR, 1110, 60 + 30 + 160, "straight_line")
    assert first["warnings"] == ["no trusted position; counted from its station"]
    assert [(short["role"], short["count"])
            for short in reply["shortfalls"]] == [("aerial", 1), ("breathing_air", 1), ("cushion", 1)]
    assert [(one["distance_m"], one["outlets_2_5_inch"], one["warnings"]) for one in reply["hydrants"]] == [
        (111, 2, ["needs the special wrench"]), (1110, 1, ["not known to be working"])]
    assert json.loads(didban.run("dispatch", "residential-mid", "--at", "۳۵.۷,۵۱.۴", "--json").stdout) == reply
    assert "SHORT of 1 aerial" in didban.run("dispatch", "residential-mid", "--at", "35.7,51.4").stdout


def test_only_free_units_are_candidates_and_a_stale_one_has_a_warning(town):
    town.publish(f"avl/{NEAR}/status", "10-7")
    town.publish(f"avl/{FAR}/position", {"time": ago(1200), "lat": 35.75, "lon": 51.4})
    assert advice(town)["picks"][0]["distance_m"] == 3329
    town.publish(f"avl/{FAR}/status", "10-10")
    [pick] = advice(town)["picks"]
    assert (pick["code"], pick["distance_m"], pick["runners_up"]) == (FAR, 5548, [])
    assert "20 min ago" in pick["warnings"][0]


def test_a_medical_call_lists_hospitals(town):
    reply = advice(town, scenario="medical-ambulance")
    assert (reply["source"], reply["picks"][0]["code"], reply["hydrants"]) == ("ours", AMBULANCE, [])
    assert [hospital["code"] for hospital in reply["hospitals"]] == ["near", "far"]
    assert advice(town, scenario="medical-aircraft")["hospitals"][0]["code"] == "pad"


def test_radio_and_gps_fill_a_timeline_that_survives_a_kill(town):
    town.call("/api/v1/incidents", {**FIRE, "scenario": "medical-ambulance", "units": ["M ۶۰۷۳"], "address": "<b>"}, expect=201)
    assert status_of(town, AMBULANCE) == "dispatched"
    for spelling in AMBULANCE, "m6073":
        assert (mission(town, spelling, "dispatched")["lat"], mission(town, spelling, "dispatched")["address"]) == (35.7, "<b>")
    town.publish("avl/m6073/status", {"radio": "10-96", "time": ago(-1), "crew": ["P52128"]})
    town.publish("avl/m6073/position", {"time": ago(-2), "lat": 35.7003, "lon": 51.4, "speed": 70},
                 {"time": ago(-4), "lat": 35.7002, "lon": 51.4, "speed": 3})
    town.restart(signal.SIGKILL)
    town.publish("avl/m6073/status", {"radio": "10-97", "time": ago(-6)}, {"radio": "10-42", "time": ago(-7)},
                 {"radio": "10-24", "time": ago(-12)}, {"radio": "10-96", "time": ago(-8)}, {"radio": "10-97", "time": ago(-10)})
    incident = town.call("/api/v1/incidents/1")
    assert [(one["kind"], one["source"]) for one in incident["timeline"]] == [
        ("call", "dispatcher"), ("dispatched", "dispatcher"), ("en_route", "radio"), ("on_scene", "gps"),
        ("transporting", "radio"), ("at_hospital", "radio"), ("clear", "radio")]
    assert (incident["units"][0]["crew"], incident["station"], incident["units_active"]) == ("P52128", "M-607", 0)
    assert 3 <= incident["response_s"] <= 10 and "10-42" not in json.dumps(incident)
    assert mission(town, AMBULANCE, "clear")["incident"] == 1
    assert town.call("/api/v1/incidents/1/close", {})["state"] == "closed"
    assert town.call("/api/v1/incidents")["features"] == [] and len(town.layer("incidents", code="m6073")) == 1


def test_two_dispatchers_cannot_take_the_same_unit(town):
    def take(number):
        return town.request("/api/v1/incidents", body={**FIRE, "units": [FAR, NEAR], "request_id": f"desk-{number}"})[0]
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(take, range(8))) == [201] + [409] * 7
    assert len(town.layer("incidents")) == 1
    assert "is on incident 1" in town.call("/api/v1/incidents", {**FIRE, "units": [RESCUE, NEAR]}, expect=409)["error"]
    assert status_of(town, RESCUE) == "at_base"
    assert picked(town) == []


def test_a_retried_request_makes_no_second_incident(town):
    body, key = {**FIRE, "units": [NEAR]}, {"Idempotency-Key": "one"}
    assert [town.request("/api/v1/incidents", body=body, headers=key)[0] for _ in range(2)] == [201, 200]
    town.restart()
    assert town.request("/api/v1/incidents", body=body, headers=key)[0] == 200
    assert town.request("/api/v1/incidents", body=FIRE, headers=key)[0] == 409
    assert [town.request("/api/v1/incidents", body=FIRE)[0] for _ in range(2)] == [201, 200]
    assert len(town.call("/api/v1/incidents/1/units", {"units": [NEAR]})["units"]) == 1
    assert len(town.layer("incidents")) == 2


def test_an_incident_is_departed_from_escalated_moved_and_closed(town):
    assert town.call("/api/v1/incidents", FIRE, expect=201)["units"] == []
    incident = town.call("/api/v1/incidents/1/units", {"units": [FAR], "reason": "road works"})
    assert incident["timeline"][-1]["detail"] == f"-{NEAR} +{FAR}: road works" and not incident["units"][0]["recommended"]
    town.call("/api/v1/incidents/1/escalate", {"scenario": "vehicle-trapped", "extra": "1 fire"})
    picks = town.call("/api/v1/recommendation", incident=1)["picks"]
    assert {pick["code"]: pick["sent"] for pick in picks} == {FAR: True, RESCUE: False, NEAR: False}
    incident = town.call("/api/v1/incidents/1/units", {"units": [NEAR, RESCUE]})
    assert [one["kind"] for one in incident["timeline"]].count("departed") == 1
    town.call("/api/v1/incidents/1", {"lat": 35.6, "lon": 51.3}, method="PATCH")
    assert mission(town, "356307042441013", "changed")["lat"] == 35.6
    town.call("/api/v1/incidents/1/units/" + urllib.parse.quote(RESCUE), method="DELETE")
    assert mission(town, RESCUE, "cancelled") and status_of(town, RESCUE) == "at_base"
    town.publish(f"avl/{NEAR}/status", "10-96")
    town.publish(f"avl/{FAR}/status", "10-7")
    assert [(event["kind"], event["code"])
            for event in properties(town.layer("events")) if event["alert"]] == [("turned_back", FAR)]
    town.call("/api/v1/incidents/1/close", {"reason": "false alarm"})
    assert mission(town, NEAR, "closed") and status_of(town, NEAR) == "available"
    assert "closed" in town.call("/api/v1/incidents/1/units", {"units": [NEAR]}, expect=409)["error"]


def test_a_bad_request_is_explained_and_changes_nothing(town):
    for change, cause in [({"scenario": "vehicel"}, "did you mean 'vehicle'"), ({"lat": 51.4, "lon": 35.7}, "swapped"),
                          ({"fact": "trapped"}, "did you mean 'facts'"), ({"units": ["M-9999"]}, "no unit M-9999"),
                          ({"units": [{"code": NEAR, "stage": 1}]}, "no stage 1"), ({"lat": None}, "lat and lon"),
                          ({"note": "x" * 5000}, "4000 bytes"), ({"time": ago(-3600)}, "time of the call")]:
        assert cause in town.call("/api/v1/incidents", {**FIRE, **change}, expect=400)["error"]
    assert town.layer("incidents") == [] and status_of(town, NEAR) == "at_base"
    assert town.request("/api/v1/incidents/7")[0] == 404
    assert "did you mean 'facts'" in town.call("/api/v1/recommendation", expect=400, **FIRE, fact="trapped")["error"]


def test_the_protocol_is_edited_in_a_spreadsheet(didban, town, tmp_path):
    path = tmp_path / "protocol.xlsx"
    didban.run("tables", "show", "dispatch-protocol", "-o", path)
    book = openpyxl.load_workbook(path)
    row = next(row for row in book.active if row[0].value == "vehicle")
    row[7].value, row[8].value = "۲ fier", "پلیس راهور؛ gas"
    book.save(path)
    refusal = didban.run("tables", "load", "dispatch-protocol", path, expect=1).stderr
    assert f"row {row[0].row}" in refusal and "did you mean 'fire'" in refusal
    row[6].value, row[7].value = "2.0", "۲ fire"
    book.save(path)
    didban.run("tables", "load", "dispatch-protocol", path)
    town.restart()
    assert (picked(town), advice(town)["notify"]) == ([NEAR, FAR], ["traffic police", "gas"])
    assert advice(town)["priority"] == 2


def test_response_times_are_reported(didban, town):
    for seconds in 100, 200, 300, 400, 1000:
        number = town.call("/api/v1/incidents", {**FIRE, "time": ago(seconds), "units": [NEAR]}, expect=201)["id"]
        town.publish(f"avl/{NEAR}/status", "10-97")
        town.call(f"/api/v1/incidents/{number}/close", {})
    town.call("/api/v1/incidents", {**FIRE, "units": [FAR]}, expect=201)
    town.call("/api/v1/incidents/6/close", {})
    near, far = map(json.loads, didban.run("report", "responses", "--target", 350, "--json").stdout.splitlines())
    assert (near["station"], near["incidents"], near["within_target"]) == ("کش-001001", 5, 0.6)
    assert (near["median_s"], near["p90_s"]) == pytest.approx((300, 1000), abs=3)
    assert (far["no_arrival"], far["median_s"]) == (1, None)
    [both] = properties(town.call("/api/v1/reports/responses", by="scenario")["features"])
    assert (both["scenario"], both["incidents"], both["within_target"], both["target_s"]) == ("vehicle", 6, 0.8, 480)
    assert properties(town.call("/api/v1/reports/responses", by="month")["features"])[-1]["month"].startswith("14")


def test_coverage_follows_the_units_that_are_free(didban, town, inputs):
    assert {(band["code"], band["basis"]) for band in properties(town.layer("coverage"))} == {
        (code, "straight_line") for code in ("fire-4", "fire-8", "ems-4", "ems-8")}
    didban.run("import", "roads", inputs["streets"])

    def shares():
        return {band["code"]: band["share"] for band in properties(town.layer("coverage"))}
    before = shares()
    stations = [json.loads(line) for line in didban.run("coverage", "areas", "--json").stdout.splitlines()]
    assert {band["code"]: band["share"] for band in stations} == before and before["fire-4"] > 0.2
    town.call("/api/v1/incidents", {**FIRE, "units": [NEAR, AMBULANCE]}, expect=201)
    assert shares()["fire-4"] < before["fire-4"] and shares()["ems-gap"] == 1
    assert "over 150 m from a working hydrant" in didban.run("coverage").stdout
