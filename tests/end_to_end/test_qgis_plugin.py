import json

from harness import ago, wait_for
from qgis_app import running_qgis


def test_the_plugin_in_real_qgis(didban, server, tmp_path):
    """in_qgis.py has the steps and their checks."""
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
    request = tmp_path / "ask"
    with running_qgis(tmp_path, server.url, "story", headers=server.headers) as qgis:
        while wait_for(lambda: qgis.poll() is not None or request.exists(), 90) and qgis.poll() is None:
            name, *arguments = request.read_text().split()
            actions[name](*arguments)
            request.unlink()
    assert qgis.returncode == 0, (tmp_path / "qgis.log").read_text()
    error = json.loads((tmp_path / "result.json").read_text())["error"]
    assert error is None, error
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
    with running_qgis(tmp_path, server.url, "positions") as qgis:
        qgis.wait(150)
    error = json.loads((tmp_path / "result.json").read_text())["error"]
    assert error is None, error


def test_zooming_out_to_the_world_asks_for_few_tiles(demo, tmp_path):
    demo.start()
    with running_qgis(tmp_path, demo.url, "whole_world") as qgis:
        qgis.wait(150)
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["error"] is None and 0 < result["tiles"] < 300, result
