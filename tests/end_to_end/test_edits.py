"""The routes that QGIS saves its edits through, and those that its coverage tools use."""
import concurrent.futures

import pytest

import grid_town
from harness import properties

FIRST, SECOND = "کش-001#100007", "کش-002#100001"


def point(lat, lon):
    return {"type": "Point", "coordinates": [lon, lat]}


def new(lat, lon, code="", **values):
    return {"action": "add", "code": code, "values": {"geometry": point(lat, lon), **values}}


def save(server, layer, *edits, expect=200):
    return server.call(f"/api/v1/edits/{layer}", {"edits": edits}, expect=expect)


@pytest.fixture
def town(didban):
    didban.import_csv("hydrants", f"code,name,lat,lon,Number\n{FIRST},old,35.7,51.4,12\n{SECOND},,35.75,51.4,\n")
    return didban.serve()


@pytest.mark.both_stores
def test_new_assets_get_the_next_free_code_of_the_nearest_series(town):
    save(town, "hydrants", {"action": "retire", "code": FIRST}, new(35.701, 51.4, "کش-001#300001"))
    edits = [new(35.702, 51.4, **{"class": "1"}), new(35.703, 51.4, **{"class": 1}), new(35.749, 51.4, **{"class": "1"}),
             new(35.704, 51.4, "۰۰۳-كش", **{"class": "0"})]
    assert save(town, "hydrants", *edits)["codes"] == ["کش-001#100008", "کش-001#100009", "کش-002#100002", "کش-003#000001"]
    assert save(town, "stations", new(35.7, 51.4, "کش-001"), new(35.7, 51.4, "m6"), new(35.71, 51.4, kind="ems_base"),
                new(35.71, 51.4, kind="fire_station"))["codes"] == ["کش-001001", "M-601", "M-602", "کش-001002"]
    save(town, "stations", new(35.72, 51.4, "900", kind="ems_command_centre"))
    assert save(town, "stations", new(35.721, 51.4, kind="fire_station"))["codes"] == ["کش-001003"]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        replies = pool.map(lambda step: save(town, "hospitals", new(35.7 + step / 100, 51.4)), range(4))
    assert sorted(reply["codes"][0] for reply in replies) == [f"hospital-0000{number}" for number in (1, 2, 3, 4)]


@pytest.mark.both_stores
def test_one_refusal_saves_nothing_and_every_refusal_is_listed(town):
    before = town.layer("hydrants")
    reply = save(town, "hydrants", {"action": "change", "code": FIRST, "values": {"name": "new"}},
                 new(35.71, 51.4), new(36.7, 51.4, **{"class": "1"}), new(35.7, 51.4, **{"class": "1"}),
                 new(35.72, 51.4, "کش-001#200001", **{"class": "1"}), expect=400)
    assert [(one["index"], one["reason"]) for one in reply["refusals"]] == [
        (1, "class_missing"), (2, "series_unknown"), (3, "place_taken"), (4, "code_of_other_type")]
    assert town.layer("hydrants") == before
    for body in {}, {"edits": [1]}, {"edits": [{"action": "erase"}]}, {"edits": [{"action": "add", "value": {}}]}, {
            "edits": [{"action": "add"}] * 10_001}:
        town.call("/api/v1/edits/hydrants", body, expect=400)


@pytest.mark.both_stores
def test_an_edit_is_refused_only_if_somebody_changed_the_same_value(town):
    def edit(values, expected, expect=200, action="change"):
        reply = save(town, "hydrants", {"action": action, "code": FIRST, "values": values, "expected": expected}, expect=expect)
        return [refusal["changed_field"] for refusal in reply.get("refusals", [])]

    [seen] = properties(town.layer("hydrants", code=FIRST))
    theirs = {"name": "theirs", "geometry": point(35.7001, 51.4)}
    original = {"name": "old", "geometry": point(35.7, 51.4)}
    edit(theirs, original)
    # An edit whose answer was lost can be sent again.
    edit(theirs, original)
    assert edit({"name": "mine", "geometry": point(35.7002, 51.4)}, original, 409) == ["name", "geometry"]
    assert edit(None, original, 409, "retire") == ["name", "geometry"]
    edit({"Number_": "13"}, {"Number_": seen["Number_"]})
    asset = town.call("/api/v1/lookup", code=FIRST)
    assert (asset["name"], asset["lat"], asset["extra"]) == ("theirs", 35.7001, {"Number": "13"})


def test_coverage_from_sites_is_that_of_stations_there_and_dry_streets_are_the_commands(didban, town, tmp_path):
    assert "import roads" in town.call("/api/v1/coverage/streets", expect=400)["error"]
    didban.run("import", "roads", grid_town.write(tmp_path / "town.osm"))
    didban.import_csv("stations", f"code,lat,lon\nکش-001001,{grid_town.text(0, 0)}\n")

    def areas(expect=200, **query):
        return town.call("/api/v1/coverage/areas", expect=expect, **query)

    today = areas(service="fire")["features"]
    tried = areas(service="fire", sites=grid_town.text(11, 11))["features"]
    assert areas(service="fire", sites=grid_town.text(0, 0), stations="false")["features"] == today != tried
    didban.import_csv("stations", f"code,lat,lon\nکش-001002,{grid_town.text(11, 11)}\n")
    assert areas(service="fire")["features"] == tried
    assert areas(400, service="fire", sites="35.7,51.4;36.7,51.4")["error"].startswith("site 2 is not near any road")
    for query in {"sites": "35.7,51.4"}, {"service": "fire", "sites": "35.7,51.4;" * 101}, {"station": "false"}:
        areas(400, **query)

    streets = properties(town.call("/api/v1/coverage/streets", distance=300)["features"])
    assert len(streets) == len(didban.run("coverage", "streets", "--hydrant-distance", 300, "--json").stdout.splitlines()) > 0
    town.call("/api/v1/coverage/streets", distance=1, expect=400)
