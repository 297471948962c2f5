"""Abuse is refused or bounded, while ingest goes on and memory stays under 512 MB."""
import contextlib
import json
import os
import pathlib
import resource
import socket
import subprocess

import pytest

from harness import PROGRAM, ago, publish, wait_for


@pytest.fixture
def hostile(server):
    """Opens connections that send some bytes and then do nothing."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 16384), most))
    with contextlib.ExitStack() as sockets:
        def connect(data):
            client = sockets.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            client.settimeout(20)
            client.connect(("127.0.0.1", server.http_port))
            with contextlib.suppress(OSError):
                client.sendall(data)
            return client
        yield connect
        server.publish("avl/M-6073/position", {"time": ago(0), "lat": 35.7, "lon": 51.4})
        assert server.layer("units", code="M-6073")
        peak_kb = int(pathlib.Path(f"/proc/{server.process.pid}/status").read_text().split("VmHWM:")[1].split()[0])
        print(f"peak {peak_kb / 1024:.0f} MB")
        assert peak_kb < 512 * 1024 or "ASAN_OPTIONS" in os.environ


def test_oversized_and_deeply_nested_bodies(server, hostile):
    head = b"POST /api/v1/incidents HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
    assert hostile(head % 10**12).recv(12) == b"HTTP/1.1 413"
    assert hostile(b"GET /?" + b"a" * 100_000).recv(12) == b"HTTP/1.1 431"
    for path in "/api/v1/incidents", "/api/v1/stations", "/api/v1/units/M-6073/position", "/osmand":
        status, text = server.request(path, body=b"[" * 100_000 + b"]" * 100_000, headers={"Content-Type": "application/json"})
        assert status == 400 and "nested deeper" in text
    for _ in range(700):
        hostile(head % 1_000_000 + b" " * 900_000)


def test_slow_clients_give_way(hostile):
    for _ in range(1500):
        hostile(b"GET /layers/units.geojson HTTP/1.1\r\nX-Slow: " + b"a" * 30_000)


def test_a_flood_of_new_identifiers(didban, server, hostile):
    didban.import_csv("units", "code\nM-6073\n")
    subprocess.run([PROGRAM, "simulate", "--broker", f"127.0.0.1:{server.mqtt_port}", "--units", "70000", "--count", "1",
                    "--speed", "max"], check=True)
    wait_for(lambda: server.metric("didban_messages_total") == 70_000, 300)
    assert (server.metric("didban_fixes_stored_total"), server.metric("didban_messages_rejected_total")) == (50_000, 20_000)
    assert "raise unregistered under [limits]" in didban.run("device", "rejects").stdout
    for _ in range(100):
        hostile(b"GET /api/v1/stream HTTP/1.1\r\nHost: localhost\r\n\r\n").recv(12)


def test_huge_queries_take_turns(server, hostile):
    for unit in range(20):
        fixes = [[{"time": 1_750_000_000 + part * 2000 + second, "lat": 35.7, "lon": 51.4} for second in range(2000)]
                 for part in range(10)]
        publish(server.mqtt_port, f"avl/long-{unit}/position", *map(json.dumps, fixes))
    wait_for(lambda: server.metric("didban_fixes_stored_total") == 400_000, 300)
    readers = [hostile(b"GET /layers/positions.geojson HTTP/1.1\r\nHost: localhost\r\n\r\n") for _ in range(200)]
    # A query gives up its turn when it has spooled its answer, so a few more than three may start in time.
    answers = [reader.recv(12) for reader in readers]
    assert set(answers) == {b"HTTP/1.1 200", b"HTTP/1.1 503"} and 3 <= answers.count(b"HTTP/1.1 200") <= 12
    assert "more than 1000 codes" in server.request("/layers/units.geojson", code=",".join(map(str, range(3000))))[1]
    assert server.layer("hydrants") == []
