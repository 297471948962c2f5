"""Shards that die or hang, and rebindings that are cut off. Run with -s to see the times."""
import json
import signal
import subprocess
import time

import pytest

import released
from harness import PROGRAM, ROOT, WAITING, ago, properties, publish, wait_for
from load import START, Trackers, wait_for_commits
from postgres import Obstacle, Postgres, program

EAST, WEST, HOME = "S-6073", "M-6073", "H-6073"
FLEET = [f"{region}-6{number}3" for region in "SMH" for number in range(10, 20)]


@pytest.fixture(scope="module")
def second_server():
    with Postgres() as server:
        yield server


@pytest.fixture
def mortal(second_server):
    """A PostgreSQL server that a test may kill."""
    yield second_server
    if second_server.process.poll() is not None:
        second_server.start()


def sharded_store(nodes, primary, east_server, west_server):
    admin, east, west = nodes(primary.new_database()), east_server.new_database(), west_server.new_database()
    admin.run("shard", "add", "east", east, "--regions", "S")
    admin.run("shard", "add", "west", west, "--regions", "M")
    admin.import_csv("units", f"code\n{EAST}\n{WEST}\n{HOME}\n")
    return admin, east, west


def drive(seconds, lat=35.7):
    return [{"time": START + second, "lat": lat + second / 100_000, "lon": 51.4, "speed": 4} for second in seconds]


def wait_until_moved(admin):
    wait_for(lambda: admin.is_sealed() and admin.sql(WAITING) == "0", 60)


def shard_events(server):
    return [(event["kind"], event["subject"], bool(event["acknowledged"]))
            for event in properties(server.layer("events")) if event["kind"].startswith("shard")]


def shard_states(admin):
    return {shard["name"]: shard["state"] for shard in released.json_lines(admin, "shard", "list")}


def owners(server):
    """The unit of each fix of the device, in order of time."""
    fixes = properties(server.layer("positions", quality="all", code=[EAST, WEST, HOME]))
    return [fix["code"] for fix in sorted(fixes, key=lambda fix: fix["time"])]


def expect_no_loss(trackers, server, admin, others):
    """`others` is the number of fixes that did not come from the load. The segments are counted on the shards themselves."""
    trackers.stopping = True
    trackers.join(60)
    wait_for(lambda: len(server.layer("positions", quality="all", code=FLEET)) >= len(trackers.acknowledged) or time.sleep(0.3))
    numbers = [round(fix["altitude"] * 100) for fix in properties(server.layer("positions", quality="all", code=FLEET))]
    assert sorted(numbers) == sorted(trackers.acknowledged) and len(numbers) > 1000
    wait_until_moved(admin)
    assert int(admin.sql("SELECT sum(fixes) FROM tracks")) == len(numbers) + others
    assert "sound" in admin.run("check").stdout
    print(f"{len(numbers)} acknowledged fixes were each stored once")


@pytest.fixture
def load(broker):
    trackers = Trackers(broker.port, names=FLEET, window=1, wait=True)
    yield trackers
    trackers.stopping = True


def test_work_goes_on_while_a_shard_is_dead_or_hangs(nodes, postgres, mortal, broker, load):
    admin, _, _ = sharded_store(nodes, postgres, mortal, postgres)
    server = nodes(admin.url).serve(broker=broker)
    admin.run("device", "bind", "phone", EAST)
    server.publish("avl/phone/position", drive(range(0, 600, 10)))
    server.publish("avl/S-6083/position", drive([0]), {"time": ago(-86_400), "lat": 35.7, "lon": 51.4})
    wait_until_moved(admin)
    load.start()
    wait_for_commits(server)

    mortal.kill()
    start = time.monotonic()
    wait_for(lambda: shard_events(server) == [("shard_down", "east", False)])
    print(f"the alert came {time.monotonic() - start:.1f} s after the shard was killed")
    server.restart(signal.SIGKILL)
    wait_for_commits(server, 100)
    assert shard_states(admin) == {"east": "down", "west": "up"}
    wait_for(lambda: server.metric("didban_shards_failing") == 1)

    # A jump is still doubted. A repeat and a late fix are taken, though their neighbours are on the shard.
    publish(broker.port, "avl/phone/position", *drive([600], lat=36.7), *drive([100]), *drive([205], lat=36.7))
    wait_for(lambda: admin.sql(f"SELECT count(*) FROM tracks_to_review JOIN units ON id = unit WHERE code = '{EAST}' "
                               f"AND from_ms <= {START + 100}000") == "1")
    assert server.layer("units", code=EAST)[0]["geometry"]["coordinates"] == [51.4, 35.7059]
    since = ago(0)
    publish(broker.port, "avl/phone/position", {"time": ago(-2), "lat": 35.71, "lon": 51.4, "alarm": "sos"})
    publish(broker.port, "avl/phone/status", "10-10")
    wait_for(lambda: properties(server.layer("units", code=EAST))[0]["status"] == "available")
    assert server.layer("units", code=EAST)[0]["geometry"]["coordinates"] == [51.4, 35.71]
    assert "sos" in [event["subject"] for event in properties(server.layer("events", code=EAST))]
    server.call("/api/v1/incidents", {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4, "units": [EAST]}, expect=201)

    # A query fails if, and only if, the shard may hold a part of its answer.
    for query in {}, {"code": EAST}, {"bbox": "51,35,52,36"}, {"code": "S-6083", "from": since}:
        for layer in "positions", "tracks":
            error = server.call(f"/layers/{layer}.geojson", expect=503, **query)
            assert error["reason"] == "shard_down" and "east" in error["error"] and "east" in error["error_fa"]
    assert server.layer("positions", code=["M-6103", "H-6103"])
    assert len(server.layer("positions", code=EAST, **{"from": since})) == 1
    checked = admin.run("check", expect=1)
    assert checked.stderr.count("the shard east") == 1 and "the check is incomplete" in checked.stdout
    assert "the shard east" in admin.run("device", "bind", "phone", WEST, "--from", "2020-01-01", expect=1).stderr
    admin.run("device", "bind", "phone", WEST, "--from", ago(-60))
    assert int(admin.sql(WAITING)) > 0

    mortal.start()
    wait_for(lambda: shard_events(server) == [("shard_down", "east", True), ("shard_up", "east", False)])
    wait_for(lambda: admin.sql("SELECT count(*) FROM tracks_to_review") == "0")
    grades = [fix["quality"] for fix in properties(server.layer("positions", code=EAST, quality="all"))]
    assert grades == ["good"] * 21 + ["suspect"] + ["good"] * 39 + ["suspect", "good"]

    with mortal.frozen():
        # Each of these late fixes would ask the shard.
        start = time.monotonic()
        publish(broker.port, "avl/phone/position", *drive(range(301, 310)))
        publish(broker.port, f"avl/{EAST}/status", "10-7")
        wait_for(lambda: properties(server.layer("units", code=EAST))[0]["status"] == "out_of_service")
        wait_for_commits(server, 100)
        print(f"ingest went on {time.monotonic() - start:.1f} s after the shard hung")
        assert server.call("/layers/positions.geojson", expect=503, code=EAST)["reason"] == "shard_down"
        wait_for(lambda: len(shard_events(server)) == 3)
        print(f"the alert came {time.monotonic() - start:.1f} s after the shard hung")
    wait_for(lambda: len(shard_events(server)) == 4)
    expect_no_loss(load, server, admin, others=len(grades) + 9 + 2)


def test_a_rebinding_outlives_a_failure_of_each_commit(nodes, postgres):
    admin, east, west = sharded_store(nodes, postgres, postgres, postgres)
    server = admin.serve()
    admin.run("device", "bind", "phone", EAST)
    # These fixes lie on two days.
    server.publish("avl/phone/position", drive(range(0, 60_000, 200)))
    wait_for(lambda: postgres.sql("SELECT sum(fixes) FROM tracks_here", east) == "300")
    at_east, at_west = (Obstacle(postgres, url, "INSERT OR DELETE ON tracks_here") for url in (east, west))
    at_primary = Obstacle(postgres, admin.url, "INSERT ON bindings")

    def rebind(unit, start=0, expect=201):
        server.call("/api/v1/bindings", {"device": "phone", "unit": unit, "from": ago(time.time() - START - start + 1)},
                    expect=expect)

    with at_primary.set("fail"):
        rebind(WEST, expect=503)
        assert owners(server) == [EAST] * 300
    for obstacle, unit in (at_east, WEST), (at_east, EAST), (at_west, WEST), (at_west, HOME):
        wait_until_moved(admin)
        with obstacle.set("fail"):
            rebind(unit)
            obstacle.wait_for_hit()
            assert owners(server) == [unit] * 300

    # Further rebindings come while the first one has reached only one of its two shards.
    rebind(EAST)
    wait_until_moved(admin)
    with at_east.set("fail"):
        rebind(WEST)
        wait_for(lambda: postgres.sql("SELECT sum(fixes) FROM tracks_here", west) == "300")
        rebind(EAST, 20_000)
        rebind(HOME, 40_000)
        assert owners(server) == [WEST] * 100 + [EAST] * 100 + [HOME] * 100
        wait_for(lambda: shard_states(admin) == {"east": "failing", "west": "up"})
    wait_until_moved(admin)
    assert admin.sql("SELECT code, sum(fixes) FROM tracks GROUP BY 1 ORDER BY 1").split() == [
        f"{unit}|100" for unit in (HOME, WEST, EAST)]


def test_a_rebinding_under_load_outlives_a_shard_a_node_and_the_primary(nodes, postgres, mortal, broker, load):
    with Postgres() as primary:
        admin, east, _ = sharded_store(nodes, primary, mortal, postgres)
        server = nodes(admin.url).serve(broker=broker)
        admin.run("device", "bind", "phone", EAST)
        server.publish("avl/phone/position", drive(range(0, 3000, 10)))
        wait_until_moved(admin)
        at_shard = Obstacle(mortal, east, "DELETE ON tracks_here", f"WHEN (old.code = '{EAST}')")
        at_primary = Obstacle(primary, admin.url, "DELETE ON waiting_fixes", "WHEN (old.waits_for_readers)")
        load.start()

        def rebind(unit):
            wait_for(lambda: admin.sql(WAITING + " WHERE waits_for_readers") == "0")
            wait_for_commits(server, 200)
            admin.run("device", "bind", "phone", unit, "--from", "2020-01-01")

        # The shard dies within its commit.
        with at_shard.set("stall"):
            rebind(WEST)
            at_shard.wait_for_hit()
            mortal.kill()
            wait_for_commits(server, 100)
            assert len(server.layer("positions", code=WEST)) == 300
            mortal.start()
        wait_for(lambda: server.request("/layers/positions.geojson", code=EAST)[0] == 200)
        assert owners(server) == [WEST] * 300

        # The primary dies after a shard's commit, and within its own.
        with at_primary.set("stall"):
            rebind(EAST)
            at_primary.wait_for_hit()
            primary.kill()
            primary.start()
        wait_for(server.is_healthy)
        assert owners(server) == [EAST] * 300

        # The node dies, and the shard's commit goes through only after another node has taken over.
        wait_for(lambda: admin.sql(WAITING + " WHERE waits_for_readers") == "0")
        with at_shard.set("stall"):
            rebind(HOME)
            at_shard.wait_for_hit()
            server.stop(signal.SIGKILL)
            admin.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'didban'")
            server = nodes(admin.url).serve(broker=broker)
            wait_for(lambda: mortal.sql("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted") == "1")
        assert owners(server) == [HOME] * 300
        expect_no_loss(load, server, admin, others=300)
        server.stop()


def test_adding_a_shard_may_be_cut_off_and_repeated(nodes, postgres):
    admin, east = nodes(postgres.new_database()), postgres.new_database()
    admin.import_csv("positions", "code,time,lat,lon\n" + "".join(f"{EAST},{START + n},35.7,51.4\n" for n in range(600)))
    add = ["shard", "add", "east", east, "--regions", "S"]
    with Obstacle(postgres, admin.url, "INSERT ON shards").set("fail"):
        admin.run(*add, expect=1)
    with subprocess.Popen([program("psql"), "-XAtq", admin.url], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as gis:
        print("BEGIN; SELECT count(*) FROM track_lines;", file=gis.stdin, flush=True)
        gis.stdout.readline()
        assert "a long query is reading the history" in admin.run(*add, expect=1).stderr
    assert shard_states(admin) == {}
    at_shard = Obstacle(postgres, east, "INSERT ON tracks_here")
    with at_shard.set("fail"):
        assert "still waits on the primary" in admin.run(*add, expect=1).stderr
    with at_shard.set("stall"), subprocess.Popen([PROGRAM, *add, "--data", admin.data, *admin.store_flag]) as command:
        at_shard.wait_for_hit()
        command.kill()
    assert len(admin.export("positions")) == 600
    admin.run(*add)
    assert (admin.sql(WAITING), postgres.sql("SELECT sum(fixes) FROM tracks_2025_06", east)) == ("0", "600")
    assert "there is a shard east already" in admin.run(*add[:-1], "S,M", expect=1).stderr
    postgres.sql("DROP TABLE tracks_here CASCADE", east)
    assert shard_states(admin) == {"east": "failing"} and "has no history" in admin.run("shard", "list").stdout


def test_a_released_store_with_a_shard_is_upgraded_repacked_and_expired(nodes, postgres, mortal):
    admin, east = nodes(postgres.new_database()), mortal.new_database()
    logins = released.unpack(admin)
    # These two statements are the release's `shard add`.
    mortal.sql((ROOT / "schemas" / "postgres" / "history.sql").read_text(), east)
    login = json.dumps({"host": "127.0.0.1", "port": mortal.port, "user": "didban", "dbname": east.split("/")[-1]})
    admin.sql(f"SELECT add_shard('east', '{login}', '{{کش}}')")
    old_rows = "SELECT count(*) FROM tracks_here WHERE get_byte(packed, 0) < 128"
    assert int(mortal.sql(old_rows, east)) > 0

    mortal.kill()
    server = released.serve(admin, logins)
    wait_for(admin.is_sealed)
    mortal.start()
    wait_for(lambda: admin.sql(WAITING) == "0" and admin.sql("SELECT problem FROM shards") == "")
    # Repacking would otherwise try again only after a minute.
    server.restart()
    wait_for(lambda: mortal.sql(old_rows, east) == "0" and admin.sql(WAITING) == "0")
    recorded = released.recorded_answers(admin)["http"]["layer positions"]
    assert [(fix["geometry"], fix["properties"]["time"]) for fix in server.layer("positions", quality="all")] == [
        (fix["geometry"], fix["properties"]["time"]) for fix in recorded]

    on_shard = int(mortal.sql("SELECT sum(fixes) FROM tracks_here", east))
    admin.write_settings((admin.data / "didban.toml").read_text() + "[retention]\ndays = 30\n")
    server.restart()
    wait_for(lambda: "retention removed" in server.log())
    wait_until_moved(admin)
    kept = len(server.layer("positions", quality="all", code=released.ENGINE))
    assert int(mortal.sql(f"SELECT coalesce(sum(fixes), 0) FROM tracks_here WHERE code = '{released.ENGINE}'", east)) == kept
    assert int(mortal.sql("SELECT coalesce(sum(fixes), 0) FROM tracks_here", east)) < on_shard
