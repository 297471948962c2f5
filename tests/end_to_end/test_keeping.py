"""Backup, restore, check, retention and the alerts of housekeeping."""
import contextlib
import json
import sqlite3
import time

import pytest
from osgeo import ogr

from harness import Broker, Didban, ago, properties, publish, wait_for
from load import Trackers, wait_for_commits

DAY = 86_400


def alerts(server):
    return [event["message_en"] for event in properties(server.layer("events")) if event["alert"]]


def test_a_backup_under_load_restores_on_another_machine(didban, tmp_path):
    didban.write_settings("[tracks]\ngap_s = 77\n")
    didban.import_csv("hydrants", "code,lat,lon\nکش-001#100001,35.7,51.4\n")
    server = didban.serve()
    trackers = Trackers(server.mqtt_port)
    wait_for_commits(server, 2000)
    stored = server.metric("didban_fixes_stored_total")
    made = json.loads(didban.run("backup", tmp_path / "copy.sqlite", "--json").stdout)
    trackers.expect_each_stored_once(server)
    assert "already serving" in didban.run("restore", tmp_path / "copy.sqlite", expect=1).stderr

    other = Didban(tmp_path / "elsewhere")
    other.run("restore", tmp_path / "copy.sqlite")
    numbers = sorted(round(fix["altitude"] * 100) for fix in properties(other.export("positions", "--quality", "all")))
    assert numbers == list(range(1, made["fixes"] + 1)) and made["fixes"] >= stored
    assert "gap_s = 77" in (other.data / "didban.toml").read_text() and len(other.export("hydrants")) == 1

    server.stop()
    didban.run("restore", tmp_path / "copy.sqlite")
    server.start()
    assert len(server.layer("positions", quality="all")) == made["fixes"]
    [kept] = didban.data.glob("didban.sqlite.before-*Z")
    assert ogr.Open(str(kept)) is not None


def test_damage_is_found_and_never_spread(didban, tmp_path):
    didban.import_csv("positions", "code,time,lat,lon\nM-6073,2025-07-01T08:00:00Z,35.7,51.4\n")
    backup = tmp_path / "copy.sqlite"
    didban.run("backup", backup)
    good = backup.read_bytes()
    with contextlib.closing(sqlite3.connect(didban.store, isolation_level=None)) as store:
        store.execute("UPDATE tracks SET packed = substr(packed, 1, length(packed) - 2)")
    assert "M-6073: the store is damaged" in didban.run("check", expect=1).stderr
    didban.run("backup", backup, expect=1)
    assert backup.read_bytes() == good
    for name, content in {"cut": good[:len(good) // 2], "text": b"not a store", "empty": b""}.items():
        (tmp_path / name).write_bytes(content)
        didban.run("restore", tmp_path / name, expect=1)
    assert "store itself" in didban.run("backup", didban.store, expect=1).stderr
    didban.store.write_bytes(b"\0" * 9000)
    didban.run("restore", backup)
    assert "1 fixes" in didban.run("check").stdout


@pytest.mark.both_stores
def test_retention_archives_then_deletes_but_keeps_incidents(didban, tmp_path):
    server = didban.serve()
    old = int(time.time()) // DAY * DAY - 40 * DAY
    times = [old + hour * 3600 for hour in range(30)] + [old + 39 * DAY]
    server.publish("avl/M-6073/position", [{"time": moment, "lat": 35.7, "lon": 51.4} for moment in times])
    server.publish("avl/M-6073/status",
                   *({"time": old + hour * 3600, "radio": code} for hour, code in [(1, "10-60"), (5, "10-42"), (9, "10-8")]))
    server.call("/api/v1/incidents", {"scenario": "medical-ambulance", "lat": 35, "lon": 51, "units": ["M-6073"]}, expect=201)
    server.call("/api/v1/incidents/1/close", {})
    wait_for(lambda: didban.is_sealed())
    server.restart()
    assert len(server.layer("positions")) == 31
    server.stop()
    didban.sql(f"UPDATE assignments SET dispatched_ms = {(old + 4 * 3600) * 1000}, ended_ms = {(old + 6 * 3600) * 1000}")

    didban.write_settings('[retention]\ndays = 30\narchive = "archive"\n')
    server.start()
    wait_for(lambda: "retention removed 27 fixes" in server.log())
    assert len(server.layer("positions")) == 4 and alerts(server) == []
    sources = [(path.name.split("-")[0], ogr.Open(str(path))) for path in sorted((didban.data / "archive").iterdir())]
    assert [(name, source.GetLayer(0).GetFeatureCount())
            for name, source in sources] == [("events", 1), ("positions", 21), ("positions", 6)]
    assert didban.sql(f"SELECT said FROM statuses WHERE time_ms < {(old + DAY) * 1000} ORDER BY time_ms").split() == ["unknown",
                                                                                                                      "at_base"]
    server.restart()
    wait_for(lambda: "retention removed 0 fixes" in server.log())
    assert len(list((didban.data / "archive").iterdir())) == 3 and "sound" in didban.run("check").stdout

    # A day that is done is not read again, so damage to it goes unseen. A late fix makes retention come back to it.
    server.stop()
    of_incident = f"end_ms < {(old + DAY) * 1000}"
    didban.sql(f"CREATE TABLE saved AS SELECT packed FROM tracks WHERE {of_incident}")
    didban.sql(f"UPDATE tracks SET packed = substr(packed, 1, 3) WHERE {of_incident}")
    server.start()
    wait_for(lambda: server.log().count("retention removed 0 fixes") == 2)
    server.stop()
    didban.sql(f"UPDATE tracks SET packed = (SELECT packed FROM saved) WHERE {of_incident}")
    didban.import_csv("positions", f"code,time,lat,lon\nM-6073,{old + 20 * 3600},35.7,51.4\n")
    server.start()
    wait_for(lambda: "retention removed 1 fixes" in server.log())


def test_ingest_goes_on_during_retention_and_nothing_goes_without_its_archive(didban, tmp_path):
    didban.import_csv("positions", "code,time,lat,lon\n" +
                      "".join(f"old-{n % 2000},{1_600_000_000 + n},35.7,51.4\n" for n in range(60_000)))
    (tmp_path / "blocked").write_text("")
    didban.write_settings(f'[retention]\ndays = 1500\narchive = "{tmp_path}/blocked/archive"\n')
    server = didban.serve()
    wait_for(lambda: "retention: cannot make the folder" in server.log())
    assert server.metric("didban_fixes_expired_total") == 0
    (tmp_path / "blocked").unlink()
    server.stop()
    trackers = Trackers(server.mqtt_port, window=10)
    server.start()
    stored_meanwhile = set()
    while (expired := server.metric("didban_fixes_expired_total")) < 60_000:
        stored_meanwhile.add(server.metric("didban_fixes_stored_total") if expired else 0)
    assert len(stored_meanwhile) > 3
    trackers.wait_for_more(1000)
    trackers.expect_each_stored_once(server)


def test_a_low_disk_raises_one_alert(didban):
    didban.write_settings("[limits]\nleast_free_mb = 1e9\n")
    server = didban.serve()
    wait_for(lambda: alerts(server))
    server.publish("avl/M-6073/status", "10-8")
    assert ["disk is running low" in alert for alert in alerts(server)] == [True] and server.metric("didban_disk_free_bytes") > 0


def test_what_a_broker_dropped_while_the_server_was_away_raises_an_alert(didban, tmp_path):
    broker = Broker(tmp_path / "small", "max_queued_messages 10\nsys_interval 1\n")
    broker.start()
    try:
        server = didban.serve(broker=broker)
        server.stop()
        publish(broker.port, "avl/M-6073/position", *({"time": ago(age), "lat": 35.7, "lon": 51.4} for age in range(50)))
        server.start()
        assert wait_for(lambda: alerts(server)) == ["The MQTT broker has dropped 40 messages; tracks may have gaps"]
        server.restart()
        wait_for(lambda: server.metric("didban_broker_dropped_total") == 40)
        assert len(alerts(server)) == 1
    finally:
        broker.stop()
