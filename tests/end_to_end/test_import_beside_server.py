"""Imports while a server runs: dispatch goes on, and an import is still all or nothing."""
import contextlib
import fcntl
import json
import os
import pathlib
import signal
import sqlite3
import struct
import subprocess

import pytest

import made_up
from harness import PROGRAM, Didban, properties, wait_for

AMBULANCE = "M-6073"
FILES = {
    "stations": "code,name,lat,lon,built\nM-607,one,35.7,51.4,1380\nM-608,two,35.8,51.5,1391\n",
    "units": f"code,device,roles\n{AMBULANCE},phone-1,ambulance\nM-6083,phone-2,boat\n",
    "personnel": "code,name\nB12345,One\nI23456,Two\n",
    "places": "name,lat,lon\nNorth gate,35.71,51.41\nSouth gate,35.69,51.41\n",
    "incidents": "incident,unit,lat,lon,called,dispatched,on_scene\n"
                 f"7,{AMBULANCE},35.71,51.41,2025-06-01T08:00:00Z,2025-06-01T08:01:00Z,2025-06-01T08:09:00Z\n",
    # The last fix of each unit is far from the others.
    "positions": "code,time,lat,lon\n" + "".join(
        f"{code},{1_750_000_000 + 10 * step},{36.7 if step == 299 else 35.7},{51.4 + step / 1e4}\n"
        for step in range(300) for code in ("phone-1", "loose")),
}


def hydrants(count):
    return "code,lat,lon\n" + "".join(f"کش-001#1{n + 1:05},{35.6 + n % 100 / 1000},{51.3 + n / 1e5}\n" for n in range(count))


@contextlib.contextmanager
def importing(didban, layer, text, **options):
    path = didban.data.parent / "rows.csv"
    path.write_text(text)
    with subprocess.Popen([PROGRAM, "import", layer, path, "--data", didban.data, *didban.store_flag],
                          stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def idle_server(didban):
    """Looks like a running server to a command, but applies nothing."""
    if didban.url:
        with subprocess.Popen(["psql", "-XAtq", "-d", didban.url], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as session:
            os.write(session.stdin.fileno(), b"SELECT pg_try_advisory_lock(1);\n")
            assert session.stdout.readline() == b"t\n"
            yield
    else:
        folder = os.open(didban.data, os.O_RDONLY)
        try:
            fcntl.fcntl(folder, fcntl.F_OFD_SETLK, struct.pack("hhqqi", fcntl.F_RDLCK, os.SEEK_SET, 2, 1, 0))
            yield
        finally:
            os.close(folder)


def is_committed(didban):
    return didban.sql("SELECT count(*) FROM imports WHERE state = 'committed'") == "1"


def content(didban):
    layers = {layer: didban.export(layer) for layer in ("stations", "places", "incidents")}
    layers["positions"] = sorted(json.dumps(fix) for fix in didban.export("positions", "--quality", "all"))
    queries = ["SELECT code, name FROM personnel", "SELECT device, unit FROM bindings", "SELECT part, length(packed) FROM roads",
               "SELECT code, roles FROM units WHERE roles IS NOT NULL"]
    return layers, [didban.sql(query + " ORDER BY 1") for query in queries]


@pytest.mark.both_stores
def test_every_kind_of_import_gives_the_same_with_a_server_as_without(didban, server, tmp_path):
    alone = Didban(tmp_path / "alone")
    town = made_up.town(tmp_path / "town.osm")
    corrected = {layer: text.replace("One", "Un").replace("35.71", "35.72").replace("one,35.7", "one,35.6")
                 for layer, text in FILES.items() if layer != "units"}
    for files in FILES, corrected:
        for layer, text in files.items():
            assert didban.import_csv(layer, text, "--json").stdout == alone.import_csv(layer, text, "--json").stdout
        assert didban.run("import", "roads", town).stdout == alone.run("import", "roads", town).stdout
    assert content(didban) == content(alone)
    assert [unit["device"] for unit in properties(server.layer("units", code=AMBULANCE))] == ["phone-1"]
    wait_for(lambda: didban.sql("SELECT count(*) FROM imports") == didban.sql("SELECT count(*) FROM import_rows") == "0")


def test_a_dry_run_needs_no_write_lock(didban):
    didban.import_csv("stations", FILES["stations"])
    with contextlib.closing(sqlite3.connect(didban.store, isolation_level=None)) as editor:
        editor.execute("BEGIN IMMEDIATE")
        for layer, text in FILES.items():
            assert "a dry run" in didban.import_csv(layer, text, "--dry-run").stdout


@pytest.mark.both_stores
def test_an_import_that_is_killed_after_its_commit_is_whole(didban):
    didban.import_csv("hydrants", hydrants(10))
    with idle_server(didban):
        with importing(didban, "hydrants", hydrants(300)):
            wait_for(lambda: is_committed(didban))
        assert didban.sql("SELECT count(*) FROM hydrants") == "10"
        assert len(didban.export("hydrants")) == 300
        assert len(didban.export("hydrants", "--bbox", "51,35.5995,52,35.6005")) == 3
        didban.run("asset", "edit", "کش-001#100300", "--name", "edited")
        didban.serve()
        wait_for(lambda: not is_committed(didban))
    didban.stop_all()
    assert didban.sql("SELECT count(*), max(name) FROM hydrants") == "300|edited"

    with idle_server(didban), importing(didban, "places", FILES["places"]):
        wait_for(lambda: is_committed(didban))
        assert len(didban.export("places")) == 2
    # With no server, the next command finishes the import.
    wait_for(lambda: didban.run("check") and not is_committed(didban))
    assert didban.sql("SELECT count(*) FROM places") == "2"


def test_ctrl_c_says_what_became_of_the_import_and_ctrl_z_is_ignored(didban):
    def as_in_a_terminal():
        for number in signal.SIGINT, signal.SIGTSTP:
            signal.signal(number, signal.SIG_DFL)

    def ignores_ctrl_z(process):
        status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
        return int(status.split("SigIgn:")[1].split()[0], 16) >> (signal.SIGTSTP - 1) & 1

    def interrupt(is_ready):
        with importing(didban, "hydrants", hydrants(300), stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal) as process:
            wait_for(lambda: ignores_ctrl_z(process) and is_ready())
            process.send_signal(signal.SIGINT)
            return process.communicate(timeout=60)[1].decode()

    didban.import_csv("hydrants", hydrants(10))
    with idle_server(didban):
        with contextlib.closing(sqlite3.connect(didban.store, isolation_level=None)) as editor:
            editor.execute("BEGIN IMMEDIATE")
            assert "nothing was imported" in interrupt(lambda: True)
        assert len(didban.export("hydrants")) == 10
        assert "accepted already" in interrupt(lambda: is_committed(didban))
        assert len(didban.export("hydrants")) == 300


@pytest.mark.both_stores
def test_dispatch_and_ingest_go_on_during_an_import(didban, server):
    server.publish(f"avl/{AMBULANCE}/position", {"lat": 35.7, "lon": 51.4})
    stored = set()
    with importing(didban, "hydrants", hydrants(5000)) as process:
        while process.poll() is None:
            call = {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4, "units": [AMBULANCE]}
            incident = server.call("/api/v1/incidents", call, expect=201)
            server.call(f"/api/v1/incidents/{incident['id']}/close", {"reason": "a test"})
            server.publish("avl/other/position", {"lat": 35.7, "lon": 51.4})
            stored.add(len(server.layer("hydrants", bbox="51,35.5995,52,35.6005")))
        assert process.returncode == 0
    assert stored <= {0, 50} and didban.sql("SELECT count(*) FROM hydrants") == "5000"
