"""OGC API Features, as its schemas, GDAL and plain QGIS see it."""
import gzip
import json
import os
import re
import subprocess
import urllib.parse
import urllib.request

import jsonschema
import pytest
import yaml

from harness import DIRECT, ROOT, ago

UTM = "http://www.opengis.net/def/crs/EPSG/0/32639"

QGIS_SCRIPT = """
import json, sys
from qgis.core import QgsApplication, QgsVectorLayer
application = QgsApplication([], False)
application.initQgis()
seen = {}
for name in sys.argv[2:]:
    layer = QgsVectorLayer(f"url='{sys.argv[1]}' typename='{name}'", name, "OAPIF")
    seen[name] = [len(list(layer.getFeatures())), {field.name(): field.typeName() for field in layer.fields()}]
print(json.dumps(seen))
"""


def get(server, path, **query):
    status, text = server.request(path.removeprefix(server.url), **query)
    assert status == 200, text
    return json.loads(text)


def link(document, relation):
    return next((one["href"] for one in document["links"] if one["rel"] == relation), None)


def pages(server, layer, **query):
    page = get(server, f"/collections/{layer}/items", **query)
    yield page["features"]
    while link(page, "next"):
        page = get(server, link(page, "next"))
        yield page["features"]


def drive(server, code, ages):
    server.publish(f"avl/{code}/position", [{"time": ago(age), "lat": 35.7 + age / 1e5, "lon": 51.4, "heading": 0,
                                             "speed": 12.5 if age < 100 else 0} for age in ages])


@pytest.fixture
def town(didban, server):
    didban.import_csv("hydrants", "lat,lon,flow,note\n" + "".join(f"35.7,{51.4 + n / 1000},{n},x\n" for n in range(25)),
                      "--assign-codes", "کش-001", "--class", "1")
    didban.import_csv("zones", "code,lat,lon,radius\nz/1,35.7,51.4,300\n")
    didban.import_csv("stations", "code,lat,lon\nM-607,35.7,51.4\n")
    drive(server, "M-6073", range(2500, 0, -1))
    drive(server, "M-6074", [2000, 1990, 500, 490, 20, 10])
    return server


def test_responses_follow_the_standards_schemas(town, samples):
    standard = yaml.safe_load((samples / "schemas" / "ogcapi-features" / "ogcapi-features-1-oas30.yaml").read_text())
    for path, name in [("/", "landingPage"), ("/conformance", "confClasses"), ("/collections", "collections"),
                       ("/collections/units", "collection"), ("/collections/tracks/items", "featureCollectionGeoJSON"),
                       ("/collections/zones/items", "featureCollectionGeoJSON"),
                       ("/collections/units/items/m6073", "featureGeoJSON"), ("/collections/lakes", "exception")]:
        schema = {"$ref": f"#/components/schemas/{name}", "components": standard["components"]}
        jsonschema.Draft4Validator(schema).validate(json.loads(town.request(path)[1]))


def test_a_client_finds_everything_by_following_links(town):
    landing = get(town, "/")
    assert get(town, link(landing, "service-desc"))["openapi"].startswith("3.0")
    assert "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core" in get(town, link(landing, "conformance"))["conformsTo"]
    collections = get(town, link(landing, "data"))["collections"]
    assert {"units", "tracks", "zones"} <= {collection["id"] for collection in collections}
    for collection in collections:
        assert get(town, link(collection, "self"))["id"] == collection["id"]
        page = get(town, link(collection, "items"))
        assert page["type"] == "FeatureCollection" and page["numberReturned"] == len(page["features"])
        assert all({"href", "rel", "type"} <= one.keys() for one in collection["links"] + page["links"])
    assert get(town, link(get(town, "/collections/units/items/m6073"), "collection"))["id"] == "units"
    assert isinstance(town.call("/collections/lakes", expect=404)["code"], str)


def test_every_route_in_the_openapi_document_is_served(town):
    document = get(town, "/api")
    assert document == json.loads((ROOT / "schemas" / "openapi.json").read_text())
    examples = {"collectionId": "units", "layer": "stations", "z": "1", "x": "1", "y": "1"}
    for path, methods in document["paths"].items():
        address = re.sub(r"{(\w+)}", lambda name: examples.get(name[1], "M-607"), path)
        status, text = town.request(address, method="TRACE")
        assert status == 405, path
        assert set(re.findall(r"[A-Z]{3,}", json.loads(text)["error"])) == {m.upper() for m in methods if m != "parameters"}, path


@pytest.mark.parametrize("layer, limit", [("hydrants", 7), ("units", 1), ("positions", 999), ("tracks", 1), ("events", 1)])
def test_pages_hold_each_feature_once_and_each_has_its_own_address(town, layer, limit):
    paged = [feature for page in pages(town, layer, limit=limit) for feature in page]
    assert len(paged) > limit
    assert [feature["geometry"] for feature in paged] == [feature["geometry"] for feature in town.layer(layer)]
    last = paged[-1]
    assert get(town, f"/collections/{layer}/items/{urllib.parse.quote(last['id'], safe='')}")["geometry"] == last["geometry"]
    assert town.request(f"/collections/{layer}/items/9_9")[0] == 404


def test_paging_is_stable_while_fixes_arrive(town):
    before = {feature["id"] for page in pages(town, "positions") for feature in page}
    seen = []
    for number, page in enumerate(pages(town, "positions", limit=300)):
        seen += [feature["id"] for feature in page]
        drive(town, "M-6073", [3000 + number, -number])
    assert len(seen) == len(set(seen)) and before <= set(seen)


def test_features_and_boxes_in_utm(town):
    found = get(town, "/collections/hydrants/items", crs=UTM, bbox="536100,3950700,536300,3950800", **{"bbox-crs": UTM})
    assert found["numberReturned"] == 2
    assert found["features"][0]["geometry"]["coordinates"] == pytest.approx([536187, 3950749], abs=1)
    latitude_first = get(town, "/collections/stations/items", crs=UTM.replace("32639", "4326"))
    assert latitude_first["features"][0]["geometry"]["coordinates"] == [35.7, 51.4]
    for bad in {"crs": "EPSG:1"}, {"limit": 0}, {"colour": "red"}:
        assert town.request("/collections/hydrants/items", **bad)[0] == 400


def test_etags_and_gzip(didban, town):
    for path in "/layers/hydrants.geojson", "/collections/hydrants/items":
        with DIRECT.open(urllib.request.Request(town.url + path, headers={"Accept-Encoding": "gzip"})) as reply:
            assert gzip.decompress(reply.read()).decode() == town.request(path)[1]
    assert reply.headers["Content-Crs"] == "<http://www.opengis.net/def/crs/OGC/1.3/CRS84>"
    known = {"If-None-Match": reply.headers["ETag"]}
    assert town.request(path, headers=known) == (304, "")
    didban.run("asset", "retire", "کش-001#100001")
    assert town.request(path, headers=known)[0] == 200


def test_gdal_reads_every_feature_with_the_right_types(town):
    text = subprocess.check_output(["ogrinfo", "-ro", "-oo", "PAGE_SIZE=500", f"OAPIF:{town.url}", "positions", "hydrants",
                                    "maritime"], text=True, env={**os.environ, "no_proxy": "127.0.0.1"})
    assert (text.count("OGRFeature(positions)"), text.count("OGRFeature(hydrants)")) == (2506, 25)
    for line in ("speed (Real) = 12.5", "altitude: Real", "time: DateTime", "zone: Integer", "class (String) = 1",
                 "special_wrench: Integer(Boolean)", "inspected: DateTime", "note (String) = x", "ship_type: Integer"):
        assert line in text


def test_gdal_selects_hydrants_by_their_state(didban, server):
    didban.import_csv("hydrants", "code,lat,lon,state\nکش-001#100001,35.7,51.4,سالم\nکش-001#100002,35.8,51.4,خراب\n")
    text = subprocess.check_output(["ogrinfo", "-ro", "-q", f"OAPIF:{server.url}", "hydrants", "-where",
                                    "state = 'out_of_service'"], text=True, env={**os.environ, "no_proxy": "127.0.0.1"})
    assert (text.count("OGRFeature(hydrants)"), "#100002" in text) == (1, True)


def test_plain_qgis_reads_every_feature_with_the_right_types(town):
    counts = {"positions": 2506, "hydrants": 25, "units": 2, "tracks": 3, "zones": 1}
    output = subprocess.check_output(["/usr/bin/python3", "-c", QGIS_SCRIPT, town.url, *counts],
                                     env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "no_proxy": "127.0.0.1"})
    seen = json.loads(output)
    assert {name: count for name, (count, _) in seen.items()} == counts
    assert {"speed": "Real", "time": "DateTime", "zone": "Integer", "code": "String"}.items() <= seen["positions"][1].items()


def test_an_extract_or_mbtiles_becomes_the_basemap(didban, server, inputs, tmp_path):
    assert get(server, "/api/v1/basemap")["tiles"] == []
    didban.run("import", "basemap", inputs["streets"])
    copy = (didban.data / "basemap.mbtiles").rename(tmp_path / "city.mbtiles")
    didban.run("import", "basemap", copy)
    tiles = get(server, "/api/v1/basemap")
    assert (tiles["format"], tiles["maxzoom"], tiles["attribution"]) == ("pbf", 14, "© OpenStreetMap contributors")
    with DIRECT.open(tiles["tiles"][0].format(z=14, x=10531, y=6450)) as reply:
        tile = gzip.decompress(reply.read())
    assert b"transportation_name" in tile and "کشاورز".encode() in tile
    assert server.request("/tiles/14/1/1.pbf")[0] == 204
    copy.write_text("not tiles")
    assert "not an MBTiles" in didban.run("import", "basemap", copy, expect=1).stderr
