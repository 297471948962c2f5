"""An ordinary day of a large centre: what a dispatcher waits for, and what grows with history.

See docs/developer/benchmarks.md. For a short run, try --units 300 --days 6 --rows 20000 --seconds 5.
"""
import argparse
import concurrent.futures
import contextlib
import datetime
import functools
import json
import pathlib
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator

from centre_server import Server
from import_hydrants import write_hydrants
from measuring import BUILD, DIDBAN, Scorecard, running, timed, wait_for_metric

CENTRE = BUILD / "bench_centre_day"
HOUR, DAY = 3600, 86_400
SHORT_HISTORY_DAYS = 3
# The stored history ends this long ago, and the rest waits in the broker.
BACKLOG = 5 * HOUR
MAPS = 5
DOWNLOAD_BYTES_A_SECOND = 150_000


def unit_code(number: int) -> str:
    return f"کش-{number // 500 + 1:03}*218{number % 500 + 1:03}"


def period(start: int, length: int) -> str:
    first, last = (datetime.datetime.fromtimestamp(moment, datetime.timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")
                   for moment in (start, start + length - 1))
    return f"from={first}&to={last}"


def make(*arguments: object) -> int:
    """Runs bench_centre_day, and returns the number of fixes or messages that it made."""
    return int(subprocess.check_output([str(word) for word in (CENTRE, *arguments)]))


def compare_histories(card: Scorecard, short: Server, long: Server, day: int, size: argparse.Namespace) -> None:
    def restart(server: Server, _turn: int) -> float:
        server.stop()
        return server.start()

    def unit_day(server: Server, turn: int) -> float:
        return server.timed_get(f"/layers/positions.geojson?code={unit_code(turn * 37 % size.units)}&{period(day, DAY)}")

    def box_hour(server: Server, turn: int) -> float:
        return server.timed_get(f"/layers/positions.geojson?bbox=51.2,35.54,51.3,35.62&{period(day + turn % 24 * HOUR, HOUR)}")

    def report(name: str) -> Callable[[Server, int], float]:
        return lambda server, _turn: server.timed_get(f"/api/v1/reports/{name}?{period(day, DAY)}")

    measures = [("a unit's day", unit_day, 100), ("a box for an hour", box_hour, 48), ("a day's summary", report("summary"), 5),
                ("a day's responses", report("responses"), 15), ("start-up", restart, 9)]
    for name, measure, turns in measures:
        runs = [(measure(short, turn), measure(long, turn)) for turn in range(turns)]
        after_few, after_many = (statistics.median(column) * 1000 for column in zip(*runs))
        card.at_most(f"{name}, {size.days} days / {SHORT_HISTORY_DAYS}", after_many / after_few, 1.2,
                     f"{after_many:.1f} against {after_few:.1f} ms")


class Dispatcher:
    """Opens an incident with one unit, closes it, and waits a moment, again and again."""

    def __init__(self, server: Server) -> None:
        self.server = server
        self.refused = 0
        self.opened = 0

    def open_incident(self) -> tuple[int | None, float]:
        self.opened += 1
        call = {"scenario": "vehicle", "lat": 35.56 + self.opened % 97 / 2000, "lon": 51.16 + self.opened % 89 / 1000,
                "units": [unit_code(self.opened % 10)], "request_id": uuid.uuid4().hex}
        status, reply, seconds = self.server.request("POST", "/api/v1/incidents", call)
        if status != 201:
            self.refused += 1
            print(f"      refused with {status}: {reply.decode()}")
            return None, seconds
        return json.loads(reply)["id"], seconds

    def close_incident(self, number: int | None) -> None:
        if number is not None:
            self.server.post(f"/api/v1/incidents/{number}/close", {"reason": "benchmark"})

    def times_during(self, work: Callable[[], object]) -> list[float]:
        """Returns the milliseconds that each opening took."""
        times: list[float] = []
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            job = pool.submit(work)
            while not job.done() or len(times) < 2:
                number, seconds = self.open_incident()
                times.append(seconds * 1000)
                self.close_incident(number)
                time.sleep(0.01)
            job.result()
        return times


@contextlib.contextmanager
def ordinary_work(server: Server, units: int, since: int) -> Iterator[None]:
    server.open_maps(MAPS)
    with running(CENTRE, "live", server.broker, units, since, since + DAY):
        yield


def download_slowly(server: Server, day: int, seconds: float) -> int:
    """Returns the largest size that the write-ahead log had meanwhile."""
    log_sizes = []
    with server.connect() as client:
        client.request("GET", f"/layers/positions.geojson?{period(day, DAY)}")
        reply = client.getresponse()
        for _ in range(int(seconds * 10)):
            if reply.status != 200 or not reply.read(DOWNLOAD_BYTES_A_SECOND // 10):
                raise RuntimeError("the download ended early")
            log_sizes.append((server.folder / "didban.sqlite-wal").stat().st_size)
            time.sleep(0.1)
    return max(log_sizes)


def wait_for_retention(server: Server) -> None:
    while "retention removed" not in (log := server.log.read_text()):
        if "retention:" in log:
            raise RuntimeError(log)
        time.sleep(0.1)


def measure_dispatch(card: Scorecard, server: Server, end: int, day: int, size: argparse.Namespace) -> None:
    dispatcher = Dispatcher(server)
    now = int(time.time())
    server.process.send_signal(signal.SIGSTOP)
    try:
        waiting = make("backlog", server.broker, size.units, end, now)
    finally:
        server.process.send_signal(signal.SIGCONT)
    hydrants = write_hydrants(server.folder / "hydrants.csv", size.rows)
    changed = server.folder / "changed.csv"
    changed.write_text(hydrants.read_text().replace("شیر", "هیدرانت"))

    def command(*words: object) -> Callable[[], float]:
        return functools.partial(timed, DIDBAN, *words, "--data", server.folder)

    jobs: dict[str, Callable[[], object]] = {
        "a drain": lambda: wait_for_metric(server.port, "didban_messages_total", waiting),
        "nothing": lambda: time.sleep(size.seconds / 4),
        "a dry run": command("import", "hydrants", hydrants, "--dry-run"),
        "an import": command("import", "hydrants", hydrants),
        "a re-import": command("import", "hydrants", changed),
        "a backup": command("backup", server.folder.parent / "backup.sqlite"),
        "a slow download": lambda: download_slowly(server, day, size.seconds / 3)}
    times, lengths = {}, {}

    def run(name: str, job: Callable[[], object]) -> None:
        begun = time.perf_counter()
        times[name] = dispatcher.times_during(job)
        lengths[name] = time.perf_counter() - begun

    with ordinary_work(server, size.units, now):
        for name, job in jobs.items():
            run(name, job)
        measure_statuses(card, dispatcher)
        # The dispatcher writes far more than all the units together, so the log is measured without it.
        card.at_most("write-ahead log in a slow download, MB", download_slowly(server, day, size.seconds) / 1e6, 64,
                     f"over {size.seconds} s")
    server.stop()
    (server.folder / "didban.toml").write_text(f"[retention]\ndays = {size.days - 2}\n")
    server.start()
    with ordinary_work(server, size.units, int(time.time())):
        run("retention", lambda: wait_for_retention(server))

    idle = statistics.median(times["nothing"])
    print(f"      opening an incident takes {idle:.1f} ms when idle; the drain had {waiting:,} messages")
    for name, taken in times.items():
        p99 = statistics.quantiles(taken, n=100, method="inclusive")[98]
        card.at_most(f"p99 during {name} / idle median", p99 / idle, 10,
                     f"{p99:.1f} ms; slowest of {len(taken)} {max(taken):.1f} ms; lasted {lengths[name]:.1f} s")
    card.at_most("incidents refused", dispatcher.refused, 0, f"of {dispatcher.opened:,}")


def measure_statuses(card: Scorecard, dispatcher: Dispatcher) -> None:
    dispatcher.close_incident(dispatcher.open_incident()[0])
    path = f"/api/v1/units/{unit_code(dispatcher.opened % 10)}/status"
    times = [dispatcher.server.call("POST", path, ("available", "at_base")[turn % 2])[1] * 1000 for turn in range(2000)]
    first, last = statistics.median(times[:200]), statistics.median(times[-200:])
    card.at_most("2,000 statuses, last tenth / first", last / first, 1.5, f"{last:.2f} against {first:.2f} ms")


def measure_station_edit(card: Scorecard, folder: pathlib.Path) -> None:
    units = 10_000
    now = int(time.time())
    make("history", folder / "didban.sqlite", units, now - 300, now - 120)
    with Server(folder) as server:
        # The first minute starts a round of sealing. The second leaves every unit with fixes to seal.
        sent = 0
        for start in now - 120, now - 60:
            sent += make("backlog", server.broker, units, start, start + 60)
            wait_for_metric(server.port, "didban_messages_total", sent)
            time.sleep(3)
        before = server.written_bytes()
        server.call("PATCH", "/api/v1/stations/کش-001001", {"phone": "02155550000"})
        time.sleep(3)
        card.at_most("editing a station's phone, MB written", (server.written_bytes() - before) / 1e6, 2, f"{units:,} units")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=1500)
    parser.add_argument("--days", type=int, default=30, help="the length of the longer history, at least 4")
    parser.add_argument("--rows", type=int, default=100_000, help="the size of the imports")
    parser.add_argument("--seconds", type=int, default=60, help="the length of the slow download")
    size = parser.parse_args()
    card = Scorecard()
    end = (int(time.time()) - BACKLOG) // HOUR * HOUR
    day = end // DAY * DAY - DAY
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        short, long, large = (pathlib.Path(name) / part for part in ("short", "long", "large"))
        with concurrent.futures.ThreadPoolExecutor() as pool:
            made = [pool.submit(make, "history", folder / "didban.sqlite", size.units, end - days * DAY, end)
                    for folder, days in ((short, SHORT_HISTORY_DAYS), (long, size.days))]
        fixes = [job.result() for job in made][-1]
        print(f"      {fixes:,} fixes take {(long / 'didban.sqlite').stat().st_size / fixes:.1f} bytes each, "
              "with their statuses, events and incidents", flush=True)
        with Server(long) as server:
            with Server(short) as other:
                compare_histories(card, other, server, day, size)
            measure_dispatch(card, server, end, day, size)
        card.at_most("the server's peak memory, MB", server.peak_mb, 200, "")
        measure_station_edit(card, large)
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
