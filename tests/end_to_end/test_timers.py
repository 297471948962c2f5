"""The timers of incidents in running servers. tests/services/timers_test.cpp has their rules."""
import json
import signal

from harness import DIRECT, Didban, properties, wait_for

CALL = {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4}
SETTINGS = "[timers]\nno_answer_s = 1\nnot_set_out_s = 0\ncall_waiting_s = 1\n"


def alerts(server):
    return sorted((event["kind"], event["subject"], event["acknowledged"] is not None)
                  for event in properties(server.layer("events")) if event["alert"])


def test_two_nodes_raise_each_alert_once_and_either_ends_it(postgres, tmp_path):
    url = postgres.new_database()
    nodes = [Didban(tmp_path / name, url) for name in ("one", "two")]
    try:
        for node in nodes:
            node.write_settings(SETTINGS)
        nodes[0].import_csv("units", "code\nM-6073\nM-6083\n")
        one, two = [node.serve() for node in nodes]
        one.call("/api/v1/incidents", {**CALL, "units": ["M-6073"]}, expect=201)
        two.call("/api/v1/incidents", CALL, expect=201)
        wait_for(lambda: alerts(two) == [("call_waiting", "2", False), ("no_answer", "1", False)])
        one.restart(signal.SIGKILL)
        two.publish("avl/M-6073/status", {"received": 1})
        one.call("/api/v1/units/M-6073/status", {"acknowledged": 1})
        wait_for(lambda: alerts(one) == [("call_waiting", "2", False), ("no_answer", "1", True)])
        [unit] = two.call("/api/v1/incidents/1")["units"]
        assert unit["dispatched"] < unit["received"] <= unit["acknowledged"] and unit["overdue"] == []

        two.stop()
        one.call("/api/v1/incidents/2/close", {})
        wait_for(lambda: alerts(one) == [("call_waiting", "2", True), ("no_answer", "1", True)])
    finally:
        for node in nodes:
            node.stop_all()


def test_the_stream_shows_an_alert_and_its_end(didban):
    didban.write_settings(SETTINGS)
    didban.import_csv("units", "code\nM-6073\n")
    server = didban.serve()
    server.call("/api/v1/incidents", {**CALL, "units": ["M-6073"]}, expect=201)
    with DIRECT.open(server.url + "/api/v1/stream", timeout=60) as stream:
        messages = (json.loads(line[5:]) for line in stream if line.startswith(b"data:"))
        events = (event for message in messages for event in properties(message.get("events", [])) if event["alert"])
        raised = next(events)
        assert (raised["kind"], raised["code"], raised["acknowledged"]) == ("no_answer", "M-6073", None)
        assert server.call("/api/v1/queue")["incidents"][0]["units"][0]["overdue"] == ["no_answer"]
        server.call("/api/v1/incidents/1/units/m6073/acknowledge", {})
        ended = next(events)
        assert ended["event_id"] == raised["event_id"] and ended["acknowledged"]
