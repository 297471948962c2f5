"""`didban import` against ogr2ogr, both into a SpatiaLite file with its spatial index."""
import pathlib
import random
import statistics
import sys
import tempfile

from measuring import BUILD, DIDBAN, Scorecard, timed

ROUNDS = 3


def write_hydrants(path: pathlib.Path, count: int) -> pathlib.Path:
    chance = random.Random(1403)
    with path.open("w") as file:
        file.write("code,name,lat,lon,state,flow_lpm,plate\n")
        for number in range(count):
            file.write(f"کش-{number // 50_000 + 1:03}#1{number % 50_000 + 1:05},شیر {number},{35.5 + chance.random() / 3:.7f},"
                       f"{51.1 + chance.random() / 2:.7f},in_service,{chance.randrange(500, 4000)},P{number}\n")
    return path


def main() -> int:
    card = Scorecard()
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = pathlib.Path(name)
        small, large = write_hydrants(folder / "small.csv", 100_000), write_hydrants(folder / "large.csv", 1_000_000)
        runs = [(timed("ogr2ogr", "-f", "SQLite", "-dsco", "SPATIALITE=YES", "-dsco", "INIT_WITH_EPSG=NO", "-a_srs", "EPSG:4326",
                       "-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat", folder / f"{turn}.sqlite", small),
                 timed(DIDBAN, "import", "hydrants", small, "--data", folder / f"small-{turn}"),
                 timed(DIDBAN, "import", "hydrants", large, "--data", folder / f"large-{turn}")) for turn in range(ROUNDS)]
    theirs, ours, tenfold = (statistics.median(column) for column in zip(*runs))
    card.at_most("100,000 hydrants, time / ogr2ogr's", ours / theirs, 1, f"{ours:.2f} against {theirs:.2f} s")
    card.at_most("a million hydrants, time / 100,000's", tenfold / ours, 12, f"{tenfold:.1f} s")
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
