import json
import math
import subprocess
import zipfile

import openpyxl
import pytest

from harness import properties

HEADER = ["کد", "نام", "عرض جغرافیایی", "طول جغرافیایی", "وضعیت", "دبی (لیتر بر ثانیه)", "تاریخ بازدید", "پلاک"]
ROW = ["۰۰۱#۱۰۰۰۰۴-ك ش", "كريم", "۳۵°۴۲′۰″", "۵۱٫۴", "خراب", "15,5", "۱۴۰۳/۱۲/۳۰", "007"]
EXPECTED = {"code": "کش-001#100004", "name": "كريم", "state": "out_of_service", "flow_lpm": 930.0,
            "inspected": "2025-03-19T20:30:00Z", "پلاک": "007"}
ASSIGN = "--assign-codes", "کش-001", "--class", "1"


def places(didban, layer):
    return {feature["properties"]["code"]: feature["geometry"]["coordinates"] for feature in didban.export(layer)}


def refused(didban, layer, text, *arguments):
    path = didban.data.parent / "bad.csv"
    path.write_text(text)
    return didban.run("import", layer, path, *arguments, expect=1).stderr


def assert_is_the_hydrant(didban):
    [hydrant] = didban.export("hydrants")
    assert hydrant["geometry"]["coordinates"] == [51.4, 35.7]
    assert EXPECTED.items() <= hydrant["properties"].items()


@pytest.mark.parametrize("encoding, separator", [("utf-8", "\t"), ("utf-8-sig", ";"), ("utf-16", "\t"),
                                                 ("utf-16-be", "|"), ("cp1256", ";")])
def test_a_typed_sheet_loads_in_any_encoding(didban, tmp_path, encoding, separator):
    text = "فهرست شیرها\r\n\r\n" + "\r\n;\r\n".replace(";", separator).join(separator.join(row) for row in (HEADER, ROW))
    if encoding == "cp1256":
        text = text.translate(str.maketrans("۰۱۲۳۴۵۶۷۸۹٫′″ی", "0123456789.'\"ي"))
    (tmp_path / "sheet.csv").write_bytes(text.encode(encoding))
    didban.run("import", "hydrants", tmp_path / "sheet.csv")
    assert_is_the_hydrant(didban)


def test_a_workbook_with_a_cover_sheet_and_a_title(didban, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["گزارش سالانه"])
    sheet = book.create_sheet("شیرها")
    for row in ["فهرست"], [], HEADER, [*ROW[:2], 35.7, 51.4, *ROW[4:]], [], ["x", "", 1, 1]:
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert "row 6" in didban.run("import", "hydrants", tmp_path / "book.xlsx", "--skip-bad").stderr
    assert_is_the_hydrant(didban)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "book.xlsx")
    assert "--layer" in didban.run("import", "hydrants", tmp_path / "book.xlsx", expect=1).stderr


def test_a_zipped_shapefile_in_utm_with_no_cpg_and_no_prj(didban, tmp_path):
    (tmp_path / "in.csv").write_text('wkt,name\n"POINT(536187 3950749)",ABC\n')
    subprocess.run(["ogr2ogr", "-select", "name", tmp_path / "s.shp", tmp_path / "in.csv"], check=True)
    with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
        for ending in "shp", "shx", "dbf":
            archive.writestr(f"folder/s.{ending}", (tmp_path / f"s.{ending}").read_bytes().replace(b"ABC", b"\x98\xd1\xcc"))
    command = "import", "stations", tmp_path / "s.zip", "--assign-codes", "ال-001"
    message = didban.run(*command, expect=1).stderr
    assert "--crs" in message and "EPSG:32638" in message and "EPSG:32641" in message
    didban.run(*command, "--crs", "EPSG:32639")
    [station] = didban.export("stations")
    assert station["properties"]["name"] == "کرج"
    assert station["geometry"]["coordinates"] == pytest.approx([51.4, 35.7], abs=1e-5)


def test_x_and_y_need_their_system_and_ed50_differs(didban):
    text = "code,X,Y\nM-607,536187,3950749\n"
    assert "--crs" in refused(didban, "stations", text)
    didban.import_csv("stations", text, "--crs", "2059")
    lon, lat = places(didban, "stations")["M-607"]
    assert math.hypot((lon - 51.4) * 90_500, (lat - 35.7) * 110_950) == pytest.approx(177, abs=15)


def test_swapped_columns_are_put_right_with_a_warning(didban):
    assert "swapped" in didban.import_csv("stations", "code,lat,lon\nM-607,51.4,35.7\n").stderr
    assert places(didban, "stations") == {"M-607": [51.4, 35.7]}


def test_an_import_is_all_or_nothing_and_lists_every_bad_row(didban):
    text = ("code,lat,lon,inspected\nکش-001#100001,35.7,51.4,\nکش-001#100000,35.7,51.4,\nکش-001#100002,95,51.4,\n"
            "کش-001#100003,35.7,51.4,1404/12/30\nکش-001#100001,35.8,51.4,\nکش-001#100004,35,7,51,4\nM-607,0,0,\n")
    lines = refused(didban, "hydrants", text).splitlines()
    reasons = ["00000", "latitude 95", "no such day", "in row 2 too", "no heading", "0, 0"]
    for number, (line, reason) in enumerate(zip(lines, reasons), 3):
        assert f"row {number}:" in line and reason in line
    assert "1 created" in didban.import_csv("hydrants", text, "--skip-bad", "--dry-run").stdout
    assert didban.export("hydrants") == []
    assert len(json.loads(didban.import_csv("hydrants", text, "--skip-bad", "--json").stdout)["bad"]) == 6
    assert list(places(didban, "hydrants")) == ["کش-001#100001"]


def test_importing_again_updates_by_code_and_a_running_server_shows_it(didban, server):
    didban.import_csv("units", "code,name,water_l,note\nM-6073,one,500,a\n")
    assert properties(server.layer("units"))[0]["name"] == "one"
    assert "1 updated" in didban.import_csv("units", "Wagon,نقش,note\nm6073,آمبولانس؛ پزشک,\n", "--map", "code=Wagon").stdout
    [unit] = properties(server.layer("units"))
    assert (unit["name"], unit["water_l"], unit["roles"], unit.get("note")) == ("one", 500, "ambulance;physician", None)


def test_assigned_codes_are_stable_and_a_retired_one_is_never_reused(didban):
    def assign(*rows):
        didban.import_csv("hydrants", "\n".join(["name,lat,lon,flow", *rows]), *ASSIGN)
        return {hydrant["code"][-1]: hydrant["name"] for hydrant in properties(didban.export("hydrants"))}

    a, twin, c = "a,35.7,51.4,100", "twin,35.7,51.4,100", "c,35.8,51.4,100"
    assert assign(a, twin, c) == assign(c, twin, a) == {"1": "a", "2": "twin", "3": "c"}
    didban.run("asset", "retire", "کش-001#100003")
    assert assign("new,35.9,51.4,", c, twin, "a,35.7001,51.4,900") == {"1": "a", "2": "twin", "4": "new"}
    assert "never reused" in refused(didban, "hydrants", "code,lat,lon\nکش-001#100003,35.7,51.4\n")


def test_a_point_and_a_radius_make_a_zone(didban):
    didban.import_csv("zones", "نام,lat,lon,شعاع\nبازار,35.7,51.4,100\n")
    [[ring]] = places(didban, "zones")["zone-00001"]
    assert max(lat for _, lat in ring) == pytest.approx(35.7009, abs=1e-5)


def test_past_positions_load_once_and_raise_no_events(didban):
    text = "خودرو,تاریخ,ساعت,lat,lon,سرعت\nm6073,1404/04/10,11:31,35.71,51.4,150\nM-6073,1404/04/10,11:30,35.7,51.4,\n"
    assert "Tehran" in didban.import_csv("positions", text).stderr
    assert "2 duplicates" in didban.import_csv("positions", text).stdout
    assert [fix["time"] for fix in properties(didban.export("positions"))] == ["2025-07-01T08:00:00Z", "2025-07-01T08:01:00Z"]
    assert didban.export("events") == []


def test_tracks_and_districts_load(didban, inputs):
    assert "1533 stored\n" in didban.run("import", "positions", inputs["fleet"], "--timezone", "UTC").stdout
    didban.run("import", "positions", inputs["drive"], "--code", "M-6073")
    assert len(didban.export("units")) == 9
    for outcome in "8 created", "8 unchanged":
        assert outcome in didban.run("import", "zones", inputs["districts"]).stdout


def test_fire_stations_and_hospitals_load_from_an_extract(didban, inputs):
    extract = inputs["buildings"]
    for _ in range(2):
        didban.run("import", "stations", extract, "--assign-codes", "کش-999")
        didban.run("import", "hospitals", extract)
    for layer, condition in ("stations", "fire_station"), ("hospitals", "hospital"):
        counted = 0
        for source, where in ("points", f"other_tags LIKE '%\"amenity\"=>\"{condition}\"%'"), \
                             ("multipolygons", f"amenity = '{condition}'"):
            listing = subprocess.run(["ogrinfo", "-q", "-geom=no", "-where", where, extract, source],
                                     capture_output=True, text=True).stdout
            counted += listing.count("OGRFeature(")
        assert len([asset for asset in properties(didban.export(layer)) if asset["kind"] != "helipad"]) == counted > 0
    assert any("Cardio" in (hospital["name"] or "") for hospital in properties(didban.export("hospitals")))


@pytest.mark.parametrize("encoding", ["utf-16", "windows-1256"])
def test_gpx_in_another_encoding(didban, tmp_path, encoding):
    (tmp_path / "s.gpx").write_text(f'<?xml version="1.0" encoding="{encoding}"?><gpx version="1.1">'
                                    '<wpt lat="35.7" lon="51.4"><name>کرج</name></wpt></gpx>', encoding)
    didban.run("import", "hospitals", tmp_path / "s.gpx")
    assert properties(didban.export("hospitals"))[0]["name"] == "کرج"
