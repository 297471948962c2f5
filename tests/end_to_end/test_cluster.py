"""PostGIS, and several nodes on it. Run with -s to see the times to recover."""
import concurrent.futures
import json
import os
import pathlib
import signal
import subprocess
import threading
import time

import pytest

from harness import PROGRAM, UNSEALED, WAITING, Broker, ago, properties, publish, wait_for
from load import Trackers, wait_for_commits
from postgres import Obstacle, Postgres, program

FIRE, EMS = [f"کش-001*218{number:03}" for number in range(1, 51)], [f"M-6{number:02}3" for number in range(1, 51)]
LAYERS = "stations hydrants hospitals zones units positions tracks events maritime incidents coverage places closures".split()


def layers_of(didban, leave_out=("age_s", "eta_s", "eta_p90_s")):
    return {name: [(feature["geometry"], {key: value for key, value in feature["properties"].items() if key not in leave_out})
                   for feature in didban.export(name, "--quality", "all")] for name in LAYERS}


def local_ports(pid):
    sockets = {os.readlink(link) for link in pathlib.Path(f"/proc/{pid}/fd").iterdir()}
    rows = (line.split() for line in pathlib.Path("/proc/net/tcp").read_text().splitlines()[1:])
    return [int(row[1].split(":")[1], 16) for row in rows if f"socket:[{row[9]}]" in sockets]


def fill(didban):
    didban.import_csv("stations", "code,name,lat,lon,سال\nکش-001001,\"تب\\ریز\t۱\",35.71,51.4,1390\nM-607,,35.72,51.4,\n")
    didban.import_csv("hydrants",
                      "code,lat,lon,inspected,depth\nکش-001#300002,35.701,51.4,1403/12/30,1.5\nکش-001#100003,35,51,,\n")
    didban.import_csv("hospitals", "code,name,lat,lon,helipad\nb,Near,35.68,51.4,yes\nA,Far,35.6,51.4,no\n")
    didban.import_csv("zones", 'code,wkt\nz,"POLYGON((51 35.705,52 35.705,52 35.71,51 35.71,51 35.705))"\n')
    didban.import_csv("units", f"code,station,roles,device\n{FIRE[0]},کش-001001,fire,356307042441013\n")
    didban.run("asset", "retire", "کش-001#100003")
    server = didban.serve()
    for name in "356307042441013", "m6073", "phone":
        fixes = [{"time": 1_767_571_000 + step * 7, "lat": 35.7 + step / 20_000, "lon": 51.4, "speed": 2.5}
                 for step in range(400)]
        server.publish(f"avl/{name}/position", fixes[:100], fixes[200:], fixes[90:210], {**fixes[50], "lat": 30})
        server.publish(f"avl/{name}/status", *({"time": 1_767_571_000 + second, "radio": code} for second, code in
                                               [(900, "10-8"), (950, "10-8"), (100, "10-96"), (500, "10-60")]))
    server.publish("ais/pier", "!AIVDM,1,1,,A,16B`m<PP0jSc`P`DKwh3Q2l1P000,0*00", b"\xff\x00")
    return server


@pytest.mark.parametrize("suite, part, parts", [("store", 0, 1), *(("services", part, 4) for part in range(4))])
def test_the_stores_own_tests_pass_on_postgis(postgres, suite, part, parts):
    """The long suite runs in parts, so that several workers can share it."""
    result = subprocess.run([pathlib.Path(PROGRAM).with_name(f"test_{suite}"), "--gtest_brief=1"], capture_output=True, text=True,
                            env={**os.environ, "DIDBAN_TEST_POSTGRES": postgres.server, "RC_PARAMS": "seed=1403",
                                 "GTEST_SHARD_INDEX": str(part), "GTEST_TOTAL_SHARDS": str(parts)})
    assert result.returncode == 0, result.stdout


def test_the_same_input_gives_the_same_layers(didban, nodes, postgres, tmp_path):
    shared = nodes(postgres.new_database())
    servers = [fill(store) for store in (didban, shared)]
    ours = layers_of(didban, ("age_s", "heard", "event_id"))
    assert layers_of(shared, ("age_s", "heard", "event_id")) == ours and len(ours["positions"]) == 1203
    box = {"bbox": "51,35.705,52,35.708", "from": "2026-01-05T00:00:00Z"}
    for name in "positions", "tracks", "zones", "stations":
        assert servers[0].layer(name, **box) == servers[1].layer(name, **box)
    wait_for(shared.is_sealed)
    assert shared.sql("SELECT count(DISTINCT code) FROM track_lines WHERE ST_Length(geom) > 0") == "3"
    servers[1].restart()
    wait_for(lambda: shared.sql("SELECT DISTINCT tableoid::regclass FROM tracks") == "tracks_2026_01")


def test_migrate_resumes_and_verifies(didban, nodes, postgres, tmp_path):
    didban.import_csv("hydrants", "code,lat,lon\n" + "".join(f"کش-002#1{number:05},35.7,51.4\n" for number in range(1, 30_000)))
    server = fill(didban)
    server.call("/api/v1/incidents", {"scenario": "vehicle", "lat": 35.7, "lon": 51.4, "units": FIRE[:1]}, expect=201)
    url = postgres.new_database()
    shared = nodes(url)
    assert "already serving" in didban.run("migrate", "--store", url, expect=1).stderr
    server.stop()
    shared.run("shard", "add", "east", postgres.new_database(), "--regions", "كش")
    with subprocess.Popen([PROGRAM, "migrate", "--data", didban.data, "--store", url]) as process:
        wait_for(lambda: shared.sql("SELECT count(*) > 0 FROM hydrants") == "t")
        process.kill()
    assert "run `didban migrate` again" in shared.run("export", "units", expect=1).stderr
    shared.sql("UPDATE stations SET name = 'tampered'")
    assert "the copy of stations differs" in didban.run("migrate", "--store", url, expect=1).stderr
    with subprocess.Popen([PROGRAM, "migrate", "--data", didban.data, "--store", url]) as process:
        wait_for(lambda: shared.sql("SELECT count(*) > 0 FROM hydrants") == "t")
        process.kill()
    result = json.loads(didban.run("migrate", "--store", url, "--json").stdout)
    assert 2000 <= result["resumed"] < result["rows"] and result["fixes"] == 1203
    assert layers_of(shared) == layers_of(didban)
    assert "shard add" in shared.run("audit").stdout
    assert "holds a store already" in didban.run("migrate", "--store", url, expect=1).stderr
    moved = shared.serve()
    assert moved.call("/api/v1/incidents", {"scenario": "bin", "lat": 35, "lon": 51}, expect=201)["id"] == 2
    assert moved.request("/api/v1/incidents/2/units", body={"units": FIRE[:1]})[0] == 409


def test_any_node_shows_and_dispatches_any_unit(nodes, postgres):
    url = postgres.new_database()
    west, east = nodes(url).serve(), nodes(url).serve()
    west.publish("avl/m6073/position", {"time": ago(5), "lat": 35.7, "lon": 51.4})
    west.publish("avl/m6073/status", "10-10", "10-60")
    wait_for(lambda: [unit["status"] for unit in properties(east.layer("units"))] == ["available"])
    call = {"scenario": "medical-ambulance", "lat": 35.71, "lon": 51.4, "units": ["M-6073"]}
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        taken = pool.map(lambda n: (west, east)[n % 2].request("/api/v1/incidents", body={**call, "request_id": f"{n}"})[0],
                         range(8))
        assert sorted(taken) == [201] + [409] * 7
    west.call("/api/v1/incidents/1/close", {})
    east.call("/api/v1/incidents", call, expect=201)
    wait_for(lambda: '"incident":2' in subprocess.check_output(
        ["mosquitto_sub", "-p", str(west.mqtt_port), "-t", "avl/m6073/mission", "-C", "1", "-W", "20"], text=True))
    with subprocess.Popen(["curl", "-sN", "--noproxy", "*", "-m", "30", east.url + "/api/v1/stream"], stdout=subprocess.PIPE,
                          text=True) as stream:
        next(line for line in stream.stdout if line.startswith("data"))
        west.publish("avl/m6073/position", {"time": ago(-30), "lat": 35.71, "lon": 51.4})
        assert next(line for line in stream.stdout if "35.71" in line and "moves" in line)
        west.call("/api/v1/events/1/acknowledge", {})
        assert next(line for line in stream.stdout if '"acknowledged":"' in line)
        stream.kill()
    assert east.call("/api/v1/incidents/2")["timeline"][-1]["source"] == "gps"


def test_a_bad_store_address_is_explained_without_its_password(didban):
    for url, cause in [("postgresql://a:made-up@127.0.0.1:1/b", "cannot reach PostgreSQL"),
                       ("mysql://a:made-up@b", "postgresql://"),
                       ("postgresql://a:made-up%zz@b/c", "must be like")]:
        message = didban.run("export", "units", "--store", url, expect=1).stderr
        assert cause in message and "made-up" not in message


def test_two_nodes_and_two_shards_outlive_a_node_and_the_primary(nodes, postgres, tmp_path):
    broker = Broker(tmp_path / "outside")
    broker.start()
    with Postgres() as primary, Postgres() as second, Postgres(replica_of=primary) as replica:
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.sql("SELECT pg_reload_conf()")
        wait_for(lambda: primary.sql("SELECT sync_state FROM pg_stat_replication") == "sync")
        url = primary.new_database().replace(f":{primary.port}", f":{primary.port},127.0.0.1:{replica.port}")
        admin, shards = nodes(url), [postgres.new_database(), second.new_database()]
        admin.run("shard", "add", "fire", shards[0], "--regions", "کش")
        admin.run("shard", "add", "ems", shards[1], "--regions", "m,S")
        fire = nodes(url).serve("--regions", "کش", broker=broker)
        doomed = nodes(url).serve("--except-regions", "کش", broker=broker)
        standby = nodes(url).serve("--except-regions", "کش", broker=broker)
        assert standby.call("/healthz") == {"status": "standby"}
        trackers = Trackers(broker.port, names=FIRE + EMS + ["phone"], window=20)
        try:
            wait_for(lambda: all(postgres.sql("SELECT count(*) > 0 FROM tracks_here", shard) == "t" for shard in shards))
            start = time.monotonic()
            doomed.stop(signal.SIGKILL)
            wait_for_commits(standby, 0)
            print(f"a standby stored its first fix {time.monotonic() - start:.1f} s after the node was killed")
            wait_for_commits(standby)

            primary.kill()
            start = time.monotonic()
            wait_for(lambda: "cannot write" in fire.request("/healthz")[1])
            replica.sql("SELECT pg_promote()")
            for server in fire, standby:
                wait_for(server.is_healthy)
                wait_for_commits(server, 0)
            print(f"both nodes stored again {time.monotonic() - start:.1f} s after the primary was killed")
            wait_for_commits(fire)
            trackers.expect_each_stored_once(fire)
            wait_for(lambda: admin.sql(UNSEALED) == "0" and admin.sql(WAITING) == "0")
            assert int(admin.sql("SELECT sum(fixes) FROM tracks")) == len(trackers.acknowledged)
            assert [postgres.sql("SELECT DISTINCT region FROM tracks_here", shard) for shard in shards] == ["کش", "M"]
            assert "sound" in admin.run("check").stdout

            # With one shard gone, a unit of the other is still read, so its query touched only its own.
            for server in fire, standby:
                server.stop()
            second.kill()
            assert admin.export("positions", "--code", FIRE[0])
            assert "didban_ems" in admin.run("export", "positions", "--code", EMS[0], expect=1).stderr
        finally:
            trackers.stopping = True
            broker.stop()


def test_a_node_that_hangs_loses_its_share(nodes, postgres, broker):
    url = postgres.new_database()
    frozen, standby = (nodes(url).serve(broker=broker) for _ in range(2))
    trackers = Trackers(broker.port, timed=False, window=5)
    wait_for_commits(frozen, 1000)
    frozen.process.send_signal(signal.SIGSTOP)
    start = time.monotonic()
    try:
        wait_for_commits(standby, 0)
        print(f"a standby stored its first fix {time.monotonic() - start:.1f} s after the node hung")
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    wait_for(lambda: "standby" in frozen.request("/healthz")[1])
    wait_for_commits(standby)
    trackers.expect_each_stored_once(frozen)
    publish(broker.port, "avl/M-6073/status", "10-8")
    wait_for(lambda: frozen.layer("units", code="M-6073"))


def test_a_node_that_wakes_drops_what_another_has_stored_for_it(nodes, postgres, broker):
    url = postgres.new_database()
    other, frozen = nodes(url).serve("--regions", "S", broker=broker), nodes(url).serve("--regions", "M", broker=broker)
    wait_for(lambda: [bool(share["regions"]) for share in other.call("/api/v1/shares")["shares"]] == [True, True])
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        for unit in "M-6073", "S-6073":
            publish(broker.port, f"avl/{unit}/position", {"lat": 35.7, "lon": 51.4})
            publish(broker.port, f"avl/{unit}/status", "10-7")
        # This is what PostgreSQL does by itself after 15 s.
        postgres.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_port = ANY "
                     f"('{{{','.join(map(str, local_ports(frozen.process.pid)))}}}')")
        wait_for(lambda: "is stored and ended" in other.log())
        other.call("/api/v1/units/M-6073/status", {"radio": "10-8"})
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    wait_for(lambda: [share["stores"] for share in other.call("/api/v1/shares")["shares"]].count("M") == 1)
    frozen.publish("avl/M-6083/position", {"lat": 35.7, "lon": 51.4})
    assert sorted(fix["code"] for fix in properties(other.layer("positions", quality="all"))) == ["M-6073", "M-6083", "S-6073"]
    assert postgres.sql("SELECT count(*) FROM statuses", url) == "3"
    assert "session_lost" not in [event["kind"] for event in properties(other.layer("events"))]


def test_a_node_that_hangs_in_a_copy_is_ended_but_a_slow_import_is_not(nodes, postgres):
    writer_lock = 0xcbf29ce484222325
    for byte in b"didban writer":
        writer_lock = (writer_lock ^ byte) * 0x100000001b3 % 2 ** 64
    servers, holders = [], []
    try:
        # An import holds only the writers' lock; a node holds its share too.
        for share in "", "SELECT pg_advisory_lock(1);":
            url = postgres.new_database()
            servers.append(nodes(url).serve())
            holders.append(subprocess.Popen([program("psql"), "-Xq", url], stdin=subprocess.PIPE, text=True))
            print(f"{share} BEGIN; SELECT pg_advisory_xact_lock({writer_lock >> 1}); COPY letters FROM STDIN;",
                  file=holders[-1].stdin, flush=True)
            wait_for(lambda: "locked by another program" in servers[-1].request("/healthz")[1])
            publish(servers[-1].mqtt_port, "avl/M-6073/position", {"lat": 35.7, "lon": 51.4})

        # This node hangs in a write of a route, on a connection that does not hold its share.
        url = postgres.new_database()
        frozen, other = nodes(url).serve(), nodes(url).serve()
        in_write = Obstacle(postgres, url, "INSERT ON stations", is_deferred=False)
        with in_write.set("stall"):
            station = {"code": "کش-001001", "lat": 35.7, "lon": 51.4}
            adding = threading.Thread(target=frozen.request, args=("/api/v1/stations", "POST", station))
            adding.start()
            in_write.wait_for_hit()
            frozen.process.send_signal(signal.SIGSTOP)
        try:
            publish(other.mqtt_port, "avl/M-6073/position", {"lat": 35.7, "lon": 51.4})
            wait_for(lambda: other.layer("positions"), 60)
        finally:
            frozen.process.send_signal(signal.SIGCONT)
            adding.join()
        wait_for(lambda: servers[1].layer("positions"), 60)
        assert servers[0].layer("positions") == []
    finally:
        for holder in holders:
            holder.kill()
            holder.wait()
    wait_for(lambda: servers[0].layer("positions"))
