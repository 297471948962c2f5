"""Address search through the command and the route. tests/places has the rules of matching."""
import csv
import json
import math

import pytest

import released
from harness import Didban

# A made-up village. Two streets cross at node 2, and the hospital is a relation with one outer way.
VILLAGE = """<osm version="0.6">
<node id="1" lat="35.000" lon="52.000"/><node id="2" lat="35.010" lon="52.000"/><node id="3" lat="35.020" lon="52.000"/>
<node id="4" lat="35.010" lon="51.990"/><node id="5" lat="35.010" lon="52.010"/>
<node id="6" lat="35.015" lon="52.001"/><node id="7" lat="35.015" lon="52.002"/><node id="8" lat="35.016" lon="52.002"/>
<node id="9" lat="35.0102" lon="52.005"><tag k="addr:street" v="خیابان قاصدک"/><tag k="addr:housenumber" v="12"/></node>
<node id="10" lat="35.011" lon="52.001"><tag k="place" v="neighbourhood"/><tag k="name" v="باغ بالا"/></node>
<node id="11" lat="35.005" lon="52.000"><tag k="highway" v="speed_camera"/><tag k="name" v="دوربین"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="99"/><tag k="highway" v="primary"/><tag k="name" v="گل‌افشان"/>
<tag k="old_name" v="چنارستان;باغ شاه"/><tag k="name:en" v="Flower Street"/></way>
<way id="2"><nd ref="4"/><nd ref="2"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="name" v="قاصدک"/></way>
<way id="3"><nd ref="6"/><nd ref="7"/><nd ref="8"/><nd ref="6"/></way>
<relation id="1"><member type="way" ref="3" role="outer"/><tag k="type" v="multipolygon"/><tag k="amenity" v="hospital"/>
<tag k="name" v="بیمارستان امید"/></relation>
</osm>"""
OWN = "نام,نام قدیم,خیابان,پلاک,عرض,طول\nنانوایی برکت,نانوایی سنگکی,,,35.012,52.0001\n,,قاصدک,۷.۰,35.0099,51.995\n"


@pytest.fixture
def village(didban, tmp_path):
    (tmp_path / "village.osm").write_text(VILLAGE)
    didban.run("import", "roads", tmp_path / "village.osm")
    return didban


def find(didban, text):
    return [json.loads(line) for line in didban.run("find", text, "--json").stdout.splitlines()]


def brief(places):
    return [(place["kind"], round(place["lat"], 4), round(place["lon"], 4)) for place in places[:1]]


@pytest.mark.both_stores
def test_import_roads_builds_the_index(village):
    server = village.serve()
    for text, expected in {"گل افشان، نبش قاصدک": ("junction", 35.01, 52), "چنارستان قاصدک": ("junction", 35.01, 52),
                           "flower st": ("street", 35.01, 52), "قاصدک پلاک ۱۲": ("address", 35.0102, 52.005),
                           "بیمارستان امید": ("landmark", 35.0155, 52.0015), "باغ بالا": ("neighbourhood", 35.011, 52.001),
                           "https://nshn.ir/?lat=35.0123&lng=52.0001": ("coordinates", 35.0123, 52.0001)}.items():
        assert brief(server.call("/api/v1/places", q=text, near="35,52")["places"]) == [expected], text
    assert server.call("/api/v1/places", q="دوربین") == {"places": [], "notice": None, "notice_fa": None}
    assert find(village, "قاصدک") == server.call("/api/v1/places", q="قاصدک")["places"]
    assert "گل‌افشان، تقاطع قاصدک" in village.run("find", "گل افشان", "نبش", "قاصدک").stdout

    street, junction = server.call("/api/v1/places", lat=35.012, lon=52.0001)["places"]
    assert (street["street"], street["cross_street"], street["area"]) == ("گل‌افشان", "قاصدک", "باغ بالا")
    assert (junction["kind"], junction["distance_m"]) == ("junction", 222)


@pytest.mark.both_stores
def test_a_running_server_finds_new_places_and_assets(village):
    server = village.serve()

    def first(text):
        return brief(server.call("/api/v1/places", q=text)["places"])

    assert first("برکت") == []
    village.import_csv("places", OWN)
    village.import_csv("stations", "code,name,lat,lon\nکش-001001,ایستگاه سپهر,35.003,52.0002\n")
    assert first("برکت") == first("نانوایی سنگکی") == [("landmark", 35.012, 52.0001)]
    assert first("قاصدک، پلاک 7") == [("address", 35.0099, 51.995)]
    assert first("سپهر") == first("كش-۰۰۱۰۰۱") == [("station", 35.003, 52.0002)]
    assert [place["properties"]["house_number"] for place in server.layer("places")] == [None, "7"]

    village.run("asset", "retire", "کش-001001")
    assert "1 stored, 2 replaced" in village.import_csv("places", "name,lat,lon\nبرکت,35.013,52\n").stdout
    assert (first("سپهر"), first("برکت")) == ([], [("landmark", 35.013, 52)])


def test_places_move_to_postgresql(village, postgres, tmp_path):
    village.import_csv("places", OWN)
    moved = Didban(tmp_path / "node", postgres.new_database())
    village.run("migrate", "--store", moved.url)
    for text in "چنارستان قاصدک", "برکت":
        assert find(moved, text) == find(village, text) != []


def test_each_file_of_places_replaces_only_its_own(didban, tmp_path):
    didban.import_csv("places", OWN)
    other = tmp_path / "schools.csv"
    other.write_text("name,lat,lon\nدبستان نور,35.1,52.1\n")
    assert "are kept: places" in didban.run("import", "places", other).stderr
    assert len(didban.export("places")) == 3
    other.write_text("name,lat,lon\n")
    didban.run("import", "places", other, "--dry-run")
    assert len(didban.export("places")) == 3
    didban.run("import", "places", other)
    assert len(didban.export("places")) == 2


@pytest.mark.parametrize("text, cause", [
    ("name,lat,lon\nنور,35.1,52.1\n,35.2,52.2\n", "row 3: it needs a name"),
    ("name,lat,lon\nنور,,\n", "row 2: it has no place"),
    ("name\nنور\n", "no column gives the place"), ("street,lat,lon\nنور,35,52\n", "no column gives a name")])
def test_a_bad_file_of_places_changes_nothing(didban, tmp_path, text, cause):
    didban.import_csv("places", OWN)
    (tmp_path / "places.csv").write_text(text)
    assert cause in didban.run("import", "places", tmp_path / "places.csv", expect=1).stderr
    assert len(didban.export("places")) == 2


def test_bad_requests_say_what_is_wrong(server):
    for query, cause in [({}, "give q"), ({"lat": 35}, "give q"), ({"q": ""}, "no text"), ({"q": "a" * 2001}, "at most 2000"),
                         ({"q": "a " * 61}, "at most 60"), ({"q": "a", "limit": 0}, "limit"),
                         ({"q": "a", "near": "x"}, "LAT,LON"),
                         ({"query": "a"}, "not known"), ({"lat": 95, "lon": 5}, "latitude"),
                         ({"q": "https://maps.app.goo.gl/abc"}, "holds no coordinates")]:
        assert cause in server.call("/api/v1/places", expect=400, **query)["error"]
    assert "no map has been imported" in server.call("/api/v1/places", q="قاصدک")["notice"]


@pytest.mark.both_stores
def test_roads_from_the_release_are_searched_by_their_names(didban):
    released.unpack(didban)
    result = didban.run("find", "بلوار کشاورز ساختگی ۴، نبش خیابان ساختگی ۱", "--json")
    assert json.loads(result.stdout.splitlines()[0])["kind"] == "junction"
    assert "`didban import roads FILE` again" in result.stderr


def test_the_streets_of_the_demo_town_are_found(demo):
    demo.start()
    found = demo.call("/api/v1/places", q="چنار، نبش بلبل")
    assert (found["places"][0]["name"], found["notice"]) == ("خیابان چنار، تقاطع خیابان بلبل", None)


def test_real_addresses_of_tehran(didban, samples):
    didban.run("import", "roads", samples / "geo" / "tehran-district6.osm.pbf")
    server = didban.serve()
    with (samples / "geo" / "tehran-addresses.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    hits = []
    for row in rows:
        places = server.call("/api/v1/places", q=row["address"], limit=5)["places"]
        metres = [111_000 * math.hypot(place["lat"] - float(row["lat"]),
                                       (place["lon"] - float(row["lon"])) * math.cos(math.radians(place["lat"])))
                  for place in places] or [math.inf]
        hits.append((metres[0] <= 250, min(metres) <= 250))
    for name, half in ("first half", hits[:len(hits) // 2]), ("second half", hits[len(hits) // 2:]):
        first, among_five = (sum(column) / len(half) for column in zip(*half))
        print(f"{name}: {first:.1%} at the first result, {among_five:.1%} among five")
        assert first >= 0.70 and among_five >= 0.85
