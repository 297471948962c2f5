"""OGC API Features Part 3, the boxes of Part 1, and simplified tracks."""
import json
import math
import random
import sqlite3

import pytest

from harness import ago
from test_ogc import UTM, drive, get, link, pages, town  # noqa: F401


def found(server, layer, **query):
    return [feature for page in pages(server, layer, **query) for feature in page]


def import_places(didban, rows):
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": row.pop("at")}, "properties": row}
                for row in map(dict, rows)]
    path = didban.data.parent / "places.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    didban.run("import", "hospitals", path)


def made_up_condition(chance, depth=0):
    """The same text is a condition of CQL2 and of SQL."""
    if depth < 3 and chance.random() < 0.6:
        left, right = made_up_condition(chance, depth + 1), made_up_condition(chance, depth + 1)
        return chance.choice([f"{left} AND {right}", f"({left} OR {right})", f"{left} or {right}", f"NOT ({left})"])
    sign, negation = chance.choice(["=", "<>", "<", "<=", ">", ">="]), chance.choice(["", "NOT"])
    return chance.choice([
        f"beds {sign} {chance.randrange(9)}", f"name {sign} 'København'", f"area {sign} beds", f"beds IS {negation} NULL",
        f"name {negation} LIKE '{chance.choice(['B_r%', '%n', '%ر_', 'K_b%h%'])}'", f"beds {negation} IN (1, 2, 7)",
        f"area {negation} BETWEEN 2 AND 6.5", f'"open" = {chance.choice(["true", "false"])}'])


@pytest.mark.both_stores
def test_filters_count_as_sqlite_does(didban, server):
    chance = random.Random(1403)
    names = ["Berlin", "Bern", "Kyiv", "København", "berlin", "کرج", "تهران"]
    rows = [{"code": f"h{n}", "at": [51 + n / 100, 35.7], "name": chance.choice(names),
             "beds": chance.choice([None, *range(9)]), "area": chance.choice([None, 1.5, 2.0, 6.5, 7.25]),
             "open": chance.choice([None, True, False])} for n in range(60)]
    import_places(didban, rows)
    oracle = sqlite3.connect(":memory:")
    oracle.executescript("PRAGMA case_sensitive_like = ON; CREATE TABLE t (code, name, beds, area, open)")
    oracle.executemany("INSERT INTO t VALUES (:code, :name, :beds, :area, :open)", rows)
    for condition in (made_up_condition(chance) for _ in range(60)):
        expected = sorted(code for code, in oracle.execute("SELECT code FROM t WHERE " + condition))
        assert [one["id"] for one in found(server, "hospitals", filter=condition, limit=40)] == expected, condition


def test_places_anywhere_with_dates_in_their_own_columns(didban, server):
    import_places(didban, [
        {"code": "oslo", "at": [10.7, 59.9], "date": "2021-04-16", "start": "2021-04-16T10:15:59Z"},
        {"code": "suva", "at": [178.4, -18.1], "date": "2022-04-16", "start": "2022-04-16T10:13:19Z"},
        {"code": "apia", "at": [-171.8, -13.8], "date": None, "start": None},
        {"code": "rome", "at": [12.5, 41.9]}, {"code": "lima", "at": [-77, -12]}])
    for query, expected in [({"filter": "\"date\" <> DATE('2022-04-16')"}, "oslo"),
                            ({"filter": "start >= TIMESTAMP('2022-04-16T10:13:19Z')"}, "suva"),
                            ({"filter": "S_INTERSECTS(geometry, BBOX(150, -90, -150, 90))"}, "apia suva"),
                            ({"filter": "S_INTERSECTS(geometry, POINT(10.7 59.9))"}, "oslo"),
                            ({"bbox": "160,-55,-170,-10"}, "apia suva"),
                            ({"bbox": "-55,160,-15,-170", "bbox-crs": UTM.replace("32639", "4326")}, "suva")]:
        assert [one["id"] for one in found(server, "hospitals", **query)] == expected.split(), query
    assert server.request("/layers/hospitals.geojson", bbox="160,-55,-170,-10")[0] == 400


def test_every_queryable_of_every_layer_can_be_filtered(town):  # noqa: F811
    for collection in get(town, "/collections")["collections"]:
        address = link(collection, "http://www.opengis.net/def/rel/ogc/1.0/queryables")
        queryables = get(town, address)
        assert queryables["$id"] == address and queryables["properties"]["geometry"]["format"].startswith("geometry-")
        either = " AND ".join(f'("{name}" IS NULL OR "{name}" IS NOT NULL)' for name in queryables["properties"])
        layer = collection["id"]
        assert len(found(town, layer, filter=either)) == len(town.layer(layer))
        assert found(town, layer, filter="false") == []
    assert get(town, "/collections/hydrants/queryables")["properties"]["note"]["type"] == "string"


def test_a_filter_joins_the_other_parameters_everywhere(didban, town):  # noqa: F811
    assert [one["id"] for one in found(town, "units", filter="code LIKE '%4'", limit=1)] == ["M-6074"]
    late = f"code = 'M-6074' AND time > TIMESTAMP('{ago(1000)}') AND speed = 0"
    assert len(found(town, "positions", filter=late, limit=1)) == 2
    assert len(town.layer("hydrants", filter="flow_lpm >= 20", bbox="51,35,51.4225,36")) == 3
    assert len(didban.export("hydrants", "--filter", "flow_lpm < 5")) == 5
    didban.import_csv("hospitals", "code,lat,lon,beds\na,35.7,51.4,۹۰\nb,35.8,51.4,120\nc,35.9,51.4,many\n")
    for text, code in ("beds > 100", "b"), ("beds < 100", "a"):
        assert [one["id"] for one in found(town, "hospitals", filter=text)] == [code]
    in_utm = {"filter": "S_INTERSECTS(geometry, BBOX(536100, 3950700, 536300, 3950800))", "filter-crs": UTM}
    assert len(found(town, "hydrants", **in_utm)) == 2
    for path in "/collections/hydrants/items", "/layers/hydrants.geojson":
        assert town.call(path, filter="flow >", expect=400)["reason"] == "invalid_filter"
        assert town.call(path, filter="colour = 'red'", expect=400)["reason"] == "unknown_field"
        assert "filter-lang" in town.call(path, filter="true", expect=400, **{"filter-lang": "sql"})["error"]


def test_a_box_keeps_features_with_no_geometry_except_in_layers(didban, server):
    didban.run("asset", "add", "units", "M-6075")
    drive(server, "M-6073", [5])
    assert [one["id"] for one in found(server, "units", bbox="0,0,1,1")] == ["M-6075"]
    assert [one["id"] for one in found(server, "units", bbox="170,0,-170,1")] == ["M-6075"]
    assert server.layer("units", bbox="0,0,1,1") == []


def test_every_resource_refuses_an_unknown_parameter(town):  # noqa: F811
    layer = "/collections/stations"
    for path in ("/", "/api", "/conformance", "/collections", layer, layer + "/schema", layer + "/queryables",
                 layer + "/items", layer + "/items/M-607"):
        assert "colour" in town.call(path, colour="red", expect=400)["error"]
        assert town.request(path, f="json")[0] == 200


def test_tolerance_drops_vertices_and_keeps_the_line_and_its_figures(server):
    wave = [(35.7 + 0.002 * math.sin(step / 40), 51.4 + step / 10000) for step in range(600)]
    server.publish("avl/M-6073/position", [{"time": ago(600 - step), "lat": lat, "lon": lon, "speed": 35}
                                           for step, (lat, lon) in enumerate(wave)])
    [whole], [short] = server.layer("tracks"), found(server, "tracks", tolerance=10)
    line = short["geometry"]["coordinates"]
    assert short["properties"] == whole["properties"] and len(line) < 60
    assert [line[0], line[-1]] == [whole["geometry"]["coordinates"][end] for end in (0, -1)]

    def metres_off(lat, lon):
        (x1, y1), (x2, y2) = next((a, b) for a, b in zip(line, line[1:]) if lon <= b[0] + 1e-7)
        east, north = (x2 - x1) * 90500, (y2 - y1) * 111000
        return abs(east * (lat - y1) * 111000 - north * (lon - x1) * 90500) / math.hypot(east, north)
    assert 5 < max(metres_off(*fix) for fix in wave) < 10.1
    assert server.request("/layers/tracks.geojson", tolerance=-1)[0] == 400
