"""The plugin in the real QGIS. The folder in_qgis has the steps and their checks."""
import lzma
import re
import subprocess

import grid_town
from harness import ROOT, ago
from qgis_app import run_in_qgis


def test_the_plugin_in_real_qgis(didban, server, tmp_path):
    didban.import_csv("stations", "code,name,lat,lon\nکش-001004,<img src=x>,35.7,51.4\n")
    didban.run("user", "add", "dispatcher", "--role", "dispatcher", "--password-stdin", stdin="made-up-secret")
    server.headers["Authorization"] = "Bearer " + didban.run("user", "token", "dispatcher").stdout.strip()
    ages = iter(range(100, 0, -20))

    def add_gps_only_unit():
        didban.import_csv("units", "code,station\nM-6074,کش-001004\n")
        server.publish("avl/M-6074/position", {"lat": 35.7, "lon": 51.4})

    actions = {
        "gps_only": add_gps_only_unit,
        "move": lambda lat: server.publish("avl/m6073/position",
                                           {"time": ago(next(ages)), "lat": lat, "lon": 51.4, "speed": 12.5}),
        "alert": lambda: server.publish("avl/M-6073/status", "10-60"),
        "free": lambda: server.publish("avl/M-6073/status", "10-10"),
        "incident": lambda: server.call(
            "/api/v1/incidents", {"scenario": "medical-ambulance", "lat": 35.7, "lon": 51.4, "units": ["M-6073"]}, expect=201),
        "stop": server.stop,
        "start": server.start}
    run_in_qgis(tmp_path, server, "live.story", actions)
    assert next(ages, None) is None


def test_a_false_alarm_is_dismissed_and_a_replay_leaves_out_a_second_device(didban, server, tmp_path):
    didban.run("asset", "add", "units", "M-6074")
    for device, lat, ages in ("box", 35.8, range(100, 0, -10)), ("phone", 35.801, range(95, 10, -10)):
        didban.run("device", "bind", device, "M-6074")
        server.publish(f"avl/{device}/position", *[{"time": ago(age), "lat": lat, "lon": 51.4} for age in ages])
    assert "other_device" in [fix["properties"]["reason"] for fix in server.layer("positions")]
    for index, code in enumerate(["M-6071", "M-6072", "M-6073"]):
        apart = [{"time": ago(age), "lat": 35.74, "lon": 51.37 + index * 0.03} for age in range(100, 50, -10)]
        together = [{"time": ago(age), "lat": 35.7, "lon": 51.4} for age in (50, 40)]
        server.publish(f"avl/{code}/position", *apart, *together)
    run_in_qgis(tmp_path, server, "live.positions")


def test_zooming_out_to_the_world_asks_for_few_tiles(demo, tmp_path):
    demo.start()
    assert 0 < run_in_qgis(tmp_path, demo, "live.whole_world")["tiles"] < 300


def small_town(didban, tmp_path):
    """Returns a running server that has accounts, and the administrator's token in its headers."""
    didban.run("import", "roads", grid_town.write(tmp_path / "town.osm"))
    didban.import_csv("stations", f"code,name,lat,lon\nکش-001004,مرکزی,{grid_town.text(1, 1)}\n")
    didban.import_csv("hydrants", "code,name,lat,lon,flow_lpm,inspected,colour\n" + "".join(
        f"کش-001#10000{number},شیر {number},{grid_town.text(number, 2)},950.25,2025-03-04T05:06:07.089Z,red\n"
        for number in (1, 2, 3)))
    didban.import_csv("units", "code,station\nکش-001*219002,کش-001004\n")
    for role in "viewer", "administrator":
        didban.run("user", "add", role, "--role", role, "--password-stdin", stdin="made-up-secret")
    server = didban.serve()
    server.headers["Authorization"] = "Bearer " + didban.run("user", "token", "administrator").stdout.strip()
    return server


def test_a_project_of_the_release_opens_and_its_layers_are_edited(didban, tmp_path):
    server = small_town(didban, tmp_path)
    project = lzma.decompress((ROOT / "tests" / "fixtures" / "release" / "project.qgs.xz").read_bytes()).decode()
    (tmp_path / "released.qgs").write_text(re.sub(r"http://127\.0\.0\.1:\d+", server.url, project))
    run_in_qgis(tmp_path, server, "editing.story", {"stop": server.stop, "start": server.start})


def test_each_processing_tool_and_the_search_for_an_address(didban, tmp_path):
    server = small_town(didban, tmp_path)
    didban.import_csv("positions", "code,time,lat,lon\n" + "".join(
        f"M-6073,1404/01/15 08:{minute:02},{grid_town.text(minute, 3)}\n" for minute in range(10)))
    didban.import_csv("incidents", "incident,unit,dispatched,lat,lon,called\n" + "".join(
        f"{day},,,{grid_town.text(4, 4)},1404/01/{day} 09:00\n" for day in (15, 16)))
    run_in_qgis(tmp_path, server, "tools.story")

    subprocess.run(["pdftoppm", "-r", "150", "-png", "-singlefile", tmp_path / "labels.pdf", tmp_path / "labels"], check=True)
    scanned = subprocess.check_output(["zbarimg", "-q", "--raw", tmp_path / "labels.png"], text=True)
    assert sorted(scanned.split()) == ["کش-001#100001", "کش-001#100003"]
    printed = subprocess.check_output(["pdfinfo", tmp_path / "district.pdf"], text=True)
    assert "(A3)" in printed
