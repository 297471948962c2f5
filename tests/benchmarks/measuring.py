"""What the benchmarks share. Each prints its figures beside their targets, and exits 1 on a miss."""
import pathlib
import subprocess
import time

BUILD = pathlib.Path(__file__).resolve().parents[2] / "build"
DIDBAN = BUILD / "didban"


def timed(*command: object) -> float:
    """Runs a command, discarding its output, and returns the seconds that it took."""
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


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
