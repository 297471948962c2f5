import json
import socket
import urllib.request

import pytest

from harness import DIRECT, ago, properties, wait_for

pytestmark = pytest.mark.both_stores


class Listener:
    def __init__(self, server, last_id=None):
        headers = {"Last-Event-ID": last_id} if last_id else {}
        self.reply = DIRECT.open(urllib.request.Request(server.url + "/api/v1/stream", headers=headers), timeout=30)
        self.last_id = last_id

    def next(self):
        fields = dict(line.decode().rstrip("\n").split(": ", 1) for line in iter(self.reply.readline, b"\n"))
        self.last_id = fields.get("id", self.last_id)
        return {"event": fields["event"], **json.loads(fields["data"])}

    def until(self, member):
        for _ in range(50):
            if found := self.next().get(member):
                return found
        raise AssertionError(f"no {member} came")


def move(server, code, lat, seconds_ago):
    server.publish(f"avl/{code}/position", {"time": ago(seconds_ago), "lat": lat, "lon": 51.4})


def test_a_snapshot_then_changes_of_every_kind(didban, server):
    move(server, "tracker", 35.7, 200)
    listener = Listener(server)
    first = listener.next()
    assert (first["event"], first["problem"], properties(first["units"])[0]["code"]) == ("snapshot", None, "tracker")

    move(server, "tracker", 35.71, 100)
    assert [(entry["code"], entry["lat"]) for entry in listener.until("moves")] == [("tracker", 35.71)]
    didban.import_csv("units", "code,device\nM-6073,tracker\n")
    assert listener.until("removed") == ["tracker"]
    server.publish("avl/M-6073/status", "10-8")
    [unit] = listener.until("units")
    assert (unit["properties"]["status"], unit["geometry"]["coordinates"]) == ("at_base", [51.4, 35.71])
    didban.import_csv("hydrants", "code,lat,lon\nکش-001#100001,35.7,51.4\n")
    assert listener.until("layers") == ["hydrants"]

    server.publish("avl/M-6073/status", "10-60")
    [alert] = properties(listener.until("events"))
    assert server.request(f"/api/v1/events/{alert['event_id']}/acknowledge", body={})[0] == 200
    assert properties(listener.until("events"))[0]["acknowledged"] > alert["time"][:19]
    assert listener.next()["event"] == "ping"


def test_a_client_resumes_with_only_the_latest_state_and_starts_afresh_after_a_restart(server):
    for code in "M-6073", "M-6074":
        move(server, code, 35.7, 300)
    listener = Listener(server)
    listener.next()
    listener.reply.close()
    move(server, "M-6073", 35.71, 200)
    move(server, "M-6073", 35.72, 100)
    update = Listener(server, listener.last_id).next()
    assert (update["event"], update["units"], [entry["lat"] for entry in update["moves"]]) == ("update", [], [35.72])
    server.restart()
    snapshot = Listener(server, listener.last_id).next()
    assert (snapshot["event"], len(snapshot["units"])) == ("snapshot", 2)


def test_a_client_that_reads_nothing_holds_up_no_one(didban, server):
    didban.run("simulate", "--broker", f"127.0.0.1:{server.mqtt_port}", "--units", 10_000, "--count", 1, "--speed", "max")
    wait_for(lambda: server.metric("didban_messages_total") == 10_000, 90)
    move(server, "M-6073", 35.7, 200)
    with socket.socket() as stuck:
        stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        stuck.connect(("127.0.0.1", server.http_port))
        stuck.sendall(b"GET /api/v1/stream HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        assert stuck.recv(15) == b"HTTP/1.1 200 OK"
        listener = Listener(server)
        assert len(listener.next()["units"]) > 9000
        move(server, "M-6073", 35.71, 100)
        assert listener.until("moves")[-1]["lat"] == 35.71
