"""Ingest, size, memory, queries and export for 10,000 units and 5,000 zones.

See docs/developer/benchmarks.md.
"""
import contextlib
import getpass
import json
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, timed, wait_for_metric

MILLION = 1_000_000
ROUNDS = 3


def probe(*words: object) -> dict[str, float]:
    output = subprocess.check_output([str(BUILD / "bench_probe"), *map(str, words)])
    return dict(json.loads(output))


@contextlib.contextmanager
def broker(folder: pathlib.Path) -> Iterator[str]:
    port = free_port()
    settings = folder / "mosquitto.conf"
    settings.write_text(f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\nallow_anonymous true\n"
                        "max_queued_messages 10000000\n")
    with running(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", settings):
        yield f"mqtt://127.0.0.1:{port}"


def serve(data: pathlib.Path, port: int, url: str) -> "contextlib.AbstractContextManager[subprocess.Popen[bytes]]":
    return running(DIDBAN, "serve", "--data", data, "--http", f"127.0.0.1:{port}", "--broker", url)


def drain_with_didban(data: pathlib.Path, port: int, url: str) -> tuple[float, float]:
    """The seconds from starting the server to its last commit, and its peak memory in MB."""
    start = time.perf_counter()
    with serve(data, port, url) as server:
        wait_for_metric(port, "didban_fixes_stored_total", MILLION)
        seconds = time.perf_counter() - start
        status = pathlib.Path(f"/proc/{server.pid}/status").read_text()
        return seconds, int(status.split("VmHWM:")[1].split()[0]) * 1024 / MILLION


def measure_drain(folder: pathlib.Path, card: Scorecard) -> None:
    port = free_port()
    stores = [folder / f"drain-{turn}" for turn in range(ROUNDS)]
    with broker(folder) as url:
        # Every run has its session before the messages are sent, so all drain the same backlog.
        for data in stores:
            probe("subscribe", url, 0, data.name)
            probe("zones", data)
            with serve(data, port, url):
                wait_for_metric(port, "didban_healthy", 1)
        probe("publish", url, MILLION)
        runs = [(timed(BUILD / "bench_probe", "subscribe", url, MILLION, data.name), *drain_with_didban(data, port, url))
                for data in stores]
    bare, ours, peak = (statistics.median(column) for column in zip(*runs))
    card.at_least("drain a backlog / store nothing", bare / ours, 0.9,
                  f"{MILLION / ours:,.0f} against {MILLION / bare:,.0f} fixes/s")
    card.at_most("server memory while draining, MB", peak, 200, "peak resident")


def size_of(folder: pathlib.Path) -> int:
    return sum(file.stat().st_size for file in folder.iterdir())


def fill(data: pathlib.Path, fixes: int, *how: str) -> dict[str, float]:
    probe("zones", data)
    before = size_of(data)
    result = probe("ingest", data, fixes, *how)
    assert result["trusted"] == fixes, result
    return result | {"bytes": size_of(data), "bytes_before": before}


def measure_queries(small: pathlib.Path, large: pathlib.Path, card: Scorecard) -> None:
    runs = [(probe("query", small), probe("query", large)) for _ in range(ROUNDS)]
    for key, name in ("unit_day", "one unit's day"), ("box_hour", "a box for an hour"):
        assert runs[0][0][key + "_features"] == runs[0][1][key + "_features"] > 0, runs[0]
        before, after = (statistics.median(run[size][key + "_ms"] for run in runs) for size in (0, 1))
        card.at_most(f"{name}, 10 million / 1 million", after / before, 1.5,
                     f"{after:.1f} against {before:.1f} ms, {runs[0][0][key + '_features'] / 100:,.0f} fixes")


def measure_store(folder: pathlib.Path, card: Scorecard) -> None:
    row_file = folder / "rows.sqlite"
    row_rate = MILLION / probe("rows", row_file, MILLION)["seconds"]
    for millions in 1, 10:
        fixes = millions * MILLION
        result = fill(folder / f"{millions}m", fixes)
        rate = fixes / result["seconds"]
        card.at_least(f"decode to commit / a row a fix, {millions} million", rate / row_rate, 40,
                      f"{rate:,.0f} against {row_rate:,.0f} fixes/s")
        card.at_most(f"bytes a fix, {millions} million", result["bytes"] / fixes, 16,
                     f"{(result['bytes'] - result['bytes_before']) / fixes:.1f} without the zones and the empty store; "
                     f"a row a fix takes {row_file.stat().st_size / MILLION:.0f}")
        card.at_most(f"memory, MB, {millions} million", result["peak_mb"], 200, "peak resident")
    measure_queries(folder / "1m", folder / "10m", card)

    theirs = timed("ogr2ogr", "-f", "GeoJSON", folder / "theirs.geojson", row_file, "positions")
    ours = statistics.median(timed(DIDBAN, "export", "positions", "--data", folder / "1m", "-o", folder / "ours.geojson")
                             for _ in range(ROUNDS))
    card.at_least("GeoJSON of a million fixes / ogr2ogr", theirs / ours, 5, f"{ours:.2f} against {theirs:.2f} s")

    fill(folder / "unsealed", 990_000, "unsealed")
    full = probe("query", folder / "unsealed")
    print(f"      with a full journal, one unit's day takes {full['unit_day_ms']:.1f} ms "
          f"and a box {full['box_hour_ms']:.1f} ms")


def main() -> int:
    card = Scorecard()
    # In the build folder, because /tmp may be memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        measure_store(pathlib.Path(folder), card)
        measure_drain(pathlib.Path(folder), card)
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
