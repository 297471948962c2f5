"""Writes tests/fixtures/release with the program of release 627d89c. All the data is made up.

    DIDBAN_PROGRAM=PATH/TO/THE/RELEASE/build/didban /usr/bin/python3 tests/end_to_end/record_release.py stores interface

Never run it with a later program: the tests would then compare that program with itself.
"""
import contextlib
import glob
import json
import lzma
import os
import pathlib
import re
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
import unittest.mock

import interface
import made_up
import released
from harness import Didban, wait_for
from postgres import Postgres, program
from released import AMBULANCE, ENGINE, FIXTURES, HYDRANT, IMEI, PHONE, RESCUE, RETIRED_HYDRANT, SPARE, json_lines

# 2026-01-05T08:00:00Z. The release runs with its clock set to this, so the data is in the past wherever the tests run.
MORNING = 1_767_600_000


def load_assets(didban):
    didban.import_csv("stations", "code,name,lat,lon,phone,سال ساخت\nکش-999001,ایستگاه ساختگی,35.7,51.4,007,1390\n"
                                  "H-991,پایگاه ساختگی,35.72,51.39,,\nH-992,Made-up base,35.73,51.42,,\n")
    didban.import_csv("hydrants", "code,name,lat,lon,state,flow_lpm,pressure_bar,inspected,depth\n"
                                  "کش-999#100001,شیر ساختگی,35.7101,51.4,out_of_service,,,,\n"
                                  f"{HYDRANT},\"a \"\"b\"\" \\ <c>\",35.711,51.401,in_service,950.5,4.25,1403/12/30,1.5\n"
                                  f"{RETIRED_HYDRANT},,35.712,51.402,,,,,\n")
    didban.import_csv("hospitals", "code,name,lat,lon,kind,helipad\nh1,بیمارستان ساختگی,35.71,51.39,hospital,yes\n"
                                   "pad,Made-up pad,35.73,51.38,helipad,\n")
    didban.import_csv("zones", 'code,name,speed_limit_kmh,wkt\n'
                               'z1,محدودهٔ ساختگی,30,"POLYGON((51.395 35.704,51.41 35.704,51.41 35.707,51.395 35.704))"\n'
                               'z2,Made-up band,30,"MULTIPOLYGON(((51.38 35.712,51.42 35.712,51.42 35.716,51.38 35.716,'
                               '51.38 35.712)),((51.5 35.6,51.6 35.6,51.6 35.7,51.5 35.6)))"\n')
    didban.import_csv("units", f"code,name,station,roles,water_l,crew_size,device\n"
                               f"{ENGINE},خودروی ساختگی,کش-999001,fire;water_tanker,4000,4,{IMEI}\n"
                               f"{RESCUE},,کش-999001,rescue,,,\n{AMBULANCE},,H-991,,,,\n{SPARE},,H-992,,,,\n")
    didban.run("import", "roads", made_up.town(didban.data.parent / "town.osm"))
    didban.run("asset", "edit", HYDRANT, "--set", "address=نشانی ساختگی ۱۲")
    didban.run("asset", "retire", RETIRED_HYDRANT)
    didban.run("device", "bind", PHONE, ENGINE)
    didban.run("device", "bind", "moved-tracker", RESCUE, "--from", "2026-01-01", "--to", "2026-01-02")
    didban.run("device", "bind", "moved-tracker", SPARE, "--from", "2026-01-03")


def fixes(start, steps, lon):
    """A drive to the north, with a fix every five seconds."""
    return [{"time": start + step * 5, "lat": round(35.7 + step / 20_000, 6), "lon": lon, "speed": 40 + step % 7 / 4,
             "heading": step % 360, "altitude": 1190.5, "accuracy": 4} for step in steps]


def send_history(server):
    """More than one segment for a unit, a day's end, late and suspect fixes, and every kind of sender."""
    start = MORNING - 2400
    server.publish("avl/moved-tracker/position", fixes(MORNING - 4 * 86_400, range(5), 51.41),
                   fixes(MORNING - 8 * 3600 - 20, range(10), 51.42))
    server.publish(f"avl/{IMEI}/position", fixes(start, range(100), 51.4), fixes(start, range(120, 300), 51.4))
    server.publish(f"avl/{PHONE}/position", fixes(start, range(300, 320), 51.4))
    server.publish(f"avl/{IMEI}/position", {"time": start + 52, "lat": 30, "lon": 51.4},
                   {"time": start + 57, "lat": 35.7, "lon": 51.4, "accuracy": 900},
                   {"time": start + 62, "lat": 35.7, "lon": 51.4, "speed": 400})
    server.publish("avl/h9913/position", fixes(start, range(380, 400), 51.39))
    server.publish("avl/stranger/position", fixes(start, range(3), 51.38), "not JSON")
    server.publish("avl/H-9933/position", {"time": start - 1024 * 7 * 86_400, "lat": 35.69, "lon": 51.38})
    server.publish("ais/pier", made_up.ais_position(1, 422000001, 27.1, 56.2, 12.3, 45.6),
                   made_up.ais_position(1, 970000001, 27.2, 56.3, 0, 0))
    for unit in ENGINE, RESCUE, "h9913", SPARE:
        server.publish(f"avl/{unit}/status", {"radio": "10-8", "time": start + 200})
    server.call(f"/api/v1/units/{SPARE}/position", {"lat": 35.7301, "lon": 51.4201})


def run_incidents(server):
    """Leaves one incident that was served, one that was a false alarm, and one that is open."""
    call = {"lat": 35.7105, "lon": 51.4005, "address": "نشانی ساختگی", "note": "Made up"}
    server.call("/api/v1/incidents", {**call, "scenario": "medical-ambulance", "time": MORNING - 300, "units": [AMBULANCE]},
                expect=201)
    server.publish("avl/h9913/status", {"radio": "10-96", "crew": ["P52128"]}, "10-97", "10-29", "10-30", "10-24")
    server.call("/api/v1/incidents/1/close", {"reason": "treated"})
    server.call("/api/v1/incidents", {**call, "scenario": "medical-ambulance", "lat": 35.72}, expect=201)
    server.call("/api/v1/incidents/2/close", {"reason": "false alarm"})
    server.call("/api/v1/incidents", {**call, "scenario": "vehicle", "request_id": "call-3", "units": [ENGINE]}, expect=201)
    server.call("/api/v1/incidents/3/escalate", {"scenario": "vehicle-trapped"})
    server.publish(f"avl/{IMEI}/status", "10-96")
    alert = next(event for event in server.layer("events") if event["properties"]["kind"] == "radio_alert")
    server.call(f"/api/v1/events/{alert['properties']['event_id']}/acknowledge", {})


def add_logins(didban):
    for name, role in released.ACCOUNTS.items():
        didban.run("user", "add", name, "--role", role, "--password-stdin", stdin=released.PASSWORD + "\n")
    [token], [revoked] = (json_lines(didban, "user", "token", "admin", "--label", label) for label in ("kept", "revoked"))
    didban.run("user", "revoke", revoked["id"])
    trackers = {name: json_lines(didban, "device", "add", name)[0]["password"] for name in (IMEI, AMBULANCE, "lost-tracker")}
    didban.run("device", "revoke", "lost-tracker")
    return {"token": token["token"], "revoked_token": revoked["token"], "trackers": trackers}


def fill(didban):
    """Ends with SIGKILL, while the last fixes are only in the journal."""
    didban.write_settings(released.SETTINGS)
    load_assets(didban)
    server = didban.serve()
    send_history(server)
    run_incidents(server)
    logins = add_logins(didban)
    server.restart()
    server.headers = {"Authorization": "Bearer " + logins["token"]}
    last = [*fixes(MORNING - 2400, [*range(100, 120), *range(321, 340)], 51.4), {"time": MORNING - 600, "lat": 31, "lon": 51}]
    with released.Client(server, IMEI, logins["trackers"][IMEI]) as tracker:
        # This fix starts a round of sealing, and the next round is at least two seconds later.
        tracker.publish(f"avl/{IMEI}/position", fixes(MORNING - 2400, [320], 51.4))
        wait_for(lambda: server.metric("didban_fixes_stored_total") == 1 and didban.is_sealed())
        tracker.publish(f"avl/{IMEI}/position", last)
        wait_for(lambda: server.metric("didban_fixes_stored_total") == 1 + len(last))
        server.stop(signal.SIGKILL)
    return logins


def pack(didban):
    if didban.url:
        dump = subprocess.check_output([program("pg_dump"), "--no-owner", "-d", didban.url], text=True)
        # Only the newest versions of psql know these two lines.
        dump = re.sub(r"^\\(un)?restrict .*\n", "", dump, flags=re.M)
        (FIXTURES / "postgis.sql.xz").write_bytes(lzma.compress(dump.encode()))
    else:
        with tarfile.open(FIXTURES / "spatialite.tar.xz", "w:xz") as archive:
            for name in "didban.sqlite", "didban.sqlite-wal":
                archive.add(didban.data / name, name)


@contextlib.contextmanager
def data_folder(url=None):
    with tempfile.TemporaryDirectory() as folder:
        didban = Didban(pathlib.Path(folder) / "data", url)
        try:
            yield didban
        finally:
            didban.stop_all()


def record_stores():
    logins = {}
    with Postgres() as postgres:
        for new_url in (lambda: None), postgres.new_database:
            clock = {"LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0], "DONT_FAKE_MONOTONIC": "1",
                     "FAKETIME": f"{MORNING - int(time.time()):+}"}
            with data_folder(new_url()) as didban, unittest.mock.patch.dict(os.environ, clock):
                logins[released.kind_of(didban)] = fill(didban)
                pack(didban)
            (FIXTURES / "made-up-logins.json").write_text(json.dumps(logins, indent=2) + "\n")
            with data_folder(new_url()) as didban:
                stored_logins = released.unpack(didban)
                assert not didban.is_sealed(), "the server sealed its journal before it was killed; run this again"
                answers = {"commands": released.command_answers(didban),
                           "http": released.http_answers(released.serve(didban, stored_logins))}
                path = FIXTURES / f"{released.kind_of(didban)}-answers.json.xz"
                path.write_bytes(lzma.compress(json.dumps(answers, ensure_ascii=False).encode()))


def record_interface():
    with data_folder() as didban:
        didban.serve().stop()
        interface.write_settings_fixture((didban.data / "didban.toml").read_text())
    with data_folder() as didban:
        interface.write_fixture(interface.observe(didban))


if __name__ == "__main__":
    if "DIDBAN_PROGRAM" not in os.environ or not sys.argv[1:] or set(sys.argv[1:]) - {"stores", "interface"}:
        sys.exit(__doc__)
    FIXTURES.mkdir(parents=True, exist_ok=True)
    if "stores" in sys.argv:
        record_stores()
    if "interface" in sys.argv:
        record_interface()
