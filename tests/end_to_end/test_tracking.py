"""Trackers of every kind, statuses and events, through a real broker."""
import json
import signal
import time

import openpyxl
import paho.mqtt.client as mqtt
import pytest

from harness import ago, properties, wait_for

pytestmark = pytest.mark.both_stores


def shown(server, layer, *names, **filters):
    return [tuple(feature[name] for name in names) for feature in properties(server.layer(layer, **filters))]


def nmea(body):
    total = 0
    for letter in body:
        total ^= ord(letter)
    return f"${body}*{total:02X}"


@pytest.fixture
def listener(broker):
    """Everything that the server publishes on the outside broker."""
    heard = []
    client = mqtt.Client()
    client.on_message = lambda _client, _data, message: heard.append((message.topic, json.loads(message.payload)))
    subscribed = []
    client.on_subscribe = lambda *_: subscribed.append(True)
    client.connect("127.0.0.1", broker.port)
    client.subscribe("didban/#", qos=1)
    client.loop_start()
    wait_for(lambda: subscribed)
    yield heard
    client.disconnect()
    client.loop_stop()


def test_each_kind_of_tracker_reaches_the_map(didban):
    didban.write_settings('[[mapping]]\nuse = "hsl"\n')
    server = didban.serve()
    now = int(time.time())
    clock, day = (time.strftime(form, time.gmtime(now)) for form in ("%H%M%S", "%d%m%y"))
    server.publish("owntracks/crew/m6071", {"_type": "location", "lat": 35.7, "lon": 51.4, "tst": now, "vel": 72})
    server.publish("teltonika/356307042441013/data",
                   {"state": {"reported": {"ts": now * 1000, "latlng": "35.700000,51.400000", "sp": "72"}}})
    server.publish("positions", {"device": {"uniqueId": "M-6072"}, "position": {
        "latitude": 35.7, "longitude": 51.4, "speed": 38.877, "fixTime": ago(0), "valid": True}})
    server.publish("avl/M-6073/gpsd", {"class": "TPV", "mode": 3, "time": ago(0), "lat": 35.7, "lon": 51.4, "speed": 20})
    server.publish("avl/M-6074/nmea", nmea(f"GNGGA,{clock},3542.000,N,05124.000,E,1,08,0.9,1190.0,M,,M,,"),
                   nmea(f"GNRMC,{clock},A,3542.000,N,05124.000,E,38.877,90,{day},,,A"))
    server.publish("/hfp/v2/journey/ongoing/vp/bus/0012/01234/1/1/x/08:00/1/5/35;51/7/4/0",
                   {"VP": {"lat": 35.7, "long": 51.4, "spd": 20, "tst": ago(0), "tsi": now, "loc": "GPS"}})
    fixes = server.layer("positions")
    assert [(fix["geometry"]["coordinates"], fix["properties"]["speed"]) for fix in fixes] == [([51.4, 35.7], 72)] * 6
    assert shown(server, "positions", "altitude", code="M-6074") == [(1190,)]


def test_a_phone_is_a_tracker_over_http(didban):
    didban.write_settings('[devices."m 6072"]\nspeed_unit = "m/s"\n')
    server = didban.serve()
    place = {"lat": 35.7, "lon": 51.4, "timestamp": int(time.time()), "speed": 20}
    assert server.request("/", id="M-6071", **place)[0] == 200
    assert server.request("/osmand", method="POST", id="M-6072", **place)[0] == 200
    assert server.request("/", body={"device_id": "M-6073", "location": {
        "timestamp": ago(0), "coords": {"latitude": 35.7, "longitude": 51.4, "speed": 20, "heading": -1}}})[0] == 200
    assert server.request("/osmand", **place)[0] == 400
    assert server.request("/osmand", headers={"Sec-Fetch-Site": "cross-site"}, id="M-6074", **place)[0] == 403
    server.restart(signal.SIGKILL)
    assert shown(server, "positions", "code", "speed") == [("M-6071", 37.04), ("M-6072", 72), ("M-6073", 72)]


def test_events_are_published_once_and_private_codes_show_nowhere(didban, broker, listener):
    didban.write_settings("[events]\nsilent_after_s = 2\n")
    didban.import_csv("stations", "code,lat,lon\nM-607,35.7,51.4\n")
    server = didban.serve(broker=broker)
    drive = [{"time": ago(60), "lat": 35.7, "lon": 51.4}, {"time": ago(30), "lat": 35.705, "lon": 51.4}]
    server.publish("avl/M-6073/position", *drive)
    server.publish("avl/M-6073/status", "10-96", "10-57", '{"radio":"10-57",', "10-99", "10-60")
    wait_for(lambda: any(topic.endswith("silent") for topic, _ in listener))
    server.restart()
    server.publish("avl/M-6073/position", *drive)
    wait_for(lambda: any(topic.endswith("heard_again") for topic, _ in listener))

    assert [(topic, event["subject"]) for topic, event in listener[:5]] == [
        ("didban/events/left_base", "M-607"), ("didban/events/radio_alert", None),
        ("didban/events/radio_alert", "10-60"), ("didban/events/silent", None), ("didban/events/heard_again", None)]
    assert [event["event_id"] for _, event in listener[:5]] == [row[0] for row in shown(server, "events", "event_id")[:5]]
    assert shown(server, "units", "status") == [("en_route",)]
    everything = [server.request(f"/layers/{name}.geojson", quality="all")[1] for name in ("units", "positions", "events")]
    everything += [server.log(), json.dumps(listener), didban.run("device").stdout, didban.run("report").stdout]
    for private in "10-57", "10-99", "suicide", "critically":
        assert not [text for text in everything if private in text]


def test_a_dispatcher_places_a_unit_until_its_fixes_return(didban, server):
    server.publish("avl/M-6073/position", {"time": ago(600), "lat": 35.7, "lon": 51.4})
    didban.run("place", "m6073", "--at", "۳۵٫۷۱،۵۱٫۴")
    assert server.layer("units")[0]["geometry"]["coordinates"] == [51.4, 35.71]
    assert server.request("/api/v1/units/M-6073/position", body={"lat": 35.72, "lon": 51.4})[0] == 200
    assert server.request("/api/v1/units/M-6074/position", body={"lat": 35.72, "lon": 51.4})[0] == 404
    assert server.request("/api/v1/units/M-6073/position", body={"lat": 35.72})[0] == 400
    assert shown(server, "units", "manual", "stale") == [(True, False)]
    server.publish("avl/M-6073/position", {"time": ago(-2), "lat": 35.73, "lon": 51.4})
    assert shown(server, "units", "manual", "quality") == [(False, "good")]
    assert shown(server, "positions", "quality") == [("good",), ("manual",), ("manual",), ("good",)]


def test_an_installer_sees_unassigned_devices_and_rejects(didban, server):
    server.publish("avl/356307042441013/position", {"lat": 35.7, "lon": 51.4}, "\x1b[31m{")
    server.publish("avl/M-6073/position", {"lat": 35.7, "lon": 51.4})
    text = didban.run("device").stdout
    assert "356307042441013" in text and "\\x1b[31m{" in text and "JSON" in text
    listed = [json.loads(line) for line in didban.run("device", "list", "--json").stdout.splitlines()]
    assert [(row["code"], row["kind"]) for row in listed] == [("356307042441013", "device"), ("M-6073", "ems_unit")]
    didban.import_csv("units", "code,device\nM-6073,356307042441013\n")
    assert didban.run("device", "list", "--json").stdout == ""


def test_reports_come_as_a_table_csv_and_xlsx(didban, server, tmp_path):
    start = 1751356800
    for code in "M-6073", "M-6074":
        server.publish(f"avl/{code}/status", {"radio": "10-96", "time": start}, {"radio": "10-97", "time": start + 120})
        server.publish(f"avl/{code}/position", [{"time": start + 60 * step, "lat": 35.7 + min(step, 2) / 100, "lon": 51.4}
                                                for step in range(8)])
    period = "--from", "1404/04/10", "--to", "1404/04/10"
    table = [line.split() for line in didban.run("report", *period).stdout.splitlines()]
    assert dict(zip(*table[:2])).items() >= {"day": "1404/04/10", "code": "M-6073", "trips": "1", "stops": "1",
                                             "distance_km": "2.22", "en_route_min": "2", "on_scene_min": "748"}.items()
    didban.run("report", *period, "--by", "station,day", "--calendar", "gregorian", "-o", tmp_path / "report.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "report.xlsx").active.values)[1][:5] == ("2025-07-01", "M-607", 2, 2, 4.44)
    didban.run("report", "trips", "--code", "m6074", "-o", tmp_path / "trips.csv")
    assert (tmp_path / "trips.csv").read_text().splitlines()[1].replace('"', "").startswith(
        "M-6074,M-607,1404/04/10 11:30:00,1404/04/10 11:32:00,2")
