"""Statuses through the broker, the HTTP route and the command line."""
import json
import subprocess

import pytest

import released
from harness import ago, properties, wait_for

AMBULANCE, OTHER = "M-6073", "M-6083"
CALL = {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4}
STATUS = f"/api/v1/units/{AMBULANCE}/status"

pytestmark = pytest.mark.both_stores


@pytest.fixture
def centre(didban):
    didban.import_csv("stations", "code,lat,lon\nM-607,35.72,51.4\n")
    didban.import_csv("units", f"code,device\n{AMBULANCE},356307042441013\n{OTHER},\n")
    return didban.serve()


def unit(server, code=AMBULANCE):
    return properties(server.layer("units", code=code))[0]


def send(server):
    return server.call("/api/v1/incidents", {**CALL, "units": [AMBULANCE]}, expect=201)["id"]


def mission_state(server, device):
    command = ["mosquitto_sub", "-p", str(server.mqtt_port), "-t", f"avl/{device}/mission", "-C", "1", "-W", "9"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["state"]


def test_a_dispatcher_enters_codes_and_the_audit_log_names_no_private_one(didban, centre):
    send(centre)
    centre.publish(f"avl/{AMBULANCE}/status", "10-96", "10-97")
    assert centre.call(STATUS, [{"radio": "10-57"}, {"radio": "۱۰-۹۶"}])["status"] == "transporting"
    didban.run("status", "m6073", "10-48", "chest", "pain")
    assert didban.run("status", "m6073", "10-24").stdout == "M-6073 is available.\n"
    wait_for(lambda: unit(centre)["status"] == "available" and mission_state(centre, AMBULANCE) == "clear")
    assert centre.call("/api/v1/incidents/1")["units_active"] == 0

    audit = didban.run("audit").stdout
    assert "status of M-6073: a private code, 10-96" in audit and "status of M-6073: 10-24" in audit
    assert not any(secret in audit + centre.log() for secret in ("10-57", "10-48", "chest"))
    log = centre.call(f"/api/v1/units/{AMBULANCE}/radio")["messages"]
    assert (log[1]["said"], log[1]["value"], log[1]["source"]) == ("10-48", "chest pain", "dispatcher")

    assert "nothing was stored" in centre.call(STATUS, {"status": "asleep"}, expect=400)["error"]
    centre.call("/api/v1/units/M-9993/status", {"radio": "10-8"}, expect=404)
    assert "there is no unit" in didban.run("status", "M-9993", "10-8", expect=1).stderr
    reply = json.loads(didban.run("status", AMBULANCE, "10-8", "--time", ago(3600), "--crew", "P52128", "--json").stdout)
    assert reply["status"] == "available"


def test_a_unit_that_sends_only_gps_is_offered_and_marked(centre):
    centre.publish("avl/356307042441013/position", {"time": ago(0), "lat": 35.72, "lon": 51.4, "speed": 0})
    assert (unit(centre)["status"], unit(centre)["status_inferred"]) == ("at_base", True)
    [pick] = centre.call("/api/v1/recommendation", **CALL)["picks"]
    assert (pick["code"], pick["status_inferred"]) == (AMBULANCE, True) and "inferred" in pick["warnings"][0]
    assert centre.call(STATUS, {"radio": "10-8"})["status_inferred"] is False
    assert unit(centre)["status_inferred"] is False


def test_wrong_clocks_in_quick_succession(centre):
    topic = f"avl/{AMBULANCE}/status"
    centre.publish(topic, {"radio": "10-8", "time": ago(90)})
    number = send(centre)
    for code, status in ("10-96", "en_route"), ("10-97", "on_scene"), ("10-24", "available"):
        centre.publish(topic, {"radio": code, "time": ago(90)})
        assert unit(centre)["status"] == status
    assert centre.call(f"/api/v1/incidents/{number}")["units_active"] == 0

    ahead = {"radio": "10-10", "time": ago(-180)}
    centre.publish(topic, ahead, "10-31")
    centre.restart()
    centre.publish(topic, ahead, "10-24")
    assert unit(centre)["status"] == "out_of_service"


def test_the_mission_follows_the_unit(didban, centre):
    send(centre)
    didban.run("device", "bind", "356307042441013", OTHER)
    didban.run("device", "bind", "356307042441021", AMBULANCE)
    wait_for(lambda: mission_state(centre, "356307042441013") == "cancelled")
    assert mission_state(centre, "356307042441021") == "dispatched"


def test_a_mission_that_the_release_stored_goes_on_under_the_table(didban):
    released.unpack(didban)
    statuses = [json.loads(didban.run("status", released.ENGINE, code, "--json").stdout)["status"]
                for code in ("10-97", "10-7", "10-24")]
    assert statuses == ["on_scene", "out_of_service", "out_of_service"]
    assert [one["code"] for one in properties(didban.export("incidents")) if one["needs_unit"]] == [str(released.OPEN_INCIDENT)]
