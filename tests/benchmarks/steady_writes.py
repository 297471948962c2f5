"""The bytes that reach the disk while 2,000 units report every five seconds.

See docs/developer/benchmarks.md.
"""
import pathlib
import sys
import tempfile

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, wait_for_metric

UNITS = 2000
# Such a fleet is sealed every five minutes, so this holds two whole rounds.
SECONDS = 630


def written_bytes(process: int) -> int:
    return int(pathlib.Path(f"/proc/{process}/io").read_text().split("\nwrite_bytes:")[1].split()[0])


def main() -> int:
    card = Scorecard()
    web, mqtt = free_port(), f"127.0.0.1:{free_port()}"
    fixes = UNITS * SECONDS // 5
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, \
            running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{web}", "--mqtt-listen", mqtt) as server:
        wait_for_metric(web, "didban_healthy", 1)
        before = written_bytes(server.pid)
        with running(DIDBAN, "simulate", "--broker", mqtt, "--units", UNITS, "--duration", SECONDS) as simulator:
            simulator.wait()
        wait_for_metric(web, "didban_fixes_stored_total", fixes)
        card.at_most("bytes written a fix", (written_bytes(server.pid) - before) / fixes, 1500, f"{fixes:,} fixes")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
