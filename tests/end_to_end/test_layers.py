"""The layers and the store, as GDAL, QGIS and JSON Schema see them."""
import csv
import json
import os
import re
import subprocess
import xml.etree.ElementTree as xml

import jsonschema
import pytest

from harness import ROOT, ago, properties, wait_for

LAYERS = ["stations", "hydrants", "hospitals", "zones", "units", "positions", "tracks", "events", "maritime", "places"]

QGIS_SCRIPT = """
import json, sys
from qgis.core import QgsApplication, QgsFeatureRequest, QgsFeatureSource, QgsRectangle, QgsVectorLayer
application = QgsApplication([], False)
application.initQgis()
seen = {}
for name in ["stations", "hydrants", "units", "tracks"]:
    for provider, source in [("spatialite", f"dbname='{sys.argv[1]}' table={name} (geom)"),
                             ("ogr", f"{sys.argv[1]}|layername={name}")]:
        layer = QgsVectorLayer(source, name, provider)
        near = layer.getFeatures(QgsFeatureRequest(QgsRectangle(51, 35, 52, 36)))
        seen[f"{name} {provider}"] = [layer.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresent,
                                      layer.crs().authid(), sorted(feature["code"] for feature in near)]
print(json.dumps(seen))
"""


def ogrinfo(*arguments):
    return subprocess.check_output(["ogrinfo", "-ro", *map(str, arguments)], text=True,
                                   env={**os.environ, "no_proxy": "127.0.0.1"})


@pytest.fixture
def town(didban, server):
    didban.import_csv("stations", "code,name,lat,lon\nM-607,پایگاه,35.7,51.4\nکش-001004,دور,34.3,47.1\n")
    didban.import_csv("hydrants", "code,lat,lon,flow\nکش-001#300004,35.71,51.41,900\n")
    didban.import_csv("hospitals", "code,name,lat,lon\nh1,Hospital,35.72,51.4\n")
    didban.import_csv("zones", 'code,wkt\nz1,"POLYGON((51 35,52 35,52 35.705,51 35.705,51 35))"\n')
    didban.import_csv("places", "name,lat,lon\nدبستان,35.72,51.41\n")
    didban.import_csv("units", "code,station,roles\nM-6073,M-607,ambulance\nکش-001*219002,کش-001004,rescue\n")
    server.publish("avl/M-6073/position", [{"time": ago(120 - 60 * step), "lat": 35.7 + step / 100, "lon": 51.4}
                                           for step in range(3)])
    server.publish("ais/pier", "!AIVDM,1,1,,A,16BTWh0P0001ft0?Q2@00001P000,0*" + checksum(
        "AIVDM,1,1,,A,16BTWh0P0001ft0?Q2@00001P000,0"))
    return server


def checksum(sentence):
    total = 0
    for letter in sentence:
        total ^= ord(letter)
    return f"{total:02X}"


def test_a_fleet_comes_back_whole_and_in_order(server, inputs):
    with open(inputs["fleet"]) as file:
        rows = list(csv.DictReader(file))
    codes = {bus: f"M-6{number:02}3" for number, bus in enumerate(sorted({row["vehicle_id"] for row in rows}), 1)}
    assert (len(rows), len(codes)) == (1533, 8)
    for bus, code in codes.items():
        fixes = [{"time": row["timestamp"].replace(" ", "T") + "Z", "lat": float(row["latitude"]),
                  "lon": float(row["longitude"]), "heading": row["bearing"]} for row in rows if row["vehicle_id"] == bus]
        server.publish(f"avl/{code}/position", *fixes, *fixes[::7])
        text = ogrinfo("-al", "-q", f"{server.url}/layers/positions.geojson?code={code}")
        found = re.findall(r"  time \(DateTime\) = (\S+) (\S+)\+00\n.*?POINT \((\S+) (\S+)\)", text, re.DOTALL)
        fixes.sort(key=lambda fix: fix["time"])
        assert [f"{day.replace('/', '-')}T{clock}Z" for day, clock, _, _ in found] == [fix["time"] for fix in fixes]
        assert [float(degrees) for row in found for degrees in row[2:]] == pytest.approx(
            [fix[axis] for fix in fixes for axis in ("lon", "lat")], abs=1e-7, rel=0)
    assert server.metric("didban_fixes_stored_total") == 1533
    assert server.metric("didban_fixes_suspect_total") == 0


def test_no_fix_of_an_ordinary_drive_is_suspect(server, inputs):
    points = xml.parse(inputs["drive"]).findall(".//{*}trkpt")
    server.publish("avl/M-6073/position", *[{"time": point.find("{*}time").text, **point.attrib} for point in points])
    assert [fix["quality"] for fix in properties(server.layer("positions", quality="all"))] == ["good"] * len(points)


def test_every_layer_follows_its_published_schema(town):
    for name in LAYERS:
        schema = json.loads(town.request(f"/layers/{name}.schema.json")[1])
        path = ROOT / "schemas" / "layers" / f"{name}.schema.json"
        if os.environ.get("UPDATE_SCHEMAS"):
            path.write_text(json.dumps(schema, indent=2, ensure_ascii=False) + "\n")
        assert json.loads(path.read_text()) == schema, "run this test with UPDATE_SCHEMAS=1"
        features = town.layer(name)
        assert features, name
        for feature in features:
            jsonschema.validate(feature, schema)


def test_every_layer_is_geojson(town, samples):
    schema = json.loads((samples / "schemas" / "geojson" / "FeatureCollection.json").read_text())
    for name in LAYERS:
        jsonschema.validate(json.loads(town.request(f"/layers/{name}.geojson")[1]), schema)


def test_every_layer_has_the_structure_that_rfc_7946_asks_for(town):
    depths = {"Point": 0, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

    def check(coordinates, depth, kind):
        if depth == 0:
            assert len(coordinates) in (2, 3) and abs(coordinates[0]) <= 180 and abs(coordinates[1]) <= 90
            return
        if depth == 1 and kind.endswith("Polygon"):
            assert len(coordinates) >= 4 and coordinates[0] == coordinates[-1]
        assert len(coordinates) >= (2 if depth == 1 else 1)
        for part in coordinates:
            check(part, depth - 1, kind)
    for name in LAYERS:
        collection = town.call(f"/layers/{name}.geojson")
        assert collection["type"] == "FeatureCollection" and collection["features"] and "crs" not in collection
        for feature in collection["features"]:
            assert feature["type"] == "Feature" and isinstance(feature["properties"], dict)
            if geometry := feature["geometry"]:
                check(geometry["coordinates"], depths[geometry["type"]], geometry["type"])


def test_filters_are_the_same_over_http_and_on_the_command_line(didban, town):
    for name, filters, expected in [
        ("stations", {"bbox": "51,35,52,36"}, ["M-607"]),
        ("stations", {"code": "۰۰۱۰۰۴-ک ش"}, ["کش-001004"]),
        ("hydrants", {"code": "کش-001#300004"}, ["کش-001#300004"]),
        ("zones", {"bbox": "51.1,35.1,51.2,35.2"}, ["z1"]),
        ("units", {"bbox": "51,35,52,36"}, ["M-6073"]),
        ("positions", {"from": ago(90)}, ["M-6073"] * 2),
        ("tracks", {"to": ago(3600)}, []),
    ]:
        flags = [word for key, value in filters.items() for word in (f"--{key}", value)]
        for features in town.layer(name, **filters), didban.export(name, *flags):
            assert [feature["code"] for feature in properties(features)] == expected, (name, filters)


def test_gdal_and_qgis_open_the_running_store_with_its_indexes(didban, town):
    wait_for(lambda: "MULTILINESTRING ((51.4 35.7," in ogrinfo("-q", didban.store, "tracks")
             and "POINT (51.4 35.72)" in ogrinfo("-q", didban.store, "units"))
    output = subprocess.check_output(["/usr/bin/python3", "-c", QGIS_SCRIPT, didban.store],
                                     env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    seen = json.loads(output)
    for name, code in {"stations": "M-607", "hydrants": "کش-001#300004", "units": "M-6073", "tracks": "M-6073"}.items():
        for provider in "spatialite", "ogr":
            has_index, crs, codes = seen[f"{name} {provider}"]
            assert (has_index, crs, set(codes)) == (True, "EPSG:4326", {code}), (name, provider)
    assert town.is_healthy()


def test_an_export_replaces_its_file_whole_or_not_at_all(didban, town, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    target = folder / "positions.geojson"
    target.write_text("old")
    town.stop()
    subprocess.run(["sqlite3", didban.store, "SELECT load_extension('mod_spatialite')",
                    "UPDATE tracks SET packed = x'0f'"], check=True, capture_output=True)
    assert "damaged" in didban.run("export", "positions", "-o", target, expect=1).stderr
    with target.open() as held_open:
        didban.run("export", "stations", "-o", target)
        assert held_open.read() == "old"
    assert len(json.loads(target.read_text())["features"]) == 2
    assert list(folder.iterdir()) == [target]
