"""Ingest into PostGIS against batched INSERTs of a point a fix, two nodes against one, and what 100,000 units cost.

See docs/developer/benchmarks.md.
"""
import importlib
import statistics
import sys
from collections.abc import Callable

from delayed_link import delayed_link
from main_job import MILLION, ROUNDS, probe
from measuring import BUILD, Scorecard

sys.path.append(str(BUILD.parent / "tests" / "end_to_end"))
postgres = importlib.import_module("postgres")

UNITS = 10_000
HISTORY_BYTES = "SELECT sum(pg_total_relation_size(relid)) FROM pg_partition_tree('tracks_here')"


def measure_nodes(port: int, new_database: Callable[[], str], card: Scorecard) -> None:
    # Sealing starts at a million fixes, so this many hold one whole round of it.
    fixes = 1_100_000

    def rate(nodes: int, batch: int) -> float:
        result = probe("nodes", new_database().replace(f":{port}/", f":{delayed}/"), fixes, nodes, batch)
        assert result["trusted"] == fixes, result
        return (fixes - UNITS) / result["seconds"]

    with delayed_link(port, 0.002) as delayed:
        for batch in 250, 1000:
            runs = [(rate(1, batch), rate(2, batch)) for _ in range(ROUNDS)]
            one, two = (statistics.median(column) for column in zip(*runs))
            card.at_least(f"two nodes / one, with 2 ms of delay and {batch} fixes a commit", two / one, 1.6,
                          f"{two:,.0f} against {one:,.0f} fixes/s")


def main() -> int:
    card = Scorecard()
    # /tmp may be memory, where a sync costs nothing.
    with postgres.Postgres(folder="/var/tmp") as server:
        runs = [(probe("points", server.new_database(), MILLION)["seconds"],
                 probe("ingest", server.new_database(), MILLION)["seconds"])
                for _ in range(ROUNDS)]
        theirs, ours = (statistics.median(column) for column in zip(*runs))
        card.at_least("decode to commit / INSERTs of points", theirs / ours, 5,
                      f"{MILLION / ours:,.0f} against {MILLION / theirs:,.0f} fixes/s")

        measure_nodes(server.port, server.new_database, card)

        for units, fixes in (10_000, 5 * MILLION), (100_000, 10 * MILLION):
            url = server.new_database()
            before = server.sql("SELECT pg_current_wal_lsn()")
            result = probe("ingest", url, fixes, "sealed", units)
            assert result["trusted"] == fixes, result
            log = int(server.sql(f"SELECT pg_current_wal_lsn() - '{before}'"))
            print(f"      {units:,} units: {fixes / result['seconds']:,.0f} fixes/s, "
                  f"{int(server.sql(HISTORY_BYTES, url)) / fixes:.0f} bytes "
                  f"of history and {log / fixes:.0f} of write-ahead log a fix, {result['peak_mb']:.0f} MB in the node",
                  flush=True)
    return card.exit_code()


if __name__ == "__main__":
    sys.exit(main())
