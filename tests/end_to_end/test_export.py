import json
import math
import resource
import subprocess

import openpyxl
import pytest

from harness import Didban, PROGRAM, ago, properties

ENDINGS = ["geojson", "gpkg", "shp", "zip", "kml", "kmz", "gpx", "csv", "xlsx", "ods"]
AREA = {"type": "Polygon", "coordinates": [[[51.39, 35.69], [51.41, 35.69], [51.41, 35.71], [51.39, 35.69]]]}


def metres(one, other):
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return math.hypot(east, one[1] - other[1]) * 111_320


def by_code(features):
    return {feature["properties"]["code"]: feature for feature in features}


@pytest.fixture(scope="module")
def city(tmp_path_factory, inputs):
    """One store for each set of inputs, which the first test that uses it fills."""
    return Didban(tmp_path_factory.mktemp("city") / "data")


@pytest.mark.parametrize("ending,crs", [(ending, None) for ending in ENDINGS] + [
    ("gpkg", "EPSG:2249"), ("shp", "EPSG:32619"), ("geojson", "EPSG:3857"), ("xlsx", "EPSG:32619")])
def test_a_city_survives_a_round_trip(city, didban, inputs, tmp_path, ending, crs):
    for layer, count, coding in [("hydrants", 1960, ["--class", "1"]), ("stations", 8, [])]:
        if not (city.store.exists() and city.export(layer)):
            city.run("import", layer, inputs[layer], "--assign-codes", "کش-001", *coding)
        before = by_code(city.export(layer))
        path = tmp_path / f"{layer}.{ending}"
        city.run("export", layer, "-o", path, *(["--crs", crs] if crs else []))
        didban.run("import", layer, path, *(["--crs", crs] if crs and ending == "xlsx" else []))
        after = by_code(didban.export(layer))

        assert len(after) == count and after.keys() == before.keys()
        for code, feature in before.items():
            assert metres(feature["geometry"]["coordinates"], after[code]["geometry"]["coordinates"]) < 0.05
            assert after[code]["properties"]["name"] == feature["properties"]["name"]


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_field_comes_back_as_it_was(didban, tmp_path, ending):
    didban.run("asset", "add", "hydrants", "کش-001#300004", "--at", "35.7,51.4", "--name", "=1+1",
               "--set", "address=تبریز ۱۲", "--set", "state=out_of_service", "--set", "flow_lpm=950.5",
               "--set", "pressure_bar=4.25", "--set", "inspected=1403/12/30", "--set", "extra.plate=007",
               "--set", "extra.note=<img src=x>")
    didban.run("export", "hydrants", "-o", tmp_path / f"out.{ending}")
    other = Didban(tmp_path / "other")
    other.run("import", "hydrants", tmp_path / f"out.{ending}")
    assert other.export("hydrants") == didban.export("hydrants")


def test_every_layer_exports_to_every_format(didban, server, tmp_path):
    for layer, code in [("stations", "M-607"), ("hydrants", "کش-001#100004"), ("hospitals", "H1")]:
        didban.run("asset", "add", layer, code, "--name", "تبریز ۱۲", "--at", "35.7,51.4")
    didban.run("asset", "add", "zones", "Z1", "--geometry", json.dumps(AREA))
    server.publish("avl/M-6073/position",
                   *[{"time": ago(300 - 30 * step), "lat": 35.68 + step * 0.003, "lon": 51.405, "speed": 40}
                     for step in range(8)])
    server.publish("avl/M-6073/status", {"radio": "10-96"})
    layers = [layer["id"] for layer in json.loads(server.request("/collections")[1])["collections"]]
    assert {"stations", "hydrants", "hospitals", "zones", "units", "positions", "tracks", "events"} <= set(layers)
    for layer in layers:
        features = didban.export(layer)
        for ending in ENDINGS:
            path = tmp_path / f"{layer}.{ending}"
            didban.run("export", layer, "-o", path)
            held = [f for f in features if f["geometry"] or ending != "gpx"]
            assert count_features(path, layer) == len(held), path


def count_features(path, layer):
    from osgeo import gdal, ogr
    for kind in "XLSX", "ODS":
        gdal.SetConfigOption(f"OGR_{kind}_HEADERS", "FORCE")
    dataset = ogr.Open(f"/vsizip/{path}" if path.suffix == ".zip" else str(path))
    if path.suffix == ".gpx":
        parts = {"positions": "track_points", "tracks": "tracks", "zones": "tracks"}
        return dataset.GetLayerByName(parts.get(layer, "waypoints")).GetFeatureCount()
    return sum(part.GetFeatureCount() for part in dataset)


def test_excel_sees_text_as_text(didban, tmp_path):
    didban.run("asset", "add", "stations", "کش-001004", "--at", "35.7,51.4", "--name", "=1+1",
               "--set", "phone=02112345678")
    didban.run("export", "stations", "-o", tmp_path / "out.xlsx")
    header, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    cells = {title.value: (cell.value, cell.data_type) for title, cell in zip(header, row)}
    assert cells["name"] == ("=1+1", "s")
    assert cells["phone"] == ("02112345678", "s")
    assert cells["municipality"] == ("001", "s")
    assert (cells["lat"], cells["lon"]) == ((35.7, "n"), (51.4, "n"))


def test_jalali_dates_select_a_day_in_tehran(didban, server):
    times = ["2025-03-19T20:29:59Z", "2025-03-19T20:30:00Z", "2025-03-20T20:29:59Z", "2025-03-20T20:30:00Z"]
    server.publish("avl/M-6073/position", [{"time": time, "lat": 35.7, "lon": 51.4} for time in times])
    day = didban.export("positions", "--from", "۱۴۰۳/۱۲/۳۰", "--to", "1403/12/30", "--quality", "all")
    assert [fix["time"] for fix in properties(day)] == times[1:3]


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_failed_write_keeps_the_old_file(didban, tmp_path, ending):
    rows = "".join(f"کش-001#1{n:05},{hash(str(n))}{hash(str(-n))},35.{n:04},51.4\n" for n in range(1, 3000))
    didban.import_csv("hydrants", "code,name,lat,lon\n" + rows)
    path = tmp_path / "out" / f"old.{ending}"
    path.parent.mkdir()
    path.write_text("old")
    result = subprocess.run([PROGRAM, "export", "hydrants", "-o", path, "--data", didban.data], text=True,
                            capture_output=True,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    assert result.returncode == 1 and "cannot write" in result.stderr
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "old"
