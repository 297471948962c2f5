"""What release 627d89c left in tests/fixtures/release, and how to open it. record_release.py writes those files."""
import json
import lzma
import queue
import subprocess
import tarfile
import urllib.parse

import paho.mqtt.client as mqtt

from harness import ROOT
from postgres import program

FIXTURES = ROOT / "tests" / "fixtures" / "release"
LAYERS = "stations hydrants hospitals zones units positions tracks events maritime incidents coverage".split()
ENGINE, RESCUE, AMBULANCE, SPARE = "کش-999*218001", "کش-999*219001", "H-9913", "H-9923"
HYDRANT, RETIRED_HYDRANT = "کش-999#300002", "کش-999#100003"
IMEI, PHONE = "350000000000001", "made-up-phone"
CLOSED_INCIDENT, OPEN_INCIDENT = 1, 3
PASSWORD = "made-up password"
ACCOUNTS = {"wall": "viewer", "control-1": "dispatcher", "admin": "administrator"}
# The speeds are stated, so that a later change of the defaults does not change the coverage layer.
SETTINGS = "[limits]\nleast_free_mb = 0\n[dispatch]\nturnout_s = 60\n[road_kmh]\nsecondary = 40\nresidential = 25\n"


def quote(text):
    return urllib.parse.quote(text, safe="")


def kind_of(didban):
    return "postgis" if didban.url else "spatialite"


def unpack(didban):
    """Puts the released store in place, and returns the made-up tokens and tracker passwords that belong to it."""
    # The stored identifiers grow older every day, and would expire. The release itself has no such setting.
    never_forget = "forget_after_days = 0\n" if "forget" in didban.run("device", "--help").stdout else ""
    # The release had no fixed part of a run, and its coverage is compared with ours.
    no_fixed_part = "fixed_s = 0\n" if never_forget else ""
    settings = SETTINGS.replace("[limits]\n", "[limits]\n" + never_forget)
    didban.write_settings(settings.replace("[dispatch]\n", "[dispatch]\n" + no_fixed_part))
    if didban.url:
        subprocess.run([program("psql"), "-Xq", "-v", "ON_ERROR_STOP=1", "-d", didban.url], check=True, stdout=subprocess.DEVNULL,
                       input=lzma.decompress((FIXTURES / "postgis.sql.xz").read_bytes()))
    else:
        with tarfile.open(FIXTURES / "spatialite.tar.xz") as archive:
            for member in archive:
                (didban.data / member.name).write_bytes(archive.extractfile(member).read())
    return json.loads((FIXTURES / "made-up-logins.json").read_text())[kind_of(didban)]


def serve(didban, logins):
    """A server whose requests carry the administrator's stored token."""
    server = didban.serve()
    server.headers = {"Authorization": "Bearer " + logins["token"]}
    return server


def json_lines(didban, *arguments, **options):
    return [json.loads(line) for line in didban.run(*arguments, "--json", **options).stdout.splitlines()]


def command_answers(didban):
    """What the commands say that the store holds."""
    answers = {f"export {layer}": didban.export(layer, "--quality", "all") for layer in LAYERS}
    for command in "audit", "user list", "device credentials", "device bindings", "device list", "device rejects", "report trips":
        answers[command] = json_lines(didban, *command.split())
    return answers


def http_answers(server):
    """What the server says that the store holds."""
    answers = {f"layer {layer}": server.layer(layer, quality="all") for layer in LAYERS}
    paths = [f"incidents/{number}" for number in range(1, OPEN_INCIDENT + 1)]
    paths += ["bindings", f"hydrants/{quote(RETIRED_HYDRANT)}", f"hydrants/{quote(HYDRANT)}/history",
              f"units/{quote(ENGINE)}/history", f"units/{AMBULANCE}/radio?from=2026-01-01"]
    answers.update({path: server.call("/api/v1/" + path) for path in paths})
    # No layer shows the stored roads, but a route does.
    picks = server.call("/api/v1/recommendation", scenario="medical-ambulance", lat=35.695, lon=51.42)["picks"]
    answers["route"] = [{key: pick[key] for key in ("code", "basis", "distance_m", "route")} for pick in picks]
    return answers


def recorded_answers(didban):
    return json.loads(lzma.decompress((FIXTURES / f"{kind_of(didban)}-answers.json.xz").read_bytes()))


class Client:
    """An MQTT client with a password. It subscribes to every topic, and keeps what it receives in `messages`."""

    def __init__(self, server, name, password):
        self.messages, answers = [], queue.Queue()
        self.client = mqtt.Client(protocol=mqtt.MQTTv5, reconnect_on_failure=False)
        self.client.username_pw_set(name, password)
        self.client.on_connect = lambda _client, _data, _flags, reason, _properties: answers.put(reason == 0)
        self.client.on_subscribe = lambda *_: answers.put(True)
        self.client.on_message = lambda _client, _data, got: self.messages.append((got.topic, got.payload))
        self.client.connect("127.0.0.1", server.mqtt_port)
        self.client.loop_start()
        self.is_accepted = answers.get(timeout=30)
        if self.is_accepted:
            self.client.subscribe("#", qos=1)
            answers.get(timeout=30)

    def publish(self, topic, payload):
        self.client.publish(topic, payload if isinstance(payload, str) else json.dumps(payload), qos=1).wait_for_publish(30)

    def received(self, prefix):
        return [json.loads(payload) for topic, payload in list(self.messages) if topic.startswith(prefix)]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()
