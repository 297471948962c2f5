import json
import queue
import subprocess

import paho.mqtt.client as mqtt
import pytest

from harness import Broker, ago, free_port, properties, validate_message, wait_for

ENGINE = "کش-001*218001"


class Tracker:
    def __init__(self, port, name=None, password=None, client_id="", **tls):
        self.heard, self.answers = queue.Queue(), queue.Queue()
        self.client = mqtt.Client(client_id, protocol=mqtt.MQTTv5, reconnect_on_failure=False)
        if name:
            self.client.username_pw_set(name, password)
        if tls:
            self.client.tls_set(**tls)
        self.client.on_connect = lambda _client, _data, _flags, reason, _properties: self.answers.put(reason == 0)
        self.client.on_disconnect = lambda *_: self.answers.put(False)
        self.client.on_subscribe = self.client.on_publish = lambda *_: self.answers.put(True)
        self.client.on_message = lambda _client, _data, message: self.heard.put(message.topic)
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()
        self.is_in = self.answers.get(timeout=30)

    def send(self, topic, lat=35.7):
        self.client.publish(topic, json.dumps({"_type": "location", "time": ago(0), "lat": lat, "lon": 51.4}), qos=1)
        return self.answers.get(timeout=30)

    def listen(self):
        self.client.subscribe("#", qos=1)
        assert self.answers.get(timeout=30)


def add(didban, name, *arguments):
    made = json.loads(didban.run("device", "add", name, "--json", *arguments).stdout)
    return made["username"], made["password"]


def places(server):
    return {unit["properties"]["code"]: unit["geometry"]["coordinates"][1] for unit in server.layer("units") if unit["geometry"]}


def expect_confinement(didban, server, port, login, own_spellings):
    tracker = Tracker(port, *login)
    tracker.listen()
    for topic in ("avl/M-6074/position", "avl/m6074/status", "owntracks/M-6073/M-6074", "teltonika/M-6074/data", "positions",
                  "ais/M-6073", "avl/M-6073/mission", "avl/M-6073/receipt", "didban/events/silent"):
        tracker.send(topic, 30)
    for spelling in own_spellings:
        tracker.send(f"avl/{spelling}/position")
    wait_for(lambda: server.metric("didban_messages_total") >= len(own_spellings))
    assert (places(server), server.metric("didban_messages_total")) == ({"M-6073": 35.7}, len(own_spellings))
    didban.import_csv("units", "code\nM-6074\n")
    for unit in "M-6074", "M-6073":
        server.call("/api/v1/incidents", {"scenario": "medical-ambulance", "lat": 35, "lon": 51, "units": [unit]}, expect=201)
    assert {tracker.heard.get(timeout=30) for _ in own_spellings} == {f"avl/{spelling}/mission" for spelling in own_spellings}
    assert tracker.heard.empty()
    assert not Tracker(port).is_in and not Tracker(port, "M-6074", login[1]).is_in and not Tracker(port, "didban", login[1]).is_in


def test_one_tracker_cannot_move_or_overhear_another(didban, server):
    early = Tracker(server.mqtt_port, "M-6074", "a guess")
    login = add(didban, "m6073")
    add(didban, "M-6074")
    assert not early.answers.get(timeout=30)
    expect_confinement(didban, server, server.mqtt_port, ("m ۶۰۷۳", login[1]), ["M-6073", "m‌۶٠7۳", "M – 6073"])
    own_client = (didban.data / "broker" / "mosquitto.conf").read_text().split("plugin_opt_client ")[1].split()[0]
    assert not Tracker(server.mqtt_port, *login, client_id=own_client).is_in


def test_an_outside_mosquitto_gets_the_same_rules(didban, tmp_path):
    login = add(didban, "M-6073")
    add(didban, "M-6074")
    didban.run("device", "rules", tmp_path / "rules")
    broker = Broker(tmp_path / "outside")
    broker.settings.write_text(broker.settings.read_text().replace("allow_anonymous true", f"include_dir {tmp_path}/rules"))
    broker.start()
    try:
        didban.write_settings('[mqtt]\npassword_file = "broker/password"\n')
        server = didban.serve(broker=broker, login="didban@")
        expect_confinement(didban, server, broker.port, login, ["M-6073", "m6073", "M-۶۰۷۳"])
    finally:
        broker.stop()


def test_revoking_needs_no_restart_and_opens_nothing(didban, server):
    login = add(didban, ENGINE)
    tracker = Tracker(server.mqtt_port, *login)
    tracker.send("avl/218001*001-ك ش/position")
    wait_for(lambda: places(server) == {ENGINE: 35.7})
    didban.run("device", "revoke", ENGINE)
    assert not tracker.answers.get(timeout=30)
    assert not Tracker(server.mqtt_port, *login).is_in and not Tracker(server.mqtt_port).is_in
    assert Tracker(server.mqtt_port, *add(didban, ENGINE)).is_in
    assert "--replace" in didban.run("device", "add", ENGINE, expect=1).stderr
    assert server.metric("didban_broker_restarts_total") == 0


def test_a_gateway_has_the_topics_that_it_was_given(didban, server):
    gateway = Tracker(server.mqtt_port, *add(didban, "gateway", "--publish", "avl/+/position", "--read", "didban/events/#"))
    gateway.listen()
    gateway.send("avl/M-6074/position")
    wait_for(lambda: places(server))
    server.call("/api/v1/units/M-6074/position", {"lat": 35, "lon": 51})
    assert gateway.heard.get(timeout=30) == "didban/events/placed"


def test_phones_are_held_to_the_same_rule(didban, server):
    _, password = add(didban, "M-6073")
    add(didban, "M-6074")
    fix = {"lat": 35.7, "lon": 51.4}
    assert server.request("/osmand", id="m6073", **fix)[0] == 401
    assert server.request("/osmand", id="M-6074", password=password, **fix)[0] == 401
    assert server.request("/?id=M-6073&password=" + password, body={"device_id": "M-6074", "location": {
        "timestamp": ago(0), "coords": {"latitude": 30, "longitude": 51}}})[0] == 401
    assert server.request("/metrics")[0] == 200 and places(server) == {}
    assert server.request("/osmand", id="m۶۰۷۳", password=password, **fix)[0] == 200
    assert server.request("/", id="M-6073", headers={"Authorization": "Bearer " + password}, **fix)[0] == 200
    assert places(server) == {"M-6073": 35.7}


def test_trackers_connect_over_tls_by_password_or_certificate(didban, tmp_path):
    didban.run("certificate", "127.0.0.1")
    by_password, by_certificate = free_port(), free_port()
    didban.write_settings(f'[tls]\ncertificate = "tls/server.crt"\nkey = "tls/server.key"\n[mqtt]\n'
                          f'tls_listen = "127.0.0.1:{by_password}"\ncertificate_listen = "127.0.0.1:{by_certificate}"\n')
    login = add(didban, ENGINE, "--certificate", tmp_path / "first")
    server = didban.serve(wait=False)
    wait_for(lambda: "https://" in server.log())

    def with_certificate(folder):
        return Tracker(by_certificate, ca_certs=folder / "authority.crt", certfile=folder / "tracker.crt",
                       keyfile=folder / "tracker.key")

    def stored():
        return sorted(fix["geometry"]["coordinates"][1] for fix in didban.export("positions", "--quality", "all"))
    Tracker(by_password, *login, ca_certs=tmp_path / "first" / "authority.crt").send(f"avl/{ENGINE}/position", 31)
    first = with_certificate(tmp_path / "first")
    first.send("avl/M-6074/position", 32)
    first.send(f"avl/{ENGINE}/position", 33)
    add(didban, ENGINE, "--replace", "--certificate", tmp_path / "second")
    with_certificate(tmp_path / "first").send(f"avl/{ENGINE}/position", 34)
    with_certificate(tmp_path / "second").send(f"avl/{ENGINE}/position", 35)
    wait_for(lambda: 35 in stored())
    assert stored() == [31, 33, 35]
    assert subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(by_certificate), "--cafile",
                           tmp_path / "first" / "authority.crt",
                           "-q", "1", "-t", "a", "-m", "b"], capture_output=True).returncode != 0
    assert "TLS failed" in didban.run("simulate", "--count", 1, "--broker", f"mqtts://127.0.0.1:{by_password}", expect=1).stderr


@pytest.mark.both_stores
def test_a_receipt_names_what_is_stored(didban):
    server = didban.serve("--receipts")
    times = [ago(20), ago(10)]
    with subprocess.Popen(["stdbuf", "-oL", "mosquitto_sub", "-d", "-p", str(server.mqtt_port), "-t", "avl/m6073/receipt", "-C",
                           "2", "-W", "30"],
                          stdout=subprocess.PIPE, text=True) as listener:
        next(line for line in listener.stdout if "Subscribed" in line)
        for _ in range(2):
            server.publish("avl/m6073/position", [{"time": time, "lat": 35.7, "lon": 51.4} for time in times] + [{"lat": 99}])
        assert [json.loads(line) for line in listener.stdout if line.startswith("{")] == [{"times": times}] * 2
    validate_message("receipt", {"times": times})
    assert [fix["time"] for fix in properties(server.layer("positions"))] == times
