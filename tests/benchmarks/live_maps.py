"""The stream, the units layer and both maps, with 10,000 units that report every five seconds."""
import contextlib
import http.client
import json
import pathlib
import re
import selectors
import shutil
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import threading
import time

import paho.mqtt.client as mqtt

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, timed, wait_for_metric

sys.path.append(str(pathlib.Path(__file__).parents[1] / "end_to_end"))
from browser import Page  # noqa: E402
from qgis_app import running_qgis  # noqa: E402

CLIENTS = 200
PROBES = 600
BATCHING_MS = 100
# A probe carries its number as its altitude, which no other unit sends.
PROBE = re.compile(rb'"altitude": ?(\d+)\.0')

MAPFILE = """MAP NAME "units" EXTENT 44 25 64 40 PROJECTION "init=epsg:4326" END
  WEB METADATA "oga_onlineresource" "http://127.0.0.1/" "ows_enable_request" "*" "oga_max_limit" "10000" END END
  LAYER NAME "units" TYPE POINT STATUS ON TEMPLATE "none" CONNECTIONTYPE OGR CONNECTION "{data}" DATA "units"
    PROJECTION "init=epsg:4326" END METADATA "ows_featureid" "code" "gml_include_items" "all" "gml_types" "auto" END
  END
END"""

LIGHTTPD = """server.document-root = "{folder}"
server.bind = "127.0.0.1"
server.port = {port}
server.modules = ("mod_fastcgi")
fastcgi.server = ("/mapserv" => (("socket" => "{socket}", "bin-path" => "/usr/bin/mapserv", "check-local" => "disable",
    "max-procs" => 2, "bin-environment" => ("MAPSERVER_CONFIG_FILE" => "{folder}/mapserver.conf"))))"""


def p99_ms(seconds: list[float]) -> float:
    return statistics.quantiles(seconds, n=100)[98] * 1000


def send_probes(port: int, folder: pathlib.Path, sent: list[float], commits: list[float]) -> None:
    """Between probes, times one synced commit of the same size."""
    client = mqtt.Client()
    client.connect("127.0.0.1", port)
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with contextlib.closing(sqlite3.connect(folder / "commit.sqlite", isolation_level=None)) as store:
        store.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE messages (text)")
        for number in range(PROBES):
            client.loop(0)
            message = json.dumps({"time": time.time(), "lat": 34.45, "lon": 46.85, "altitude": float(number)})
            sent.append(time.perf_counter())
            client.publish(f"avl/probe-{number % 50}/position", message, qos=1)
            time.sleep(0.02)
            start = time.perf_counter()
            store.execute("INSERT INTO messages VALUES (?)", [message])
            commits.append(time.perf_counter() - start)
            time.sleep(0.017)


def open_stream(port: int) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", port))
    client.sendall(b"GET /api/v1/stream HTTP/1.0\r\n\r\n")
    client.setblocking(False)
    return client


def measure_latency(port: int, broker_port: int, folder: pathlib.Path, card: Scorecard) -> None:
    sent: list[float] = []
    commits: list[float] = []
    delays: dict[str, list[float]] = {"stream": [], "bare": []}
    selector = selectors.DefaultSelector()

    def read_for(seconds: float) -> None:
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            for key, _ in selector.select(0.01):
                with open(key.fd, "rb", buffering=0, closefd=False) as source:
                    chunk = source.read(1 << 18)
                now = time.perf_counter()
                delays[key.data] += [now - sent[int(number)] for number in PROBE.findall(chunk)]

    subscribe = ["stdbuf", "-oL", "mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker_port), "-q", "1", "--nodelay",
                 "-t", "avl/#"]
    with contextlib.ExitStack() as stack:
        for _ in range(CLIENTS):
            selector.register(stack.enter_context(open_stream(port)), selectors.EVENT_READ, "stream")
            read_for(0.0713)
        bare = stack.enter_context(subprocess.Popen(subscribe, stdout=subprocess.PIPE))
        stack.callback(bare.terminate)
        assert bare.stdout
        selector.register(bare.stdout, selectors.EVENT_READ, "bare")
        read_for(3)
        sender = threading.Thread(target=send_probes, args=(broker_port, folder, sent, commits))
        sender.start()
        while sender.is_alive():
            read_for(1)
        read_for(1)
    # A probe that is split between two reads is not seen.
    assert len(delays["stream"]) > 0.99 * CLIENTS * PROBES, len(delays["stream"])
    ours, direct, commit = p99_ms(delays["stream"]), p99_ms(delays["bare"]), p99_ms(commits)
    # The stream is meant to gather changes for BATCHING_MS, so the target allows that long and three times the baseline.
    card.at_most("stream p99, ms", ours, round(BATCHING_MS + 3 * (direct + commit), 1),
                 f"{ours / (direct + commit):.1f} times {direct:.1f} ms to mosquitto_sub and {commit:.1f} ms a synced commit")


def requests_a_second(port: int, path: str, features: int) -> float:
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
        def fetch() -> bytes:
            client.request("GET", path)
            return client.getresponse().read()

        assert len(json.loads(fetch())["features"]) == features
        start, count = time.perf_counter(), 0
        while time.perf_counter() - start < 4:
            count += bool(fetch())
        return count / (time.perf_counter() - start)


def measure_units_layer(port: int, folder: pathlib.Path, card: Scorecard) -> None:
    timed(DIDBAN, "export", "units", "--data", folder / "data", "-o", folder / "units.gpkg")
    (folder / "units.map").write_text(MAPFILE.format(data=folder / "units.gpkg"))
    (folder / "mapserver.conf").write_text(f'CONFIG MAPS "units" "{folder}/units.map" END END')
    their_port = free_port()
    with tempfile.TemporaryDirectory() as sockets:
        (folder / "lighttpd.conf").write_text(LIGHTTPD.format(folder=folder, port=their_port, socket=f"{sockets}/mapserv"))
        with running(shutil.which("lighttpd") or "/usr/sbin/lighttpd", "-D", "-f", folder / "lighttpd.conf"):
            time.sleep(1)
            for limit in 100, 10_000:
                path = f"/collections/units/items?f=json&limit={limit}"
                theirs = requests_a_second(their_port, "/mapserv/units/ogcapi" + path, limit)
                ours = requests_a_second(port, path, limit)
                card.at_least(f"units layer, {limit:,} a page / MapServer", ours / theirs, 10,
                              f"{ours:.1f} against {theirs:.1f} requests/s")


def report_maps(url: str, folder: pathlib.Path) -> None:
    browser = Page(1920, 1080).driver
    try:
        browser.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
        browser.get(url + "/map#14/34.452/46.855")
        readings = []
        for _ in range(2):
            time.sleep(12)
            metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
            readings.append({one["name"]: one["value"] for one in metrics})
        assert browser.execute_script("return didban.desk.fleet.units.size >= 10000 && !document.getElementById('crowd').hidden")
    finally:
        browser.quit()
    busy, elapsed = (readings[1][name] - readings[0][name] for name in ("TaskDuration", "Timestamp"))
    print(f"      an update of 200 units takes {busy / elapsed * BATCHING_MS:.1f} ms of the web page's thread")
    (folder / "qgis").mkdir()
    with running_qgis(folder / "qgis", url, "live.cost") as qgis:
        qgis.wait(120)
    cost = json.loads((folder / "qgis" / "result.json").read_text())
    assert cost["error"] is None, cost["error"]
    print(f"      and {cost['update_ms']:.1f} ms of QGIS's, whose longest pause is {cost['longest_pause_ms']:.0f} ms")


def main() -> int:
    card = Scorecard()
    port, broker_port = free_port(), free_port()
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = pathlib.Path(name)
        data = "--data", folder / "data"
        with running(DIDBAN, "serve", *data, "--http", f"127.0.0.1:{port}", "--mqtt-listen", f"127.0.0.1:{broker_port}"):
            wait_for_metric(port, "didban_healthy", 1)
            with running(DIDBAN, "simulate", *data, "--broker", f"127.0.0.1:{broker_port}", "--units", 10_000):
                wait_for_metric(port, "didban_fixes_stored_total", 10_000)
                measure_latency(port, broker_port, folder, card)
                measure_units_layer(port, folder, card)
                report_maps(f"http://127.0.0.1:{port}", folder)
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
