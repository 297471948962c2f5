"""Position rules that need the whole program: bindings, the dismissal of an alert, and real drives."""
import json

import pytest

from harness import ago, properties


def fix(seconds_ago, lat, lon=51.4):
    return {"time": ago(seconds_ago), "lat": lat, "lon": lon}


@pytest.mark.both_stores
def test_a_flight_is_judged_again_when_its_tracker_is_bound_to_an_aircraft(didban):
    server = didban.serve()
    server.publish("avl/beacon-7/position", *[fix(900 - 30 * step, 35.7 + step * 0.01945) for step in range(20)])
    assert [row["quality"] for row in properties(server.layer("positions", quality="all"))].count("suspect") > 10

    didban.run("asset", "add", "units", "M-4009")
    didban.run("device", "bind", "beacon-7", "M-4009")
    assert {row["quality"] for row in properties(server.layer("positions", quality="all"))} == {"good"}
    assert sum(row["distance_m"] for row in properties(server.layer("tracks"))) == pytest.approx(41_000, abs=50)
    (unit,) = server.layer("units", code="M-4009")
    assert unit["geometry"]["coordinates"][1] == pytest.approx(35.7 + 19 * 0.01945)
    assert unit["properties"]["quality"] == "good"


@pytest.mark.both_stores
@pytest.mark.parametrize("way", ["http", "command"])
def test_a_false_alarm_is_dismissed_for_all_its_units_and_audited(didban, way):
    server = didban.serve()
    codes = ["M-6071", "M-6072", "M-6073"]
    for index, code in enumerate(codes):
        server.publish(f"avl/{code}/position", *[fix(100 - 10 * step, 35.74, 51.37 + index * 0.03) for step in range(5)],
                       fix(50, 35.7), fix(40, 35.7))
    (alert,) = properties(server.layer("events"))
    assert {row["reason"] for row in properties(server.layer("units"))} == {"interference"}

    if way == "http":
        answer = server.call(f"/api/v1/events/{alert['event_id']}/dismiss", {})
    else:
        answer = json.loads(didban.run("dismiss", alert["event_id"], "--json").stdout)
    assert answer["units"] == codes
    assert [unit["geometry"]["coordinates"] for unit in server.layer("units")] == [[51.4, 35.7]] * 3
    assert properties(server.layer("events"))[0]["acknowledged"]
    assert "dismiss" in didban.run("audit").stdout
    server.call("/api/v1/events/99/dismiss", {}, expect=404)


@pytest.mark.parametrize("name, flags", [
    ("austin-buses.csv", ["--skip-bad"]),
    ("liverpool-bus-route14.csv", ["--map", "code=vehicle_id"]),
    ("around-visnjan-with-car.gpx", ["--code", "car"])])
def test_no_fix_of_a_real_drive_is_suspect(didban, samples, name, flags):
    counts = json.loads(didban.run("import", "positions", samples / "tracks" / name, *flags, "--json").stdout)
    assert counts["stored"] > 100
    assert [row for row in properties(didban.export("positions", "--quality", "all")) if row["quality"] == "suspect"] == []
