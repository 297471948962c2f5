"""Two nodes on one store, each with its own broker. What is written through one is read and acted on through the other."""
import datetime
import json
import subprocess

import pytest

import grid_town
from crews import AMBULANCE, ENGINE, OTHER, dispatch
from grid_town import COLUMN_M, point, text
from harness import DIRECT, Didban, ago, properties, wait_for
from test_calibration import HEADER, START, times
from test_crew import Device, events, unit
from test_devices import teltonika
from test_uploads import upload


@pytest.fixture(scope="module")
def cluster(postgres, tmp_path_factory):
    folder, url = tmp_path_factory.mktemp("cluster"), postgres.new_database()
    nodes = [Didban(folder / name, url) for name in ("a", "b")]
    try:
        a, b = [node.serve() for node in nodes]
        # Node B fills its caches first, so that it must notice each upload.
        assert b.call("/api/v1/places", q="یاس 5")["places"] == []
        upload(a, "roads", "town.osm", grid_town.write(folder / "town.osm").read_text())
        for layer, rows in {"stations": f"code,lat,lon\nM-607,{text(0, 0)}\nکش-001001,{text(5, 0)}\n",
                            "units": f"code,station,roles\n{AMBULANCE},,\n{OTHER},,\n{ENGINE},کش-001001,fire\n",
                            "hospitals": f"code,name,lat,lon\nnear,Near,{text(7, 7)}\n",
                            "places": f"name,lat,lon\nبرج ساختگی,{text(3, 3)}\n",
                            "personnel": "code,name\nP52128,Made-up One\n"}.items():
            assert upload(a, layer, f"{layer}.csv", rows)["imported"]
        yield nodes[0], a, b
    finally:
        for node in nodes:
            node.stop_all()


def fix(seconds_ago, lat, lon):
    return {"time": ago(seconds_ago), "lat": lat, "lon": lon}


def mission(server, name):
    command = ["mosquitto_sub", "-p", str(server.mqtt_port), "-t", f"avl/{name}/mission", "-C", "1", "-W", "20"]
    return json.loads(subprocess.check_output(command))


def test_places_roads_closures_and_calibration(cluster):
    _, a, b = cluster

    def route():
        return b.call("/api/v1/route", **{"from": text(5, 0), "to": text(5, 9)}) | {"at": None}
    assert b.call("/api/v1/places", q="یاس 5")["places"][0]["name"] == "خیابان یاس 5"
    assert b.call("/api/v1/places", q="برج ساختگی")["places"][0]["lat"] == point(3, 3)[0]
    direct = route()
    assert direct["distance_m"] == pytest.approx(9 * COLUMN_M, abs=5)
    closure = a.call("/api/v1/closures", dict(zip(("lat", "lon"), point(5, 1.5))), expect=201)
    assert route()["distance_m"] > direct["distance_m"] + 400
    b.call(f"/api/v1/closures/{closure['id']}", method="DELETE")
    assert a.layer("closures") == [] and route() == direct

    runs = "".join(f"{n},{ENGINE},کش-001001,{text(5, 2 + n % 9)},"
                   f"{times(START + datetime.timedelta(hours=n), 30, 90, 250 + 40 * (n % 9) + n % 7, 1500)}\n"
                   for n in range(120))
    upload(a, "incidents", "past.csv", HEADER + runs)
    a.call("/api/v1/calibration", {})
    assert route()["travel_s"] > direct["travel_s"] + 60
    a.call("/api/v1/calibration", method="DELETE")
    assert route() == direct


def test_a_call_is_run_from_both_nodes(cluster):
    didban, a, b = cluster
    a.publish("avl/m6073/position", fix(5, *point(0, 0)))
    a.publish("avl/m6073/status", "10-7")
    wait_for(lambda: unit(b, AMBULANCE)["status"] == "out_of_service")
    b.call(f"/api/v1/units/{AMBULANCE}/status", {"status": "available"})
    b.call(f"/api/v1/units/{AMBULANCE}/crew", {"crew": ["P52128"]}, "PUT")
    wait_for(lambda: unit(a, AMBULANCE)["status"] == "available")

    first = dispatch(b, AMBULANCE, caller_phone="0912000")
    a.call(f"/api/v1/incidents/{first}/notes", {"text": "Second floor"}, expect=201)
    assert b.call(f"/api/v1/incidents/{first}")["notes"][0]["text"] == "Second floor"
    assert "Made-up One" in a.request(f"/api/v1/incidents/{first}/personnel")[1]
    assert a.call("/api/v1/recommendation", scenario="vehicle", lat=point(5, 5)[0], lon=point(5, 5)[1])["nearby_incidents"]
    wait_for(lambda: "Second floor" in json.dumps(mission(a, "m6073")))

    # The phone joins at one node and acts at the other, and a repeat through the first counts once.
    device = Device(didban, a, AMBULANCE)
    device.server = b
    said = device.say("en_route", device.get("state")["mission"]["id"])
    device.post(said)
    device.server = a
    device.post(said)
    assert [message["said"] for message in b.call(f"/api/v1/units/{AMBULANCE}/radio")["messages"]].count("en_route") == 1

    second = dispatch(a, AMBULANCE, row=9, divert=True)
    assert b.call(f"/api/v1/incidents/{first}")["needs_unit"]
    assert {entry["id"] for entry in b.call("/api/v1/queue")["incidents"]} == {first, second}
    b.call(f"/api/v1/incidents/{second}/hospital", {"hospital": "near"})
    wait_for(lambda: (mission(a, "m6073").get("hospital") or {}).get("code") == "near")
    a.call("/api/v1/hospitals/near/full", {"minutes": 30}, "PUT")
    assert len(events(b, "destination_full")) == 1
    a.publish("avl/m6073/status", "10-97")
    assert b.call(f"/api/v1/incidents/{second}")["units"][0]["state"] == "on_scene"
    for number in first, second:
        b.call(f"/api/v1/incidents/{number}/close", {})
    wait_for(lambda: mission(a, "m6073")["state"] not in ("dispatched", "on_scene"))


def test_an_alarm_is_one_alert_on_both_nodes_and_in_their_streams(cluster):
    _, a, b = cluster
    b.call("/api/v1/bindings", {"device": "356307042441013", "unit": OTHER}, expect=201)
    with DIRECT.open(b.url + "/api/v1/stream", timeout=60) as stream:
        messages = (json.loads(line[5:]) for line in stream if line.startswith(b"data:"))
        next(messages)
        alarms = (event for message in messages for event in properties(message.get("events", [])) if event["kind"] == "alarm")
        for server in a, b:
            server.publish("teltonika/356307042441013/data", teltonika(**{"247": 1, "239": 1}))
        raised = next(alarms)
        a.call(f"/api/v1/events/{raised['event_id']}/acknowledge", {})
        assert next(alarms)["acknowledged"]
    assert [event["code"] for event in events(b, "alarm")] == [OTHER]

    a.publish("avl/junk/position", fix(1, 30, 50))
    wait_for(lambda: b.layer("units", code="junk"))
    b.call("/api/v1/devices/junk", method="DELETE")
    wait_for(lambda: not a.layer("units", code="junk"))


def test_spoofing_and_jamming_are_seen_across_shares(cluster):
    _, a, b = cluster

    def interference(subject):
        return [event for event in events(a, "interference") if event["subject"] == subject]
    codes = ["M-6081", "M-6082", "M-6083"]
    for index, code in enumerate(codes):
        (a, b)[index % 2].publish(f"avl/{code}/position",
                                  *[fix(100 - 10 * step, 36.74, 51.37 + index * 0.03) for step in range(5)],
                                  fix(50, 36.7, 51.4), fix(40, 36.7, 51.4))
    [alert] = interference("spoofing")
    wait_for(lambda: [unit(server, code)["reason"] for server in (a, b) for code in codes] == ["interference"] * 6)
    assert b.call(f"/api/v1/events/{alert['event_id']}/dismiss", {})["units"] == codes
    wait_for(lambda: [a.layer("units", code=code)[0]["geometry"]["coordinates"] for code in codes] == [[51.4, 36.7]] * 3)

    # Each node hears too few of these to call it jamming.
    for index in range(6):
        (a, b)[index % 2].publish(f"avl/jammed-{index}/gpsd",
                                  {"class": "TPV", "mode": 3, **fix(20, 32 + index / 100, 53)},
                                  {"class": "TPV", "mode": 1, "time": ago(5)})
    wait_for(lambda: interference("jamming"))
    for server in a, b:
        server.publish("avl/jammed-0/gpsd", {"class": "TPV", "mode": 1, "time": ago(0)})
    assert len(interference("jamming")) == 1
