"""What real trackers do: alarms, heartbeats, bad values, wrong credentials and junk identifiers."""
import json
import re
import subprocess
import time

import pytest

from harness import ROOT, ago, free_port, properties, publish, wait_for
from test_tracker_access import Tracker, add, places

P = {"lat": 35.7, "lon": 51.4}


def alerts(server):
    return [event for event in properties(server.layer("events")) if event["alert"] and event["kind"] != "disk_low"]


def rejects(didban):
    return [json.loads(line) for line in didban.run("device", "rejects", "--json", "--limit", 1000).stdout.splitlines()]


def reasons(didban):
    return "\n".join(f"{entry['topic']} {entry['reason']}" for entry in rejects(didban))


def listed(didban):
    return [json.loads(line)["code"] for line in didban.run("device", "list", "--json").stdout.splitlines()]


def teltonika(**elements):
    return {"state": {"reported": {"ts": int(time.time() * 1000), "latlng": "35.7,51.4", "sat": 9, **elements}}}


@pytest.mark.both_stores
def test_each_trackers_alarm_raises_one_alert(server):
    now = int(time.time())
    crash, button = teltonika(**{"247": 1}), teltonika(**{"236": 1, "sat": 0})
    for _ in range(2):
        server.call("/osmand", id="M-6071", alarm="sos", timestamp=now, **P)
        server.call("/", {"device_id": "M-6072", "location": {"timestamp": now, "extras": {"alarm": "sos"}}})
        server.publish("teltonika/M-6073/data", crash)
        server.publish("teltonika/M-6074/data", button)
    assert sorted((alert["code"], alert["kind"], alert["subject"]) for alert in alerts(server)) == [
        ("M-6071", "alarm", "sos"), ("M-6072", "alarm", "sos"), ("M-6073", "alarm", "accident"), ("M-6074", "alarm", "general")]


def test_heartbeats_and_sleep_are_no_jamming(server):
    for number in range(5):
        server.call("/osmand", id=f"phone-{number}", timestamp=ago(20), lat=35.7 + number / 1000, lon=51.4)
        server.publish(f"teltonika/box-{number}/data", teltonika(latlng=f"{35.7 + number / 1000},51.41"))
    before = places(server)
    for number in range(5):
        server.call("/osmand", id=f"phone-{number}", batt=80)
        server.call("/osmand", body=f"id=phone-{number}&notificationToken=abc".encode())
        server.publish(f"teltonika/box-{number}/data", teltonika(sat=0, **{"69": 3}))
    assert (alerts(server), places(server)) == ([], before)
    assert {unit["quality"] for unit in properties(server.layer("units"))} == {"good"}


def test_a_phone_is_never_left_retrying(didban, server):
    assert server.call("/osmand", id="M-6071", timestamp=ago(0), bearing="NaN", **P) == {"status": "stored"}
    assert "bearing" in server.call("/osmand", id="M-6072", timestamp=ago(0), bearing="{6}", **P)["problems"]
    assert server.call("/osmand", id="M-6073", timestamp=86400, **P) == {"status": "stored"}
    assert server.call("/osmand", id="M-6074", timestamp="noon", **P)["status"] == "stored"
    assert server.call("/osmand", id="M-6075", lat=95, lon=51)["status"] == "rejected"
    assert server.call("/osmand", b"{broken", id="M-6076")["status"] == "rejected"
    assert {fix["code"]: fix["reason"] for fix in properties(server.layer("positions", quality="all"))} == {
        "M-6071": None, "M-6072": None, "M-6073": "clock_unset", "M-6074": "time_unknown"}
    assert len(rejects(didban)) == 4


def test_decode_shows_alarm_ignition_and_battery(didban):
    request = "/osmand?id=a&alarm=sos&batt=40&ignition=true"
    shown = json.loads(didban.run("decode", "--all", stdin=request).stdout)
    assert {"lat": None, "alarm": "sos", "battery": 40, "ignition": True, "heartbeat": True}.items() <= shown.items()
    assert "alarms (--all shows them): 1" in didban.run("decode", stdin=request).stderr


@pytest.mark.both_stores
def test_a_denial_leaves_its_remedy_and_no_password(didban, server):
    name, password = add(didban, "M-6073")
    port = server.mqtt_port
    Tracker(port, name, password).send("owntracks/M-6073/a52q")
    for login in [(name, "made-up guess")] * 3 + [("stranger", "made-up guess"), (password, name), (password[1:], "x")]:
        assert not Tracker(port, *login).is_in
    assert server.request("/osmand", id=name, password="made-up guess", **P)[0] == 401
    assert server.request("/osmand", id=password, password="", **P)[0] == 401
    wait_for(lambda: server.metric("didban_sign_ins_denied_total") == 8)
    assert server.metric("didban_publishes_denied_total") == 1
    for expected in (r"owntracks/M-6073/a52q publish denied for M-6073 at 127.0.0.1: .* set Device ID to M-6073",
                     r"mqtt sign-in .* M-6073 .* wrong password; .* --replace` \(3 times\)",
                     r"'stranger' .* `didban device add NAME`",
                     r"swapped", r"http /osmand .* M-6073 .* wrong password", r"http /osmand .*\(hidden\)"):
        wait_for(lambda: re.search(expected, reasons(didban)))
    everything = json.dumps(rejects(didban)) + server.log()
    assert password[1:] not in everything and "made-up guess" not in everything


def test_a_flood_of_denials_is_bounded_and_pushes_no_reject_out(didban, server):
    login = add(didban, "M-6073")
    tracker = Tracker(server.mqtt_port, *login)
    tracker.send("avl/M-6073/position", lat=95)
    wait_for(lambda: rejects(didban))
    for burst in range(1, 6):
        for number in range(100):
            tracker.send(f"avl/other-{burst}-{number}/position")
        wait_for(lambda: server.metric("didban_publishes_denied_total") == 100 * burst)
    wait_for(lambda: "other-5" in reasons(didban))
    assert len(rejects(didban)) == 201 and "latitude 95" in rejects(didban)[-1]["reason"]


@pytest.mark.both_stores
def test_junk_raises_an_alert_shuts_out_no_code_and_can_be_forgotten(didban):
    didban.write_settings("[limits]\nunregistered = 3\n")
    server = didban.serve()
    for name in "junk-1", "junk-2", "junk-3", "junk-4", "junk-5", "M-6073":
        server.publish(f"avl/{name}/position", {"time": ago(5), **P})
    assert set(places(server)) == {"junk-1", "junk-2", "junk-3", "M-6073"}
    assert [alert["kind"] for alert in alerts(server)] == ["identifier_limit"]
    assert "didban device forget" in reasons(didban)

    didban.run("device", "forget", "junk-1")
    assert "is not among" in didban.run("device", "forget", "junk-1", expect=1).stderr
    didban.run("device", "forget", expect=2)
    assert server.call("/api/v1/devices/junk-2", method="DELETE") == {"forgotten": 1}
    assert set(places(server)) == set(listed(didban)) == {"junk-3", "M-6073"}
    for name in "junk-1", "junk-4", "junk-2":
        server.publish(f"avl/{name}/position", {"time": ago(0), **P})
    assert set(places(server)) == {"junk-1", "junk-3", "junk-4", "M-6073"}

    assert server.call("/api/v1/devices", method="DELETE", silent_days=1) == {"forgotten": 0}
    assert server.call("/api/v1/devices", method="DELETE", silent_days=0) == {"forgotten": 3}
    server.call("/api/v1/devices", method="DELETE", expect=400)
    server.restart()
    assert list(places(server)) == ["M-6073"]

    didban.import_csv("units", "code\nM-6074\n")
    server.call("/api/v1/devices/M-6074", method="DELETE", expect=409)
    didban.run("device", "bind", "junk-1", "M-6074")
    assert len(server.layer("positions", code="M-6074")) == 2


@pytest.mark.parametrize("limit, left", [(9, ["M-6073", "recent"]), (1, ["recent"])])
def test_silent_identifiers_expire_but_a_code_only_when_its_place_is_needed(didban, server, limit, left):
    for name in "junk", "recent", "M-6073":
        server.publish(f"avl/{name}/position", {"time": ago(5), **P})
    server.stop()
    didban.sql("UPDATE units SET heard_ms = heard_ms - 30 * 86400000 WHERE code <> 'recent'")
    didban.write_settings(f"[limits]\nunregistered = {limit}\n")
    server.start()
    wait_for(lambda: sorted(places(server)) == left)
    assert len(server.layer("positions")) == 3


def test_the_manuals_bridge_brings_uplinks_to_the_private_broker(didban, broker, tmp_path):
    """A plain Mosquitto stands in for The Things Stack."""
    didban.write_settings('[[mapping]]\nuse = "ttn"\n')
    server = didban.serve()
    _, password = add(didban, "lora-gateway", "--publish", "v3/+/devices/+/up")
    settings = (ROOT / "docs" / "integrator" / "systems.md").read_text().split("```conf\n")[1].split("```")[0]
    for example, value in [("listener 1884", f"listener {free_port()}"), ("127.0.0.1:1883", f"127.0.0.1:{server.mqtt_port}"),
                           ("things.example:8883", f"127.0.0.1:{broker.port}"), ("bridge_capath /etc/ssl/certs", ""),
                           ("GATEWAY_PASSWORD", password)]:
        assert example in settings
        settings = settings.replace(example, value)
    (tmp_path / "bridge.conf").write_text(settings)
    uplink = {"end_device_ids": {"device_id": "tag-1"}, "received_at": ago(0), "uplink_message": {"decoded_payload": P}}

    def has_arrived():
        publish(broker.port, "v3/APPLICATION@TENANT/devices/tag-1/up", uplink)
        return places(server) == {"tag-1": 35.7}

    with subprocess.Popen(["/usr/sbin/mosquitto", "-c", tmp_path / "bridge.conf"], stderr=subprocess.DEVNULL) as bridge:
        try:
            wait_for(has_arrived)
        finally:
            bridge.terminate()
