"""What the benchmarks share. Each prints its figures beside their targets, and exits 1 on a miss."""
import contextlib
import http.client
import pathlib
import socket
import subprocess
import time
from collections.abc import Iterator

BUILD = pathlib.Path(__file__).resolve().parents[2] / "build"
DIDBAN = BUILD / "didban"


def timed(*command: object) -> float:
    """Runs a command, discarding its output, and returns the seconds that it took."""
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


@contextlib.contextmanager
def running(*command: object) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen([str(word) for word in command], stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()


def wait_for_metric(port: int, name: str, least: int) -> None:
    deadline = time.monotonic() + 600
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError), contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
            client.request("GET", "/metrics")
            lines = client.getresponse().read().decode().splitlines()
            if any(line.startswith(name + " ") and int(line.split()[1]) >= least for line in lines):
                return
        time.sleep(0.05)
    raise TimeoutError(f"{name} did not reach {least}")


class Scorecard:
    def __init__(self) -> None:
        self.missed = 0

    def at_least(self, name: str, figure: float, target: float, detail: str) -> None:
        self._print(name, figure, f">= {target}", figure >= target, detail)

    def at_most(self, name: str, figure: float, target: float, detail: str) -> None:
        self._print(name, figure, f"<= {target}", figure <= target, detail)

    def exit_code(self) -> int:
        return 1 if self.missed else 0

    def _print(self, name: str, figure: float, target: str, met: bool, detail: str) -> None:
        self.missed += not met
        print(f"{'met ' if met else 'MISS'}  {name:<44} {figure:7.2f} {target:<7} {detail}", flush=True)
