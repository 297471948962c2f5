"""Memory over twenty minutes of 10,000 units that report every five seconds, with maps and queries.

See docs/developer/benchmarks.md.
"""
import contextlib
import http.client
import pathlib
import statistics
import sys
import tempfile
import threading
import time

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, wait_for_metric

MINUTES, UNITS = 20, 10_000
PATHS = ["/layers/units.geojson", "/layers/positions.geojson?bbox=46.84,34.44,46.841,34.441", "/layers/coverage.geojson",
         "/api/v1/recommendation?scenario=vehicle&lat=34.45&lon=46.85"]


def fetch(port: int, path: str) -> None:
    """Reads a whole reply, and raises an error unless it is a success."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
        client.request("GET", path)
        reply = client.getresponse()
        if reply.status != 200:
            raise RuntimeError(f"{path} gave {reply.status}: {reply.read().decode()}")
        while reply.read(1 << 16):
            pass


def follow_stream(port: int) -> None:
    """Returns only if the stream fails or ends."""
    with contextlib.suppress(OSError, http.client.HTTPException):
        fetch(port, "/api/v1/stream")


def main() -> int:
    card = Scorecard()
    web, mqtt = free_port(), f"127.0.0.1:{free_port()}"
    samples: list[float] = []
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, \
            running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{web}", "--mqtt-listen", mqtt) as server:
        wait_for_metric(web, "didban_healthy", 1)
        maps = [threading.Thread(target=follow_stream, args=(web,), daemon=True) for _ in range(5)]
        for one in maps:
            one.start()
        with running(DIDBAN, "simulate", "--broker", mqtt, "--units", UNITS, "--duration", MINUTES * 60) as simulator:
            while simulator.poll() is None:
                fetch(web, PATHS[len(samples) % len(PATHS)])
                time.sleep(5)
                samples.append(int(pathlib.Path(f"/proc/{server.pid}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024)
        wait_for_metric(web, "didban_fixes_stored_total", UNITS * MINUTES * 12)
        card.at_most("streams that broke", sum(not one.is_alive() for one in maps), 0, f"of {len(maps)}")
    # The journal fills and empties every five minutes, so whole rounds are compared.
    quarters = [samples[len(samples) * part // 4:len(samples) * (part + 1) // 4] for part in range(4)]
    means = [statistics.mean(quarter) for quarter in quarters]
    card.at_most("memory, last five minutes / second five", means[3] / means[1], 1.1,
                 f"means {', '.join(f'{mean:.0f}' for mean in means)} MB; highest {max(samples):.0f} MB")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
