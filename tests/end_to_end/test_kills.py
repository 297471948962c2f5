"""Each fix that the broker acknowledged is stored exactly once, however often the server is killed."""
import collections
import json
import random
import signal
import threading
import time

import paho.mqtt.client as mqtt
import pytest

from harness import wait_for

START = 1_750_000_000
UNITS = 200


class Trackers(threading.Thread):
    """Sends numbered fixes as fast as the broker takes them, and notes which it acknowledged."""

    def __init__(self, port, timed):
        super().__init__(daemon=True)
        self.port, self.timed = port, timed
        self.acknowledged = set()
        self.sent = 0
        self.stopping = False

    def run(self):
        while not self.stopping:
            client = mqtt.Client()
            client.max_inflight_messages_set(0)
            under_way = {}
            client.on_publish = lambda _client, _data, mid: self.acknowledged.add(under_way.pop(mid))
            try:
                client.connect("127.0.0.1", self.port)
            except OSError:
                time.sleep(0.02)
                continue
            while client.loop(0.01) == mqtt.MQTT_ERR_SUCCESS and not (self.stopping and not under_way):
                time.sleep(0.001)
                for _ in range(100 - len(under_way) if client.is_connected() and not self.stopping else 0):
                    packet = self.send(client)
                    under_way[packet] = self.sent

    def send(self, client):
        self.sent += 1
        # The altitude carries the number, which tells fixes apart even when they have no time.
        fix = {"lat": 35.7, "lon": 51.4, "altitude": self.sent / 100}
        if self.timed or self.sent % 2:
            fix["time"] = START + self.sent // UNITS
        return client.publish(f"avl/tracker-{self.sent % UNITS}/position", json.dumps(fix), qos=1).mid


@pytest.mark.parametrize("outside, timed", [(False, True), (True, True), (True, False)],
                         ids=["private", "outside", "outside-untimed"])
def test_twenty_kills_under_load(didban, broker, outside, timed):
    server = didban.serve(broker=broker if outside else None)
    trackers = Trackers(server.mqtt_port, timed)
    trackers.start()
    pauses = random.Random(1403)
    for _ in range(20):
        wait_for(lambda: server.metric("didban_fixes_stored_total") > 200)
        time.sleep(pauses.uniform(0, 0.15))
        server.restart(signal.SIGKILL)
    trackers.stopping = True
    trackers.join(60)
    # The broker keeps order, so once this is stored, so is everything before it.
    server.publish("avl/last/position", {"time": START, "lat": 1, "lon": 1, "altitude": 0})
    wait_for(lambda: server.layer("positions", code="last"))

    counts = collections.Counter(round(feature["properties"]["altitude"] * 100)
                                 for feature in server.layer("positions", quality="all"))
    print(f"{trackers.sent} sent, {len(trackers.acknowledged)} acknowledged, {len(counts) - 1} stored")
    assert len(trackers.acknowledged) > 4000
    assert trackers.acknowledged - counts.keys() == set()
    assert [number for number, count in counts.items() if count > 1] == []
