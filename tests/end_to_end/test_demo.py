import json
import os
import signal
import subprocess

import pytest

from harness import PROGRAM, ago, free_port, is_listening, properties, wait_for

FLEET = """code,time,lat,lon,speed
M-6073,2025-07-01T08:00:10Z,35.7010001,51.4,40
m۶۰۷۴,2025-07-01T08:00:05Z,35.8,51.5,
M-6073,2025-07-01T08:00:00Z,35.7,51.4,42.5
"""

GPX = """<?xml version="1.0"?>
<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>
<trkpt lat="35.7" lon="51.4"><time>2025-07-01T08:00:00Z</time></trkpt>
<trkpt lat="35.701" lon="51.4"><time>2025-07-01T08:01:40Z</time></trkpt>
</trkseg></trk></gpx>
"""


@pytest.fixture
def simulate(didban, server):
    def run(*arguments):
        before = server.metric("didban_messages_total")
        result = didban.run("simulate", "--broker", f"127.0.0.1:{server.mqtt_port}", "--json", *arguments)
        summary = json.loads(result.stdout)
        wait_for(lambda: server.metric("didban_messages_total") >= before + summary["fixes"])
        return summary
    return run


def test_made_up_units_are_tracked_and_trusted(server, simulate):
    summary = simulate("--units", 30, "--interval", 10, "--duration", 600, "--speed", "max")
    assert summary == {"fixes": 1800, "units": 30}
    assert len(server.layer("positions")) == 1800
    units = properties(server.layer("units"))
    assert len(units) == 30
    assert all(ago(120) < unit["time"] <= ago(-1) for unit in units)


def test_ctrl_c_ends_an_endless_run_with_all_it_sent_stored(didban, server):
    command = [PROGRAM, "simulate", "--data", didban.data, "--broker", f"127.0.0.1:{server.mqtt_port}",
               "--interval", "0.1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            wait_for(lambda: server.metric("didban_fixes_stored_total") > 20)
        finally:
            process.send_signal(signal.SIGINT)
        sent = json.load(process.stdout)["fixes"]
    assert process.returncode == 0
    wait_for(lambda: server.metric("didban_fixes_stored_total") == sent)


def test_a_csv_is_replayed_with_its_own_times_and_only_stored_once(server, simulate, tmp_path):
    (tmp_path / "fleet.csv").write_text(FLEET)
    for _ in range(2):
        assert simulate(tmp_path / "fleet.csv") == {"fixes": 3, "units": 2}
    assert sorted((p["code"], p["time"], p["speed"], f["geometry"]["coordinates"])
                  for f in server.layer("positions") for p in [f["properties"]]) == [
        ("M-6073", "2025-07-01T08:00:00Z", 42.5, [51.4, 35.7]),
        ("M-6073", "2025-07-01T08:00:10Z", 40.0, [51.4, 35.7010001]),
        ("M-6074", "2025-07-01T08:00:05Z", None, [51.5, 35.8])]


def test_a_gpx_is_replayed_up_to_the_present(server, simulate, tmp_path):
    (tmp_path / "drive.gpx").write_text(GPX)
    earliest = ago(101)
    simulate(tmp_path / "drive.gpx", "--code", "M-6073", "--now", "--speed", 200)
    first, last = properties(server.layer("positions", code="M-6073"))
    assert earliest < first["time"] < ago(98) < last["time"] <= ago(-1)


@pytest.mark.parametrize("arguments, cause", [
    (["--units", "0"], "--units"), (["--units", "1.5"], "whole"), (["--speed", "max"], "--duration"),
    (["--count", "1", "--duration", "1"], "--count"), (["--now"], "FILE"), (["a.csv", "--units", "2"], "FILE")])
def test_wrong_usage_is_explained(didban, arguments, cause):
    assert cause in didban.run("simulate", *arguments, expect=2).stderr


def test_a_bad_file_or_an_absent_broker_is_explained(didban, tmp_path):
    path = tmp_path / "fleet.csv"
    run = ("simulate", path, "--broker", f"127.0.0.1:{free_port()}")
    path.write_text(FLEET.replace("35.8", "north"))
    assert "north" in didban.run(*run, expect=1).stderr
    path.write_text(FLEET)
    assert "a/b" in didban.run(*run, "--code", "a/b", expect=1).stderr
    assert "Connection refused" in didban.run(*run, expect=1).stderr


def test_the_demo_runs_twice_in_a_folder_of_its_own(didban, demo, tmp_path):
    for _ in range(2):
        demo.start()
        started = ago(0)
        wait_for(lambda: all((unit["time"] or "") > started for unit in properties(demo.layer("units"))))
        for layer, count in {"stations": 5, "hydrants": 24, "hospitals": 1, "zones": 2, "units": 12}.items():
            assert ["ساختگی" in asset["name"] for asset in properties(demo.layer(layer))] == [True] * count
        assert "unknown" not in {unit["status"] for unit in properties(demo.layer("units"))}
        assert {fix["quality"] for fix in properties(demo.layer("positions", quality="all"))} == {"good"}
        assert len({track["code"] for track in properties(demo.layer("tracks"))}) == 12
        assert f"{demo.url}/map" in demo.log()
        assert "building" in subprocess.check_output(["ogrinfo", "-q", tmp_path / "didban-demo" / "basemap.mbtiles"], text=True)

        os.killpg(demo.process.pid, signal.SIGINT)
        assert demo.process.wait(60) == 0
        assert not is_listening(demo.mqtt_port)
    assert "error" not in demo.log() and "warning" not in demo.log()
    assert (tmp_path / "didban-demo" / "didban.sqlite").exists()
    assert not didban.data.exists()


def test_the_demo_keeps_out_of_a_real_store(didban, server):
    addresses = ("--http", "127.0.0.1:0", "--mqtt-listen", "127.0.0.1:0")
    assert "made-up" in didban.run("demo", *addresses, expect=1).stderr
    assert server.layer("stations") == []
