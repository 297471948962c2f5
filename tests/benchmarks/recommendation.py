"""A whole recommendation over HTTP, against one route by Routino's program on the same extract.

Routino's time includes the start of its process. Didban's server is running already.
"""
import contextlib
import http.client
import importlib
import json
import os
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

sys.path.append(str(BUILD.parent / "tests" / "end_to_end"))
routino = importlib.import_module("routino")

Point = tuple[float, float]
EXTRACTS = pathlib.Path(os.environ.get("DIDBAN_SAMPLES", BUILD.parents[1] / "shared" / "samples")) / "geo"
UNITS, CALLS = 500, 100
# This many streets each way make a million segments.
GRID = 708


@contextlib.contextmanager
def centre(folder: pathlib.Path, extract: pathlib.Path, places: list[Point]) -> Iterator[http.client.HTTPConnection]:
    chance = random.Random(1403)
    codes = [f"کش-001*218{number + 1:03}" for number in range(UNITS)]
    files = {"units": "code,roles,reach_m\n" + "".join(f"{code},{ROLES[n % 10]},{n % 60}\n" for n, code in enumerate(codes)),
             "hydrants": "code,lon,lat\n" +
             "".join("کش-001#1{:05},{},{}\n".format(n + 1, *chance.choice(places)) for n in range(2000))}
    print(f"      importing {extract.name} takes {timed(DIDBAN, 'import', 'roads', extract, '--data', folder):.1f} s")
    for layer, text in files.items():
        (folder / f"{layer}.csv").write_text(text)
        timed(DIDBAN, "import", layer, folder / f"{layer}.csv", "--data", folder)
    web, mqtt = free_port(), free_port()
    with running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{web}", "--mqtt-listen", f"127.0.0.1:{mqtt}"):
        wait_for_metric(web, "didban_healthy", 1)
        for code in codes:
            lon, lat = chance.choice(places)
            for kind, payload in ("position", json.dumps({"lat": lat, "lon": lon})), ("status", "available"):
                subprocess.run(["mosquitto_pub", "-p", str(mqtt), "-q", "1", "-t", f"avl/{code}/{kind}", "-m", payload],
                               check=True)
        wait_for_metric(web, "didban_messages_total", 2 * UNITS)
        yield http.client.HTTPConnection("127.0.0.1", web)


def recommend(client: http.client.HTTPConnection, place: Point) -> float:
    client.connect()
    start = time.perf_counter()
    client.request("GET", f"/api/v1/recommendation?scenario=residential-high&lon={place[0]}&lat={place[1]}")
    body = client.getresponse().read()
    seconds = time.perf_counter() - start
    client.close()
    assert len(json.loads(body)["picks"]) == 8
    return seconds


def compare(card: Scorecard, folder: pathlib.Path, extract: pathlib.Path, places: list[Point]) -> None:
    chance = random.Random(7)
    routino.prepare(extract, folder)
    theirs: list[float] = []
    ours: list[float] = []
    with centre(folder, extract, places) as client:
        for _ in range(CALLS):
            start, end = chance.sample(places, 2)
            ours.append(recommend(client, end))
            # On the large grid one route can take Routino a minute.
            if sum(theirs) < 60:
                with contextlib.suppress(subprocess.CalledProcessError):
                    theirs.append(timed(*routino.command(folder, start, end)))
    our_ms, their_ms = statistics.median(ours) * 1000, statistics.median(theirs) * 1000
    card.at_most(f"{extract.name.split('.')[0]}, time / a Routino process", our_ms / their_ms, 1,
                 f"{our_ms:.1f} against {their_ms:.1f} ms ({len(theirs)} routes); our slowest {max(ours) * 1000:.1f} ms")
    start_ms = statistics.median(timed("routino-router", "--version") for _ in range(CALLS)) * 1000
    print(f"      Routino's time includes {start_ms:.1f} ms to start its process, and is {their_ms - start_ms:.1f} ms without")


def main() -> int:
    card = Scorecard()
    for extract in sorted(EXTRACTS.glob("*.osm.pbf")):
        with tempfile.TemporaryDirectory(dir=BUILD) as name:
            compare(card, pathlib.Path(name), extract, routino.places(routino.streets(extract)))
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        grid = pathlib.Path(name) / "million-edges.osm"
        write_grid(grid, GRID)
        crossings = (position(row, column) for row in range(GRID) for column in range(GRID))
        compare(card, pathlib.Path(name), grid, [(lon, lat) for lat, lon in crossings])
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
