"""A PostgreSQL store behind a real PgBouncer."""
import subprocess

import pytest

from harness import ago, wait_for
from postgres import pgbouncer, program


@pytest.mark.parametrize("round_robin", [0, 1])
def test_shared_sessions_are_refused_before_anything_is_written(didban, postgres, round_robin):
    url = postgres.new_database()
    name = url.rpartition("/")[2]
    pools = {mode: f"dbname={name} pool_mode={mode}" for mode in ("transaction", "statement")}
    with pgbouncer(postgres, pools, f"server_round_robin = {round_robin}") as pooler:
        for mode in pools:
            # The first client meets an empty pool. The next ones meet two idle sessions, and then three.
            for clients in 0, 2, 3:
                command = [program("psql"), "-Xq", f"{pooler}/{mode}", "-c", "SELECT pg_sleep(0.1)"]
                for client in [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(clients)]:
                    assert client.wait() == 0
                refusal = didban.run("asset", "add", "units", "M-6073", "--store", f"{pooler}/{mode}", expect=1).stderr
                assert "pool_mode = session" in refusal
    assert postgres.sql("SELECT to_regclass('meta') IS NULL", url) == "t"


def test_session_mode_works_for_a_node_its_standby_and_a_backup(nodes, postgres, broker, tmp_path):
    name = postgres.new_database().rpartition("/")[2]
    pools = {"large": f"dbname={name} pool_size=60", "full": f"dbname={name} pool_size=1"}
    with pgbouncer(postgres, pools, "pool_mode = session") as pooler:
        node = nodes(f"{pooler}/large")
        first, standby = node.serve(broker=broker), nodes(f"{pooler}/large").serve(broker=broker)
        first.publish("avl/M-6073/position", {"time": ago(9), "lat": 35.7, "lon": 51.4})
        assert standby.call("/healthz") == {"status": "standby"}
        first.process.kill()
        wait_for(lambda: standby.metric("didban_standby") == 0)
        standby.publish("avl/M-6073/position", {"time": ago(1), "lat": 35.7, "lon": 51.4})
        assert "2 fixes" in node.run("backup", tmp_path).stdout
        assert len(nodes(f"{pooler}/full").export("positions")) == 2
        standby.stop()
