"""Numbered fixes under load, and the count of what became of them."""
import collections
import json
import threading
import time

import paho.mqtt.client as mqtt

from harness import properties, wait_for

START = 1_750_000_000
NAMES = [f"tracker-{number}" for number in range(200)]


class Trackers(threading.Thread):
    """Sends numbered fixes as fast as the broker takes them, and notes which it acknowledged."""

    def __init__(self, port, timed=True, names=NAMES, window=100, wait=False):
        """With `wait`, it sends nothing until start() is called."""
        super().__init__(daemon=True)
        self.port, self.timed, self.names, self.window = port, timed, names, window
        self.acknowledged = set()
        self.sent = 0
        self.stopping = False
        if not wait:
            self.start()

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
                for _ in range(self.window - len(under_way) if client.is_connected() and not self.stopping else 0):
                    packet = self.send(client)
                    under_way[packet] = self.sent

    def send(self, client):
        self.sent += 1
        # The altitude carries the number, which tells fixes apart even when they have no time.
        fix = {"lat": 35.7, "lon": 51.4, "altitude": self.sent / 100}
        if self.timed or self.sent % 2:
            fix["time"] = START + self.sent // len(self.names)
        return client.publish(f"avl/{self.names[self.sent % len(self.names)]}/position", json.dumps(fix), qos=1).mid

    def wait_for_more(self, count=500):
        wanted = len(self.acknowledged) + count
        wait_for(lambda: len(self.acknowledged) > wanted)

    def expect_each_stored_once(self, server, ignored=()):
        self.stopping = True
        self.join(60)
        counts = collections.Counter()

        def is_complete():
            counts.clear()
            fixes = properties(server.layer("positions", quality="all"))
            counts.update(round(fix["altitude"] * 100) for fix in fixes if fix["code"] not in ignored)
            return self.acknowledged <= counts.keys() or time.sleep(0.3)
        wait_for(is_complete, 90)
        print(f"{self.sent} sent, {len(self.acknowledged)} acknowledged, {len(counts)} stored")
        assert len(self.acknowledged) > 1000
        assert [number for number, count in counts.items() if count > 1] == []


def wait_for_commits(server, fixes=300):
    wanted = server.metric("didban_fixes_stored_total") + fixes
    wait_for(lambda: server.metric("didban_fixes_stored_total") > wanted, 60)
