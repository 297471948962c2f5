"""The cost of a status for a unit with a long history, against that for a unit with none."""
import json
import pathlib
import sqlite3
import statistics
import sys
import tempfile
import time
import urllib.request

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, timed, wait_for_metric

NEW, OLD = "M-6073", "M-6083"
REPEATS = 500_000
ROUNDS = 60


def post(port: int, path: str, body: object) -> float:
    """Returns the seconds that the request took."""
    request = urllib.request.Request(f"http://127.0.0.1:{port}/api/v1/{path}", json.dumps(body).encode(),
                                     {"Content-Type": "application/json"})
    start = time.perf_counter()
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
        reply.read()
    return time.perf_counter() - start


def add_history(store: pathlib.Path) -> None:
    """Gives the old unit a tracker that has repeated `at_base` every minute for about a year."""
    first_ms = int(time.time() - 60 * (REPEATS + 1)) * 1000
    database = sqlite3.connect(store)
    with database:
        [unit] = database.execute("SELECT id FROM units WHERE code = ?", [OLD]).fetchone()
        database.executemany(
            "INSERT INTO statuses (unit, time_ms, sent_ms, said, status, changed) VALUES (?, ?, ?, '10-8', 'at_base', ?)",
            ((unit, first_ms + 60_000 * index, first_ms + 60_000 * index, index == 0) for index in range(REPEATS)))
    database.close()


def run_mission(port: int, code: str) -> float:
    """Returns the seconds that the statuses of one mission took, including one that comes late."""
    call = {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4, "units": [code], "request_id": str(time.time())}
    post(port, "incidents", call)
    late = {"radio": "10-4", "time": time.time() - 3600}
    return sum(post(port, f"units/{code}/status", message)
               for message in ("10-96", "10-97", late, "10-96", "10-97", "10-24", "10-8", "10-8"))


def main() -> int:
    card = Scorecard()
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = pathlib.Path(name)
        (folder / "units.csv").write_text(f"code\n{NEW}\n{OLD}\n")
        timed(DIDBAN, "import", "units", folder / "units.csv", "--data", folder)
        add_history(folder / "didban.sqlite")
        port = free_port()
        with running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{port}",
                     "--mqtt-listen", f"127.0.0.1:{free_port()}"):
            wait_for_metric(port, "didban_healthy", 1)
            runs = [(run_mission(port, NEW), run_mission(port, OLD)) for _ in range(ROUNDS)]
    new, old = (statistics.median(column) for column in zip(*runs))
    card.at_most("a status after 500,000, time / after none", old / new, 1.5, f"{old / 8e-3:.1f} against {new / 8e-3:.1f} ms")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
