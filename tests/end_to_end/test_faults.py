"""Faults under load. Run with -s to see the counts."""
import contextlib
import glob
import json
import os
import pathlib
import resource
import select
import signal
import socket
import sqlite3
import subprocess
import threading
import time

import pytest

import released
from harness import DIRECT, PROGRAM, Didban, Server, ago, properties, wait_for
from load import START, Trackers, wait_for_commits


def check(didban):
    return json.loads(didban.run("check", "--json").stdout)


def kill_when(didban, arguments, is_under_way):
    with subprocess.Popen([PROGRAM, *map(str, arguments), "--data", didban.data], stdout=subprocess.DEVNULL) as process:
        while not is_under_way() and process.poll() is None:
            time.sleep(0.0005)
        process.kill()
    assert process.returncode == -signal.SIGKILL


def size_of(pattern):
    with contextlib.suppress(OSError):
        return sum(os.path.getsize(path) for path in glob.glob(str(pattern)))
    return 0


def history(tmp_path, fixes):
    path = tmp_path / "history.csv"
    path.write_text("code,time,lat,lon\n" + "".join(f"old-{n % 100},{START - n},35.7,{51 + n / 1e6}\n" for n in range(fixes)))
    return path


class Wire(threading.Thread):
    """Carries connections to a broker, and can cut them in the middle of a packet."""

    def __init__(self, port):
        super().__init__(daemon=True)
        self.target, self.listener = port, socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.ends, self.cuts, self.is_open = {}, 0, True
        self.start()

    def run(self):
        while self.is_open:
            for end in select.select([self.listener, *self.ends], [], [], 0.1)[0]:
                if end is self.listener:
                    near, far = end.accept()[0], socket.create_connection(("127.0.0.1", self.target))
                    self.ends.update({near: far, far: near})
                elif end in self.ends:
                    self.carry(end)

    def carry(self, end):
        with contextlib.suppress(OSError):
            data = end.recv(65536)
            is_cut = self.cuts > 0 and len(data) > 200
            self.ends[end].sendall(data[:len(data) // 2] if is_cut else data)
            self.cuts -= is_cut
            if data and not is_cut:
                return
        for side in end, self.ends[end]:
            self.ends.pop(side).close()


def test_a_broker_that_restarts(didban, broker):
    server, trackers = didban.serve(broker=broker), Trackers(broker.port)
    for _ in range(3):
        wait_for_commits(server)
        broker.stop()
        broker.start()
    trackers.wait_for_more()
    trackers.expect_each_stored_once(server)


def test_receipts_make_good_what_a_killed_broker_lost(didban):
    didban.write_settings("[mqtt]\nreceipts = true\n")
    server = didban.serve()
    command = [PROGRAM, "simulate", "--data", didban.data, "--broker", f"127.0.0.1:{server.mqtt_port}", "--json",
               "--units", "200", "--count", "200", "--speed", "max"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as simulator:
        for restarts in 1, 2:
            wait_for_commits(server)
            # The broker then holds messages that it has acknowledged, and that are nowhere else.
            server.process.send_signal(signal.SIGSTOP)
            time.sleep(0.5)
            os.kill(server.broker_pid(), signal.SIGKILL)
            server.process.send_signal(signal.SIGCONT)
            wait_for(lambda: server.metric("didban_broker_restarts_total") == restarts)
        sent = json.load(simulator.stdout)["fixes"]
    print(f"{sent} sent, {check(didban)['fixes']} stored")
    assert sent == check(didban)["fixes"] == 40_000


@pytest.mark.parametrize("timed", [True, False])
def test_a_connection_that_is_cut(didban, broker, timed):
    wire = Wire(broker.port)
    server, trackers = didban.serve(broker=wire), Trackers(broker.port, timed)
    for _ in range(5):
        wait_for_commits(server)
        wire.cuts = 1
        wait_for(lambda: wire.cuts == 0)
    trackers.expect_each_stored_once(server)
    wire.is_open = False


def test_a_full_disk(didban, server):
    trackers = Trackers(server.mqtt_port)
    wait_for_commits(server)
    unlimited = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
    wait_for(lambda: "cannot write to the store" in server.request("/healthz")[1])
    stored = server.metric("didban_fixes_stored_total")
    trackers.wait_for_more(2000)
    assert server.metric("didban_fixes_stored_total") == stored
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, unlimited)
    trackers.expect_each_stored_once(server)
    assert server.is_healthy() and check(didban)["sound"]


@pytest.fixture
def small_disk(didban):
    """Mounts 16 MB on the data folder, in namespaces of its own. Gives the command that enters them, and the folder."""
    didban.data.mkdir()
    mount = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=16m tmpfs "$0" && echo mounted && exec cat', didban.data]
    with subprocess.Popen(mount, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as holder:
        if (answer := holder.stdout.readline()) != "mounted\n":
            pytest.skip(f"this machine cannot mount a tmpfs: {answer}")
        yield (["nsenter", "-t", str(holder.pid), "-U", "-m", "--preserve-credentials"],
               pathlib.Path(f"/proc/{holder.pid}/root{didban.data}"))


def test_a_file_system_that_is_really_full(didban, broker, small_disk):
    enter, folder = small_disk
    server = Server(didban.data, mqtt_port=broker.port, outside=True)
    server.command = enter + server.command
    didban.servers.append(server)
    server.start()
    trackers = Trackers(broker.port, window=10)
    for is_killed in False, True:
        wait_for_commits(server)
        with pytest.raises(OSError, match="No space left"):
            (folder / "filler").write_bytes(bytes(16 << 20))
        wait_for(lambda: "disk is full" in server.request("/healthz")[1])
        assert server.request("/healthz")[0] == 503 and len(server.layer("units")) == len(trackers.names)
        trackers.wait_for_more()
        if is_killed:
            server.stop(signal.SIGKILL)
        (folder / "filler").unlink()
        if is_killed:
            server.start()
        wait_for(server.is_healthy)
    trackers.expect_each_stored_once(server)
    subprocess.run([*enter, PROGRAM, "check", "--data", didban.data], check=True, stdout=subprocess.DEVNULL)


def test_a_locked_store(didban, server):
    trackers = Trackers(server.mqtt_port, window=10)
    wait_for_commits(server)
    with contextlib.closing(sqlite3.connect(didban.store, isolation_level=None, timeout=30)) as editor:
        editor.execute("BEGIN IMMEDIATE")
        wait_for(lambda: "locked by another program" in server.request("/healthz")[1])
    wait_for_commits(server)
    trackers.expect_each_stored_once(server)


def test_a_clock_that_steps(didban, tmp_path):
    clock = tmp_path / "clock"
    clock.write_text("+0")
    server = didban.serve(env={**os.environ, "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
                               "FAKETIME_TIMESTAMP_FILE": str(clock), "FAKETIME_CACHE_DURATION": "1", "DONT_FAKE_MONOTONIC": "1"})
    trackers = Trackers(server.mqtt_port, timed=False, window=5)
    for hours in 2, -2, 0:
        wait_for_commits(server)
        clock.write_text(f"{hours:+}h")
        wait_for(lambda: any(ago(60 - hours * 3600) < (unit["heard"] or "") < ago(-60 - hours * 3600)
                             for unit in properties(server.layer("units"))))
    wait_for_commits(server)
    trackers.expect_each_stored_once(server)
    assert "silent" not in {event["kind"] for event in properties(server.layer("events"))}


def test_a_kill_during_an_import(didban, server, tmp_path):
    trackers = Trackers(server.mqtt_port, window=10)
    wait_for_commits(server)
    path = history(tmp_path, 100_000)
    with contextlib.closing(sqlite3.connect(didban.store)) as store:
        kill_when(didban, ["import", "positions", path], lambda: store.execute("SELECT 1 FROM import_rows").fetchall())
    wait_for_commits(server)
    trackers.expect_each_stored_once(server)
    assert server.layer("units", code="old-1") == [] and check(didban)["sound"]


def test_a_kill_during_sealing(didban, server):
    trackers = Trackers(server.mqtt_port, names=[f"tracker-{number}" for number in range(3000)])
    cut_short = 0
    with contextlib.closing(sqlite3.connect(didban.store)) as store:
        def units_sealed():
            return store.execute("SELECT count(DISTINCT unit) FROM tracks").fetchone()[0]
        trackers.wait_for_more(4000)
        # A server begins a round as it starts.
        while units_sealed() < 3000 and cut_short < 5:
            before = units_sealed()
            server.stop(signal.SIGKILL)
            server.start(wait=False)
            while units_sealed() == before:
                assert server.process.poll() is None
            server.process.kill()
            cut_short += units_sealed() < 3000
    server.restart()
    trackers.expect_each_stored_once(server)
    assert cut_short > 0 and check(didban)["sound"]


def test_a_kill_during_an_upgrade_of_the_store(didban, tmp_path):
    released.unpack(didban)
    undisturbed = Didban(tmp_path / "undisturbed")
    released.unpack(undisturbed)
    before = undisturbed.export("positions")
    # Each kill comes at a later write of the upgrade.
    for write in 10, 20, 30, 40:
        kill = ["strace", "-qq", "-o", "/dev/null", "-e", f"inject=pwrite64:signal=KILL:when={write}"]
        assert subprocess.run([*kill, PROGRAM, "check", "--data", didban.data], capture_output=True).returncode != 0
        with contextlib.closing(sqlite3.connect(didban.store)) as store:
            assert store.execute("SELECT * FROM pragma_user_version").fetchone() == (3,)
    assert didban.export("positions") == before and check(didban)["fixes"] == check(undisturbed)["fixes"] > 0


@pytest.mark.both_stores
def test_kills_while_a_released_store_is_repacked(didban, broker):
    logins = released.unpack(didban)
    before = didban.export("positions", "--quality", "all")
    first_bytes = f"SELECT min({'get_byte(packed, 0)' if didban.url else 'hex(substr(packed, 1, 1))'}) FROM tracks"
    assert didban.sql(first_bytes) not in ("128", "80")

    def is_repacked():
        return didban.sql("SELECT value FROM meta WHERE name = 'unit_to_repack'") == "0"
    # The first start repacks nothing. It only leaves a session in the broker, so that fixes wait for each later start.
    last_unit = didban.sql("SELECT value FROM meta WHERE name = 'unit_to_repack'")
    didban.sql("UPDATE meta SET value = 0 WHERE name = 'unit_to_repack'")
    server = didban.serve(broker=broker)
    server.headers = {"Authorization": "Bearer " + logins["token"]}
    server.stop(signal.SIGKILL)
    didban.sql(f"UPDATE meta SET value = {last_unit} WHERE name = 'unit_to_repack'")
    trackers = Trackers(broker.port, window=10)
    for _ in range(3):
        trackers.wait_for_more(400)
        starts = server.log().count("packing the older history")
        server.start(wait=False)
        wait_for(lambda: server.log().count("packing the older history") > starts or is_repacked())
        server.stop(signal.SIGKILL)
    server.start()
    wait_for(is_repacked)
    trackers.expect_each_stored_once(server, ignored={fix["code"] for fix in properties(before)})
    assert didban.sql(first_bytes) in ("128", "80") and check(didban)["sound"]
    after = didban.export("positions", "--quality", "all")
    assert [fix for fix in after if fix["properties"]["code"] not in trackers.names] == before


def test_a_slow_download_holds_no_snapshot(didban, tmp_path):
    didban.run("import", "positions", history(tmp_path, 60_000))
    server = didban.serve()
    with DIRECT.open(server.url + "/layers/positions.geojson") as download:
        start = download.read(1000)
        server.publish("avl/M-6073/position", {"lat": 35.7, "lon": 51.4})
        with contextlib.closing(sqlite3.connect(didban.store, timeout=0.2)) as store:
            # The log can be emptied only when no reader needs it.
            wait_for(lambda: store.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0, timeout=20)
        assert len(json.loads(start + download.read())["features"]) == 60_000
    assert list(didban.data.glob(".spool*")) == []


def test_a_kill_during_a_backup(didban, tmp_path):
    didban.run("import", "positions", history(tmp_path, 200_000))
    backup = tmp_path / "backups" / "nightly.sqlite"
    backup.parent.mkdir()
    didban.run("backup", backup)
    good = backup.read_bytes()
    server = didban.serve()
    trackers = Trackers(server.mqtt_port, window=10)
    wait_for_commits(server)
    kill_when(didban, ["backup", backup], lambda: size_of(backup.parent / ".didban-*" / "*") > 0)
    assert backup.read_bytes() == good
    wait_for_commits(server, 1000)
    trackers.stopping = True
    trackers.join(60)
    wait_for(lambda: server.metric("didban_fixes_stored_total") == len(trackers.acknowledged))
    assert json.loads(didban.run("backup", backup, "--json").stdout)["fixes"] == 200_000 + len(trackers.acknowledged)
    print(f"{trackers.sent} sent, {len(trackers.acknowledged)} acknowledged, and as many in the next backup")
    assert list(backup.parent.iterdir()) == [backup]
