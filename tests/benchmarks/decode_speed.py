"""`didban decode` against gpsdecode, on made-up NMEA and AIS logs."""
import datetime
import functools
import operator
import pathlib
import random
import resource
import subprocess
import sys
import tempfile
import time

from measuring import DIDBAN, Scorecard

EPOCHS = 50_000
VESSEL_REPORTS = 300_000
ROUNDS = 5


def sentence(start: str, body: str) -> str:
    return f"{start}{body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def nmea_log(chance: random.Random) -> str:
    """RMC, VTG and GGA each second, with the satellites' sentences every fifth."""
    bodies = []
    for second in range(EPOCHS):
        moment = datetime.datetime(2026, 1, 5, 18) + datetime.timedelta(seconds=second)
        place = f"35{40 + second / 10_000:07.4f},N,051{20 + second / 5_000:07.4f},E"
        knots, course = chance.uniform(0, 50), chance.uniform(0, 359)
        bodies += [f"GPRMC,{moment:%H%M%S}.00,A,{place},{knots:.1f},{course:.1f},{moment:%d%m%y},,,A",
                   f"GPVTG,{course:.1f},T,,M,{knots:.1f},N,{knots * 1.852:.1f},K,A",
                   f"GPGGA,{moment:%H%M%S}.00,{place},1,04,1.1,1190.5,M,-5.0,M,,"]
        if second % 5 == 0:
            bodies += ["GPGSA,A,3,02,05,12,25,,,,,,,,,2.0,1.1,1.7",
                       "GPGSV,1,1,04,02,40,083,46,05,17,308,41,12,67,344,39,25,22,228,45"]
    return "".join(sentence("$", body) for body in bodies)


def armoured(*fields: tuple[int, int]) -> str:
    """Six-bit letters from pairs of width and value."""
    bits = "".join(f"{value & (1 << width) - 1:0{width}b}" for width, value in fields)
    values = (int(bits[start:start + 6].ljust(6, "0"), 2) for start in range(0, len(bits), 6))
    return "".join(chr(value + (48 if value < 40 else 56)) for value in values)


def ais_log(chance: random.Random) -> str:
    """Class A and class B positions, with a name in two fragments after every twentieth."""
    bodies = []
    for number in range(VESSEL_REPORTS):
        mmsi = (30, 422_000_000 + number % 500)
        head = [(6, 18), (2, 0), mmsi, (8, 0)] if number % 4 == 0 else [(6, 1), (2, 0), mmsi, (12, 0)]
        fields = [*head, (10, chance.randrange(300)), (1, 0), (28, chance.randrange(30_000_000, 34_000_000)),
                  (27, chance.randrange(15_000_000, 17_000_000)), (12, chance.randrange(3600)), (9, 511),
                  (6, number % 60)]
        bodies.append(f"AIVDM,1,1,,A,{armoured(*fields, (168 - sum(width for width, _ in fields), 0))},0")
        if number % 20 == 0:
            name = [(6, ord(letter)) for letter in f"MADE UP {number % 500}".ljust(20, "@")]
            letters = armoured((6, 5), (2, 0), mmsi, (74, 0), *name, (8, 70), (184, 0))
            bodies += [f"AIVDM,2,1,3,B,{letters[:60]},0", f"AIVDM,2,2,3,B,{letters[60:]},2"]
    return "".join(sentence("!", body) for body in bodies)


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], log: pathlib.Path) -> tuple[float, float]:
    """The seconds that pass, and those of processor time."""
    with log.open("rb") as source:
        wall, cpu = time.perf_counter(), cpu_of_children()
        subprocess.run(command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT, check=True)
        return time.perf_counter() - wall, cpu_of_children() - cpu


def compare(name: str, log: pathlib.Path, fixes: int, card: Scorecard) -> None:
    commands = [[str(DIDBAN), "decode"], ["gpsdecode"]]
    for command in commands:
        # A program that refused the input would be quick too.
        output = subprocess.run(command, input=log.read_bytes(), capture_output=True, check=True).stdout
        if output.count(b'"lat"') < fixes * 0.99:
            sys.exit(f"{command[0]} did not decode the {name} log")
    rounds = [[measure(command, log) for command in commands] for _ in range(ROUNDS)]
    for clock, label in enumerate(["elapsed", "processor time"]):
        ours, theirs = (min(times[clock] for times in program) for program in zip(*rounds))
        card.at_least(f"{name} / gpsdecode, {label}", theirs / ours, 2,
                      f"{ours:.2f} against {theirs:.2f} s for {fixes:,} fixes")


def main() -> int:
    card = Scorecard()
    chance = random.Random(1403)
    with tempfile.TemporaryDirectory() as folder:
        log = pathlib.Path(folder) / "log"
        for name, make, fixes in [("NMEA", nmea_log, EPOCHS), ("AIS", ais_log, VESSEL_REPORTS)]:
            log.write_text(make(chance))
            compare(name, log, fixes, card)
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
