"""Routes, closures, vehicle sizes, and the arrival times of units on their way."""
import json

import pytest

import grid_town
from grid_town import COLUMN_M, ROW_M, point, text
from harness import Didban, ago, properties, wait_for

ENGINE, LADDER, STATION = "کش-001*218001", "کش-001*218002", "کش-001001"
DIRECT_M, DETOUR_M = 8 * COLUMN_M, 8 * COLUMN_M + 2 * ROW_M


def place(row, column):
    return dict(zip(("lat", "lon"), point(row, column)))


def lon_lat(*corners):
    return [point(*corner)[::-1] for corner in corners]


@pytest.fixture
def town(didban, tmp_path):
    """The station is on row 5, which has a height limit of 3.5 m."""
    didban.run("import", "roads", grid_town.write(tmp_path / "town.osm", {5: {"maxheight": "3.5"}}))
    didban.import_csv("stations", f"code,lat,lon\n{STATION},{text(5, 1)}\n")
    didban.import_csv("units", f"code,station,roles,ارتفاع خودرو,Weight (kg)\n{ENGINE},{STATION},fire,,\n"
                               f"{LADDER},{STATION},aerial,۳٫۸,26000\n")
    server = didban.serve()
    for code in ENGINE, LADDER:
        server.publish(f"avl/{code}/status", {"radio": "10-8", "time": ago(60)})
    return server


def route(server, **query):
    return server.call("/api/v1/route", **{"from": text(5, 1), "to": text(5, 9), **query})


def metres(server, **query):
    """Returns DIRECT_M or DETOUR_M if the route is about that long, and otherwise its own length."""
    found = route(server, **query)["distance_m"]
    return next((known for known in (DIRECT_M, DETOUR_M) if abs(found - known) <= 3), found)


def picks(server, **query):
    reply = server.call("/api/v1/recommendation", **{"scenario": "vehicle", **place(5, 9), **query})
    return {pick["code"]: pick for pick in reply["picks"]}


def test_a_route_has_a_fixed_part_and_no_turnout(town):
    found = route(town)
    assert (found["basis"], found["warnings"], found["geometry"]["type"]) == ("road", [], "LineString")
    assert found["travel_s"] == pytest.approx(30 + DIRECT_M * 3.6 / 30, abs=1)
    assert found["travel_p90_s"] == pytest.approx(found["travel_s"] + 110 * (found["travel_s"] / 240) ** 0.5, abs=2)
    pick = picks(town)[ENGINE]
    assert pick["eta_s"] == found["travel_s"] + 60 and pick["eta_p90_s"] > found["travel_p90_s"] + 60
    assert "off the road map" in route(town, to="36.5,51.4")["warnings"][0]
    for query, cause in [({"to": "51.4,35.7"}, "swapped"), ({"from": "here"}, "from: "), ({"at": "soon"}, "at: "),
                         ({"hieght_m": 3}, "did you mean 'height_m'"), ({"height_m": 380}, "outside")]:
        assert cause in route(town, expect=400, **query)["error"]
    assert "from=LAT,LON" in town.call("/api/v1/route", expect=400)["error"]


@pytest.mark.both_stores
def test_a_vehicle_keeps_off_a_road_that_it_does_not_fit(town):
    [ladder] = properties(town.layer("units", code=LADDER))
    assert (ladder["height_m"], ladder["width_m"], ladder["weight_t"]) == (3.8, None, 26)
    both = picks(town, extra="1 aerial")
    assert (both[ENGINE]["distance_m"], both[LADDER]["distance_m"]) == pytest.approx((DIRECT_M, DETOUR_M), abs=3)
    assert (metres(town, unit=LADDER), metres(town, height_m=4), metres(town, height_m=3.5)) == (DETOUR_M, DETOUR_M, DIRECT_M)


@pytest.mark.parametrize("where", [
    {"street": "خيابان ياس ۵"}, place(5, 4.5), {**place(5, 4.5), "radius_m": 40},
    {"street": "خیابان یاس 5", **place(5, 4), "radius_m": 200},
    {"geometry": {"type": "LineString", "coordinates": lon_lat((5.02, 3), (5.02, 6))}},
    {"geometry": {"type": "Polygon", "coordinates": [lon_lat((4.5, 3.5), (5.5, 3.5), (5.5, 4.5), (4.5, 4.5), (4.5, 3.5))]}}])
def test_each_way_to_close_a_street_gives_the_detour(town, where):
    closure = town.call("/api/v1/closures", where, expect=201)
    assert closure["closed_m"] > 50 and (closure["state"], closure["to"], closure["warnings"]) == ("active", None, [])
    assert metres(town) == DETOUR_M


@pytest.mark.both_stores
def test_a_closure_holds_for_its_period_everywhere(didban, town):
    def share():
        return {band["code"]: band["share"] for band in properties(town.layer("coverage"))}["fire-4"]
    before = share()
    body = {**place(5, 1.5), "reason": "<b>لوله</b>", "to": ago(-3600)}
    assert town.call("/api/v1/closures", body, expect=201)["street"] == "خیابان یاس 5"
    assert picks(town)[ENGINE]["distance_m"] == pytest.approx(DETOUR_M, abs=3) and share() < before
    assert metres(town, at=ago(-3700)) == metres(town, at=ago(100)) == DIRECT_M
    command = json.loads(didban.run("dispatch", "vehicle", "--at", text(5, 9), "--json").stdout)
    assert command["picks"][0]["distance_m"] == pytest.approx(DETOUR_M, abs=3)
    [shown] = town.layer("closures")
    assert (shown["properties"]["reason"], shown["geometry"]["type"]) == ("<b>لوله</b>", "MultiPolygon")
    assert town.call("/api/v1/closures")["features"] == didban.export("closures") == [shown]

    town.call("/api/v1/closures/1", {"to": None}, method="PATCH")
    town.restart()
    assert metres(town, at=ago(-3700)) == DETOUR_M
    assert town.call("/api/v1/closures/1", method="DELETE")["state"] == "ended"
    assert (metres(town), share(), town.layer("closures")) == (DIRECT_M, before, [])
    assert len(town.layer("closures", **{"from": ago(600)})) == 1

    planned = town.call("/api/v1/closures", {**place(5, 1.5), "from": ago(-600)}, expect=201)
    assert (planned["state"], metres(town), metres(town, at=ago(-700))) == ("planned", DIRECT_M, DETOUR_M)
    town.call("/api/v1/closures/2", method="DELETE")
    town.call("/api/v1/closures/2", expect=404)


def test_a_closure_survives_migration_and_holds_on_every_node(didban, town, postgres, tmp_path):
    town.call("/api/v1/closures", {**place(5, 1.5), "reason": "before the move"}, expect=201)
    town.stop()
    url = postgres.new_database()
    didban.run("migrate", "--store", url)
    nodes = [Didban(tmp_path / name, url).serve(wait=False) for name in ("west", "east")]
    didban.servers += nodes
    west, east = nodes
    wait_for(lambda: west.is_healthy() and east.is_healthy())
    assert metres(west) == metres(east) == DETOUR_M
    west.call("/api/v1/closures/1", method="DELETE")
    assert metres(east) == DIRECT_M
    assert east.call("/api/v1/closures", place(5, 6.5), expect=201)["id"] == 2
    assert metres(west) == DETOUR_M


def test_a_call_inside_a_closure_is_reached_with_a_warning(town):
    town.call("/api/v1/closures", {**place(5, 9), "radius_m": 100}, expect=201)
    pick = picks(town)[ENGINE]
    assert pick["basis"] == "road" and any("the last 101 m" in warning for warning in pick["warnings"])


def test_a_bad_closure_is_explained_and_stores_nothing(town):
    crossed = lon_lat((1, 1), (2, 2), (1, 2), (2, 1), (1, 1))
    for body, cause in [({}, "say what to close"), ({"street": "Nowhere"}, "no street of that name"),
                        ({"lat": 51.4, "lon": 35.7}, "swapped"), ({"lat": 35.7}, "both lat and lon"),
                        (place(5.5, 1.5), "no street is within"), ({**place(5, 1), "radius_m": 1e6}, "radius_m"),
                        ({**place(5, 1), "to": ago(60)}, "not after its start"), ({**place(5, 1), "to": "never"}, "to: "),
                        ({**place(5, 1), "reson": ""}, "did you mean 'reason'"), ({"street": "x" * 2000}, "1000 bytes"),
                        ({"geometry": {"type": "Polygon", "coordinates": [crossed]}}, "must not cross"),
                        ({"geometry": {"type": "LineString", "coordinates": lon_lat((1, 1))}}, "two different"),
                        ({"geometry": {"type": "LineString", "coordinates": lon_lat((1, 1), (500, 1))}}, "km across")]:
        assert cause in town.call("/api/v1/closures", body, expect=400)["error"]
    assert town.layer("closures") == []
    assert "no road" in town.call("/api/v1/closures", {**place(50, 50), "radius_m": 50}, expect=201)["warnings"][0]


@pytest.mark.both_stores
def test_the_arrival_time_of_a_sent_unit_follows_it(town):
    def estimate():
        [unit] = town.call("/api/v1/incidents/1")["units"]
        [shown] = properties(town.layer("incidents"))
        assert shown["eta_s"] == pytest.approx(unit["eta_s"], abs=5) and shown["eta_unsure"] == unit["eta_unsure"]
        return unit

    promised = picks(town)[ENGINE]["eta_s"]
    [sent] = town.call("/api/v1/incidents", {"scenario": "vehicle", **place(5, 9), "units": [ENGINE]}, expect=201)["units"]
    assert sent["eta_s"] == pytest.approx(promised, abs=5) and sent["eta_unsure"]
    town.publish(f"avl/{ENGINE}/status", "10-96")
    assert estimate()["eta_s"] == pytest.approx(promised - 60, abs=5)
    for column, seconds_ago in (4, 40), (7, 0):
        town.publish(f"avl/{ENGINE}/position", {**place(5, column), "time": ago(seconds_ago), "speed": 40, "heading": 90})
        unit = estimate()
        assert unit["eta_s"] == pytest.approx(15 + (9 - column) * COLUMN_M * 3.6 / 30, abs=8)
        assert unit["eta_p90_s"] > unit["eta_s"] and not unit["eta_unsure"]
    town.publish(f"avl/{ENGINE}/status", "10-97")
    assert estimate()["eta_s"] is None


def test_coverage_gives_its_ninetieth_percentile(didban, town):
    usual, late = ({band["properties"]["code"]: band for band in town.layer("coverage", **query)}["fire-4"]
                   for query in ({}, {"percentile": 90}))
    assert 0 < usual["properties"]["share_p90"] < usual["properties"]["share"]
    assert (usual["properties"]["percentile"], late["properties"]["percentile"]) == (50, 90)
    assert usual["geometry"] != late["geometry"]
    assert '"percentile":90' in didban.run("coverage", "areas", "--percentile", 90, "--json").stdout


def write_nodes(path, nodes):
    path.write_text('<osm version="0.6">' + "".join(
        f'<node id="{number}" lat="{35.7 + number / 1000}" lon="51.4">'
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</node>"
        for number, tags in enumerate(nodes, 1)) + "</osm>")
    return path


def test_a_hospital_with_no_emergency_department_is_not_recommended(didban, tmp_path):
    nodes = [{"amenity": "hospital", "name": name, **tags}
             for name, tags in [("Eyes", {"emergency": "no"}), ("General", {"emergency": "yes"}), ("Unknown", {})]]
    didban.run("import", "hospitals", write_nodes(tmp_path / "hospitals.osm", nodes))
    assert [one["emergency"] for one in properties(didban.export("hospitals"))] == [False, True, None]
    reply = json.loads(didban.run("dispatch", "medical-ambulance", "--at", "35.7,51.4", "--json").stdout)
    assert [hospital["name"] for hospital in reply["hospitals"]] == ["General", "Unknown"]


def test_monacos_hospitals_with_no_emergency_department_are_not_recommended(didban, samples):
    didban.run("import", "hospitals", samples / "geo" / "monaco.osm.pbf")
    closed = {one["code"] for one in properties(didban.export("hospitals")) if one["emergency"] is False}
    reply = json.loads(didban.run("dispatch", "medical-ambulance", "--at", "43.735,7.42", "--json").stdout)
    assert len(closed) == 2 and reply["hospitals"] and not closed & {one["code"] for one in reply["hospitals"]}


def test_a_hydrant_keeps_its_tags_and_a_conflict_is_a_warning(didban, tmp_path):
    tags = [{"fire_hydrant:type": "underground"}, {"fire_hydrant:pressure": "suction"}, {"disused": "yes"},
            {"fire_hydrant:type": "pillar"}]
    path = write_nodes(tmp_path / "hydrants.osm", [{"emergency": "fire_hydrant", **one} for one in tags])
    command = ["import", "hydrants", path, "--assign-codes", "کش-001", "--class", "1"]
    warnings = didban.run(*command).stderr
    assert all(cause in warnings for cause in ("map says underground", "needs suction", "disused"))
    assert [(one["fire_hydrant_type"], one["fire_hydrant_pressure"], one["disused"], one["state"])
            for one in properties(didban.export("hydrants"))] == [
        ("underground", None, None, None), (None, "suction", None, None), (None, None, "yes", "out_of_service"),
        ("pillar", None, None, None)]
    listed = json.loads(didban.run("dispatch", "vehicle", "--at", "35.7,51.4", "--json").stdout)["hydrants"]
    assert [one["warnings"][:-1] for one in listed] == [
        ["its code says pillar, but the map says underground"], ["the map says that it has no pressure, and needs suction"], []]
    printed = didban.run("dispatch", "vehicle", "--at", "35.7,51.4").stdout
    assert all(f"WARNING: hydrant {one['code']}: {warning}" in printed for one in listed for warning in one["warnings"])
    assert "within 3.2 km" in didban.run("dispatch", "vehicle", "--at", "35.9,51.4").stdout
    assert "4 unchanged" in didban.run(*command).stdout


def test_a_disused_hospital_is_not_recommended(didban, tmp_path):
    tags = [{"name": "Disused", "disused": "yes", "emergency": "yes"}, {"name": "Gone", "abandoned": "yes"}, {"name": "Open"}]
    path = write_nodes(tmp_path / "hospitals.osm", [{"amenity": "hospital", **one} for one in tags])
    assert "disused or abandoned" in didban.run("import", "hospitals", path).stderr
    reply = json.loads(didban.run("dispatch", "medical-ambulance", "--at", "35.7,51.4", "--json").stdout)
    assert [one["name"] for one in reply["hospitals"]] == ["Open"]


@pytest.mark.parametrize("headings, cells, options, stored, note", [
    ("ارتفاع", "3.6", [], (None, 3.6, None), "the vehicle's height (height_m)"),
    ("ارتفاع (سانتیمتر)", "360", [], (None, 3.6, None), "the vehicle's height (height_m)"),
    ("ارتفاع,عرض,وزن", "۳/۶,2.5,18", [], (None, 3.6, 2.5), "the vehicle's width (width_m)"),
    ("ارتفاع,عرض,طول", "3.6,2.5,9", [], (None, 3.6, 2.5), "the vehicle's width (width_m)"),
    ("ارتفاع (متر),وزن", "32,18", [], (32, None, None), "a ladder's reach (reach_m)"),
    ("ارتفاع,عرض,طول", "32,35.7,51.4", [], (32, None, None), "a ladder's reach (reach_m)"),
    ("ارتفاع", "4", ["--map", "reach_m=ارتفاع"], (4, None, None), "")])
def test_the_values_tell_a_vehicles_size_from_a_ladders_reach(didban, headings, cells, options, stored, note):
    assert note in didban.import_csv("units", f"code,{headings}\n{LADDER},{cells}\n", *options).stderr
    [unit] = properties(didban.export("units"))
    assert (unit["reach_m"], unit["height_m"], unit["width_m"]) == stored


@pytest.mark.parametrize("heading, cell", [("weight", "3500"), ("وزن", "۳۵۰۰"), ("weight", "3.5"), ("weight", "3.5 t")])
def test_a_weight_with_no_unit_is_in_kilograms_if_it_is_large(didban, heading, cell):
    didban.import_csv("units", f"code,{heading}\n{LADDER},{cell}\n")
    assert properties(didban.export("units"))[0]["weight_t"] == 3.5


def test_the_import_counts_limits_that_it_cannot_read(didban, tmp_path):
    path = grid_town.write(tmp_path / "town.osm", {4: {"maxheight": "۲/۵"}, 5: {"maxheight": "low"}})
    assert json.loads(didban.run("import", "roads", path, "--json").stdout)["unread_limits"] == 1


def test_a_closure_may_start_with_a_date_and_end_at_24_00(town):
    closure = town.call("/api/v1/closures", {**place(5, 4.5), "from": "1404/05/01", "to": "1404/05/01 24:00"}, expect=201)
    assert (closure["from"], closure["to"]) == ("2025-07-22T20:30:00Z", "2025-07-23T20:30:00Z")
