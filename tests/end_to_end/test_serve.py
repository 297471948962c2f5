import contextlib
import json
import os
import pathlib
import signal
import socket
import sqlite3
import subprocess

import pytest

from harness import PROGRAM, ROOT, ago, free_port, is_listening, properties, publish, wait_for

TOPIC = "avl/M-6073/position"


def fix(seconds_ago, **more):
    return {"time": ago(seconds_ago), "lat": 35.7, "lon": 51.4, **more}


def stored(server):
    return server.metric("didban_fixes_stored_total")


def broker_pid(server):
    threads = pathlib.Path(f"/proc/{server.process.pid}/task").iterdir()
    [pid] = [pid for thread in threads for pid in children_of(thread)]
    return int(pid)


def children_of(thread):
    with contextlib.suppress(OSError):
        return (thread / "children").read_text().split()
    return []


def serve_fails(didban, *arguments, expect=1):
    ports = {"--http": f"127.0.0.1:{free_port()}", "--mqtt-listen": f"127.0.0.1:{free_port()}"}
    ports.update(zip(arguments[::2], arguments[1::2]))
    return didban.run("serve", *[word for pair in ports.items() for word in pair], expect=expect).stderr


def test_a_position_comes_back_from_the_server_and_the_command(didban, server):
    server.publish("avl/m۶۰۷۳/position", fix(5, speed=0, heading=90))
    status, text = server.request("/layers/units.geojson")
    assert status == 200 and '"speed":0.0,"heading":90.0' in text
    for [unit] in json.loads(text)["features"], didban.export("units"):
        assert unit["geometry"] == {"type": "Point", "coordinates": [51.4, 35.7]}
        expected = {"code": "M-6073", "zone": 6, "base": 7, "registered": False, "stale": False, "status": "unknown"}
        assert expected.items() <= unit["properties"].items()
    assert stored(server) == 1


def test_bad_messages_are_logged_and_hold_up_nothing(didban, server):
    def nested(depth):
        return json.dumps(fix(depth))[:-1] + ',"x":' + "[" * (depth - 1) + "1" + "]" * (depth - 1) + "}"

    def padded(size):
        return json.dumps(fix(100)).ljust(size)

    for payload in b"\xff\x00", '{"lat":35.7}', nested(33), nested(32), padded(262145), padded(262144), fix(1):
        server.publish(TOPIC, payload)
    assert stored(server) == 3
    with contextlib.closing(sqlite3.connect(didban.store)) as store:
        rejects = store.execute("SELECT topic, payload, reason FROM rejects ORDER BY id").fetchall()
    assert [topic for topic, _, _ in rejects] == [TOPIC] * 4
    assert rejects[0][1] == b"\xff\x00"
    for (_, _, reason), expected in zip(rejects, ["JSON", "lon", "32", "262145 bytes; the limit is 262144"]):
        assert expected in reason


def test_a_retained_fix_and_two_restarts_give_one_row(didban, broker):
    publish(broker.port, TOPIC, fix(3600), retain=True)
    server = didban.serve(broker=broker)
    wait_for(lambda: stored(server) == 1)
    server.restart()
    server.restart(signal.SIGKILL)
    assert len(server.layer("positions")) == 1
    assert properties(server.layer("units"))[0]["stale"] is True
    assert server.layer("events") == []


def test_the_private_broker_is_restarted_and_ends_with_the_server(server):
    os.kill(broker_pid(server), signal.SIGKILL)
    wait_for(lambda: server.metric("didban_broker_restarts_total") == 1 and is_listening(server.mqtt_port))
    server.publish(TOPIC, fix(1))
    assert stored(server) == 1
    server.stop(signal.SIGKILL)
    wait_for(lambda: not is_listening(server.mqtt_port))


def test_the_server_waits_for_an_outside_broker_and_finds_it_again(didban, broker):
    broker.stop()
    server = didban.serve(broker=broker, wait=False)
    wait_for(lambda: is_listening(server.http_port))
    for count in 1, 2:
        wait_for(lambda: str(broker.port) in server.request("/healthz")[1])
        assert server.request("/healthz")[0] == 503
        broker.start()
        wait_for(server.is_healthy)
        server.publish(TOPIC, fix(count * 10))
        assert stored(server) == count
        broker.stop()


def test_nothing_is_acknowledged_while_the_store_is_locked(didban, broker):
    server = didban.serve(broker=broker)
    with contextlib.closing(sqlite3.connect(didban.store, isolation_level=None, timeout=30)) as editor:
        editor.execute("BEGIN IMMEDIATE")
        publish(broker.port, TOPIC, *[fix(age) for age in range(0, 500, 10)])
        wait_for(lambda: "locked by another program" in server.request("/healthz")[1])
        assert server.request("/healthz")[0] == 503
        assert server.layer("positions") == []
        server.stop(signal.SIGKILL)
    server.start()
    wait_for(lambda: len(server.layer("positions")) == 50)


@pytest.mark.parametrize("flag", ["--http", "--mqtt-listen"])
def test_a_busy_port_names_the_flag_that_moves_it(didban, flag):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        message = serve_fails(didban, flag, address)
    assert address in message and flag in message


@pytest.mark.parametrize("settings, expected", [
    ('[mqtt]\nprogram = "/nowhere/mosquitto"', "install mosquitto"),
    ('[http]\nlistn = "127.0.0.1:1"', "line 2: 'listn' is not a setting here; did you mean 'listen'?"),
    ("\n[traks]", "line 2: 'traks' is not a setting here; did you mean 'tracks'?"),
    ("[tracks]\ngap_s = -1", "line 2: 'gap_s' must be a number from 1 to 86400"),
    ('[devices.a]\nspeed_unit = "fast"', "line 2: 'speed_unit' must be knots, m/s or km/h"),
    ("edition = ", "didban.toml, line 1"),
])
def test_a_bad_setting_says_what_to_do(didban, settings, expected):
    didban.write_settings(settings)
    assert expected in serve_fails(didban)


def test_every_setting_in_the_sample_file_is_known(didban):
    lines = (ROOT / "data" / "didban.toml").read_text().splitlines()
    didban.write_settings("\n".join(line.lstrip("# ") if " = " in line or "[devices" in line else line for line in lines))
    assert "there is no store" in didban.run("export", "units", expect=1).stderr


def test_a_second_server_on_one_folder_is_refused(didban, server):
    assert "already serving" in serve_fails(didban)
    assert server.is_healthy()


def test_a_newer_store_is_refused_untouched(didban, server):
    assert server.stop() == 0
    with contextlib.closing(sqlite3.connect(didban.store)) as store:
        store.execute("PRAGMA user_version = 99")
    before = didban.store.read_bytes()
    assert "newer Didban" in serve_fails(didban)
    assert "newer Didban" in didban.run("export", "units", expect=1).stderr
    assert didban.store.read_bytes() == before


def test_exit_codes(didban):
    assert subprocess.check_output([PROGRAM, "--version"], text=True).startswith("didban 0.")
    assert "--broker" in didban.run("serve", "--help").stdout
    didban.run("serve", "--nonsense", expect=2)
    didban.run("export", expect=2)
    assert "the layers are" in didban.run("export", "lakes", expect=1).stderr
    serve_fails(didban, "--broker", "mqtt://127.0.0.1:1", expect=2)


def test_bad_requests_name_the_fault(server):
    assert server.request("/layers/lakes.geojson")[0] == 404
    assert server.request("/healthz", method="DELETE")[0] == 405
    for name, value in ("bbox", "1,2,3"), ("datetime", "soon"), ("limit", "-1"), ("cod", "M-6073"):
        status, text = server.request("/layers/positions.geojson", **{name: value})
        assert status == 400 and json.loads(text)["error"].startswith(name + ":")
