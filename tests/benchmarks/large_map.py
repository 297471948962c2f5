"""The same local calls on a map of 500,000 segments and on one of 5 million, and the server's memory."""
import contextlib
import http.client
import json
import pathlib
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, timed, wait_for_metric
from street_grid import ROLES, position, write_grid

SMALL, LARGE = 500, 1582
UNITS, CALLS, COVERAGES = 100, 200, 9


def in_town(chance: random.Random) -> tuple[float, float]:
    """The town is 11 km across. It lies at the same place on both maps, and far from their edges."""
    return position(chance.uniform(200, 300), chance.uniform(200, 300))


class Centre:
    def __init__(self, port: int, pid: int) -> None:
        self.port, self.pid = port, pid

    def seconds(self, path: str, body: dict[str, float] | None = None) -> float:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port)) as client:
            client.connect()
            start = time.perf_counter()
            client.request("POST" if body else "GET", path, json.dumps(body) if body else None,
                           {"Content-Type": "application/json"})
            reply = client.getresponse()
            text = reply.read()
            seconds = time.perf_counter() - start
        assert reply.status < 300 and b"straight_line" not in text, text[:300]
        return seconds

    def megabytes(self, measure: str) -> float:
        return int(pathlib.Path(f"/proc/{self.pid}/status").read_text().split(measure + ":")[1].split()[0]) * 1024 / 1e6


@contextlib.contextmanager
def centre(size: int) -> Iterator[Centre]:
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = pathlib.Path(name)
        write_grid(folder / "grid.osm", size)
        import_s = timed(DIDBAN, "import", "roads", folder / "grid.osm", "--data", folder)
        codes = [f"کش-001*218{number + 1:03}" for number in range(UNITS)]
        (folder / "units.csv").write_text("code,roles,reach_m\n" + "".join(
            f"{code},{ROLES[number % 10]},50\n" for number, code in enumerate(codes)))
        timed(DIDBAN, "import", "units", folder / "units.csv", "--data", folder)
        web, mqtt, start = free_port(), free_port(), time.perf_counter()
        with running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{web}",
                     "--mqtt-listen", f"127.0.0.1:{mqtt}") as server:
            wait_for_metric(web, "didban_healthy", 1)
            print(f"      {2 * size * (size - 1):,} segments: the import takes {import_s:.1f} s, "
                  f"and the server starts in {time.perf_counter() - start:.1f} s", flush=True)
            place_units(web, mqtt, codes)
            yield Centre(web, server.pid)


def place_units(web: int, mqtt: int, codes: list[str]) -> None:
    chance = random.Random(1403)
    for code in codes:
        lat, lon = in_town(chance)
        for kind, payload in ("position", json.dumps({"lat": lat, "lon": lon})), ("status", "available"):
            subprocess.run(["mosquitto_pub", "-p", str(mqtt), "-q", "1", "-t", f"avl/{code}/{kind}", "-m", payload], check=True)
    wait_for_metric(web, "didban_messages_total", 2 * UNITS)


def compare(card: Scorecard, name: str, small: Centre, large: Centre, paths: list[str]) -> None:
    """The two servers take turns, so that other work on the machine slows both alike."""
    pairs = [(small.seconds(path), large.seconds(path)) for path in paths]
    small_ms, large_ms = (statistics.median(column) * 1000 for column in zip(*pairs))
    card.at_most(f"{name}, ten times the map", large_ms / small_ms, 1.5, f"{large_ms:.1f} against {small_ms:.1f} ms")


def main() -> int:
    card, chance = Scorecard(), random.Random(7)
    calls = ["/api/v1/recommendation?scenario=residential-high&lat={}&lon={}".format(*in_town(chance)) for _ in range(CALLS)]
    with centre(LARGE) as large, centre(SMALL) as small:
        compare(card, "recommendation", small, large, calls)
        compare(card, "coverage", small, large, ["/layers/coverage.geojson"] * COVERAGES)
        for _ in range(20):
            lat, lon = in_town(chance)
            for served in small, large:
                served.seconds("/api/v1/closures", {"lat": lat, "lon": lon, "radius_m": 40})
        compare(card, "with 20 closures", small, large, calls)
        for size, served in ("500,000", small), ("5 million", large):
            print(f"      the server's memory at {size} segments: {served.megabytes('VmRSS'):.0f} MB, "
                  f"and {served.megabytes('VmHWM'):.0f} MB at its peak")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
