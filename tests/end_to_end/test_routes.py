import json
import math
import random
import statistics

import pytest

import made_up
import routino


def metres(points):
    return sum(math.hypot((b[0] - a[0]) * math.cos(math.radians(a[1])), b[1] - a[1])
               for a, b in zip(points, points[1:])) * 111_195


@pytest.mark.parametrize("name", ["tehran-district6", "monaco"])
def test_shortest_routes_agree_with_routino(didban, samples, tmp_path, name):
    extract = samples / "geo" / f"{name}.osm.pbf"
    compare_with_routino(didban, extract, tmp_path)


def test_shortest_routes_in_a_made_up_town_agree_with_routino(didban, tmp_path):
    compare_with_routino(didban, made_up.town(tmp_path / "town.osm"), tmp_path)


def compare_with_routino(didban, extract, tmp_path):
    didban.write_settings(routino.OUR_SHORTEST)
    didban.run("import", "roads", extract)
    didban.import_csv("units", "code,roles\nکش-001*218001,fire\n")
    server = didban.serve()
    server.publish("avl/کش-001*218001/status", "available")
    routino.prepare(extract, tmp_path)
    streets = routino.streets(extract)
    steps = [(step, tags) for _, tags, points in streets for step in zip(points, points[1:])]
    backwards = {(b, a) for (a, b), tags in steps if '"oneway"=>"yes"' in tags or '"junction"=>"roundabout"' in tags}
    backwards |= {step for step, tags in steps if '"oneway"=>"-1"' in tags}
    places, chance, errors = routino.places(streets), random.Random(1403), []
    while len(errors) < 200:
        start, end = chance.sample(places, 2)
        if not (theirs := routino.route(tmp_path, start, end)):
            continue
        server.request("/api/v1/units/%DA%A9%D8%B4-001*218001/position", body={"lat": start[1], "lon": start[0]})
        [pick] = json.loads(server.request("/api/v1/recommendation", scenario="vehicle", lat=end[1], lon=end[0])[1])["picks"]
        ours = [tuple(point) for point in pick["route"]["coordinates"]]
        assert pick["basis"] == "road"
        assert pick["distance_m"] == pytest.approx(metres(ours), rel=0.005, abs=1)
        assert not backwards & set(zip(ours[1:-1], ours[2:-1]))
        errors.append((metres(ours) / max(metres(theirs), 1) - 1, start, end))
    outliers = [error for error in sorted(errors) if abs(error[0]) > 0.03]
    median = statistics.median(abs(error[0]) for error in errors)
    print(f"{extract.name}: median difference {median:.3%}; {len(outliers)} of 200 over 3%:", *outliers, sep="\n")
    assert median < 0.03
    assert len(outliers) <= 10


@pytest.mark.parametrize("name, text, cause", [
    ("roads.csv", "a,b\n", "OpenStreetMap extract"), ("roads.osm.pbf", "not PBF", "cannot be read"),
    ("roads.osm", '<osm version="0.6"><way', "line 1"), ("roads.osm", '<osm version="0.6"/>', "no road")])
def test_a_file_without_roads_is_refused(didban, tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    assert cause in didban.run("import", "roads", tmp_path / name, expect=1).stderr
    assert not didban.store.exists()
