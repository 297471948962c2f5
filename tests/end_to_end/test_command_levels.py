"""Partial codes in filters and reports, command centres, and the codes of ambulances."""
import csv
import io
import json
import re
import urllib.parse

import openpyxl
import pytest

from harness import DIRECT, ago, properties

HYDRANTS = ("code,lat,lon,state\nکش-001#100001,34.31,47.06,in_service\nکش-001#100002,34.32,47.06,out_of_service\n"
            "کش-012#100001,35.04,46.36,\nته-001#100001,35.7,51.4,in_service\n")
STATIONS = "code,lat,lon\nM-607,36.2,57.68\nM6-600,36.21,57.69\nکش-001001,34.3,47.06\n"
UNITS = "code,station\nM-6073,\nM-6074,\nM-2013,\n1031,M6-600\nM6-200,M6-600\nکش-001*218001,کش-001001\n"
ZONE_SIX = ["1031", "M-6073", "M-6074", "M6-200"]


def codes_of(features):
    return sorted({feature["properties"]["code"] for feature in features})


def report(didban, *arguments):
    return [json.loads(line) for line in didban.run("report", *arguments, "--json").stdout.splitlines()]


def download(server, name, **query):
    with DIRECT.open(f"{server.url}/api/v1/reports/{name}?{urllib.parse.urlencode(query)}") as reply:
        assert reply.headers["Content-Disposition"] == f'attachment; filename="{name}.{query["format"]}"'
        return reply.read()


def first_stream_message(server, **query):
    with DIRECT.open(f"{server.url}/api/v1/stream?{urllib.parse.urlencode(query)}", timeout=30) as reply:
        return json.loads(next(line for line in reply if line.startswith(b"data: "))[6:])


@pytest.fixture
def country(didban):
    """Each unit drives about a kilometre, and three of them have answered a call."""
    for layer, text in ("hydrants", HYDRANTS), ("stations", STATIONS), ("units", UNITS):
        didban.import_csv(layer, text)
    fixes = [f"{code},{ago(900 - 20 * step)},{36.2 + 0.001 * step},57.68" for step in range(10)
             for code in ["M-6073", "M-6074", "M-2013", "1031", "کش-001*218001", "A2"]]
    didban.import_csv("positions", "\n".join(["code,time,lat,lon", *fixes]))
    calls = [f"{number},{unit},{station},36.2,57.7,{ago(9000)},{ago(8990)},{ago(9000 - seconds)},{ago(5000)},residential-low"
             for number, (unit, station, seconds) in
             enumerate([("M-6073", "M-607", 300), ("M-6083", "M-608", 500), ("F-2013", "F-201", 700)])]
    didban.import_csv("incidents", "\n".join(["incident,unit,station,lat,lon,called,dispatched,on_scene,clear,scenario", *calls]))
    return didban


def test_partial_codes_are_explained(didban):
    lines = didban.run("code", "--json", "ك ش", "۰۰۱-ک ش", "mike", "m۶").stdout.splitlines()
    assert [(code["code"], code["kind"], code["meaning_fa"]) for code in map(json.loads, lines)] == [
        ("کش", "province", "استان کرمانشاه"), ("کش-001", "municipality", "شهرداری کرمانشاه، استان کرمانشاه"),
        ("M", "region", "کلان‌منطقهٔ مشهد"), ("M-6", "zone", "ناحیهٔ 6 (سبزوار)، کلان‌منطقهٔ مشهد")]
    assert "no province has the letters زز" in didban.run("code", "زز-001", expect=1).stderr
    assert "the code of that province is ته" in didban.run("code", "تهران", expect=1).stderr


@pytest.mark.both_stores
def test_every_filter_takes_partial_codes(country):
    assert codes_of(country.export("hydrants", "--code", "۰۰۱-ک ش")) == ["کش-001#100001", "کش-001#100002"]
    assert len(country.export("hydrants", "--code", "کش", "--code", "کش-001#100001")) == 3
    assert codes_of(country.export("stations", "--code", "m")) == ["M-607", "M6-600"]
    assert codes_of(country.export("tracks", "--code", "M-6,کش")) == ["1031", "M-6073", "M-6074", "کش-001*218001"]
    assert len(country.export("incidents", "--code", "M-6")) == 2
    for typed, words in ("کش-099", "nothing in hydrants belongs to the municipality کش-099"), ("زز", "no province"):
        assert words in country.run("export", "hydrants", "--code", typed).stderr

    server = country.serve()
    assert server.call("/api/v1/codes/m6")["prefixes"] == "M-6;M6-"
    assert codes_of(server.layer("units", code="mike ۶")) == ZONE_SIX
    assert codes_of(first_stream_message(server, code="M-6")["units"]) == ZONE_SIX
    first = server.call("/collections/hydrants/items", code="ك ش", limit=2)
    following = next(link["href"] for link in first["links"] if link["rel"] == "next")
    assert codes_of(server.call(following.removeprefix(server.url))["features"]) == ["کش-012#100001"]
    assert "warnings" not in first
    assert [asset["code"] for asset in server.call("/api/v1/search", q="۰۱۲-ک ش")["assets"]] == ["کش-012#100001"]
    for reply in (server.call("/layers/units.geojson", code="S-3"), server.call("/collections/units/items", code="S-3"),
                  first_stream_message(server, code="S-3")):
        assert reply["warnings"] == ["nothing in units belongs to the zone S-3"]
        assert "ناحیه" in reply["warnings_fa"][0]


def test_a_name_that_looks_like_a_partial_code_means_only_itself(country):
    country.run("asset", "add", "units", "A-2013")
    for code in "H-2", "H-201":
        country.run("asset", "add", "hospitals", code, "--at", "35.7,51.4")
    assert codes_of(country.export("units", "--code", "A2")) == ["A2"]
    assert codes_of(country.export("units", "--code", "A-2")) == ["A-2013"]
    result = country.run("export", "hospitals", "--code", "H-2")
    assert (codes_of(json.loads(result.stdout)["features"]), result.stderr) == (["H-2"], "")


def test_reports_add_up_by_levels_and_download_in_persian(country, tmp_path):
    zones = {row["zone"]: row for row in report(country, "--by", "zone")}
    assert {zone: row["trips"] for zone, row in zones.items()} == {None: 2, "M-2": 1, "M-6": 3}
    assert zones["M-6"]["zone_name"] == "سبزوار"
    assert report(country, "--by", "all", "--code", "M-6")[0]["distance_km"] == zones["M-6"]["distance_km"] > 2
    assert [(row["region"], row["incidents"], row["median_s"]) for row in report(country, "responses", "--by", "region")] == [
        ("F", 1, pytest.approx(700, abs=1)), ("M", 2, pytest.approx(400, abs=1))]
    assert report(country, "hydrants", "--by", "province")[1] == {
        "province": "کش", "province_name": "کرمانشاه", "hydrants": 3, "in_service": 1, "out_of_service": 1,
        "state_unknown": 1, "overdue": 3, "never_inspected": 3}
    country.run("report", "--by", "county", expect=2)

    server = country.serve()
    assert properties(server.call("/api/v1/reports/responses", by="zone", code="F")["features"])[0]["zone"] == "F-2"
    levels = "province,municipality,region,zone"
    for name, by in [("summary", f"day,unit,{levels}"), ("trips", levels), ("stops", levels), ("hydrants", "province"),
                     ("responses", f"station,month,scenario,{levels}"), ("overdue", None), ("inspections", None)]:
        text = download(server, name, format="csv", persian="true", **({"by": by} if by else {})).decode("utf-8-sig")
        headings = next(csv.reader(io.StringIO(text)))
        assert len(set(headings)) == len(headings) and not re.search("[a-z_]", text), text

    workbook = download(server, "responses", format="xlsx", persian="true", by="zone", code="F")
    sheet = openpyxl.load_workbook(io.BytesIO(workbook)).active
    assert sheet.sheet_view.rightToLeft and sheet.title == "زمان رسیدن"
    assert [row[:3] for row in sheet.values] == [("کد ناحیه", "مرکز ناحیه", "تعداد حادثه"), ("F-2", "شیراز", 1)]
    assert not openpyxl.load_workbook(io.BytesIO(download(server, "summary", format="xlsx"))).active.sheet_view.rightToLeft
    country.run("report", "--persian", "-o", tmp_path / "گزارش.xlsx")
    assert openpyxl.load_workbook(tmp_path / "گزارش.xlsx").active.sheet_view.rightToLeft
    assert "ناحیه" in server.call("/api/v1/reports/summary", format="xlsx", code="S-3", expect=404)["error_fa"]
    assert "کش" in server.call("/api/v1/reports/hydrants", format="xlsx", code="استان كرمانشاه", expect=404)["error_fa"]
    assert "کد استان" in server.call("/api/v1/reports/summary", format="csv", code="سبزوار", expect=404)["error_fa"]
    server.call("/api/v1/reports/summary", format="pdf", expect=400)


def test_a_list_of_vehicles_may_name_its_stations(didban):
    didban.import_csv("stations", "code,name,lat,lon\nM-607,پایگاه کاشفی,36.2,57.6\nM-608,پایگاه اورژانس ۱۲,36.3,57.6\n"
                                  "M-609,مرکزی,36.4,57.6\nM-610,پایگاه مرکزی,36.5,57.6\n")
    fleet = "نام,پایگاه\nFirst,پايگاه  كاشفي\nSecond,کاشفی\nThird,اورژانس 12\nTwo bases,مرکزی\nNo base,توحید\n"
    for _ in range(2):
        said = didban.import_csv("units", fleet, "--assign-codes", "M-6", "--skip-bad").stderr
        assert {unit["name"]: (unit["code"], unit["station"]) for unit in properties(didban.export("units"))} == {
            "First": ("M-6073", "M-607"), "Second": ("M-6074", "M-607"), "Third": ("M-6083", "M-608")}
    assert "کاشفی (M-607)" in said and "write the code of one: M-609, M-610" in said
    assert "no registered station has that name either" in said


def test_ambulances_get_the_codes_of_their_bases(didban):
    fleet = ("name,station,class\nFirst,M-607,\nSecond,m۶۰۷,\nDoctor,M-607,آمبولانس با پزشک\nOther base,M-608,\n"
             "Bike,M-608,6\nBus,M-607,bus\n")
    for _ in range(2):
        didban.import_csv("units", fleet, "--assign-codes", "M-6")
        assert {unit["name"]: unit["code"] for unit in properties(didban.export("units"))} == {
            "First": "M-6073", "Second": "M-6074", "Doctor": "M-6071", "Other base": "M-6083",
            "Bike": "M-6086", "Bus": "M-6001"}
    result = didban.import_csv("units", "name,station\nThird,\nFourth,\nOther,M-608\n", "--assign-codes", "M-607", "--skip-bad")
    assert "M-6073 to M-6075 are all used" in result.stderr and "its base is M-608" in result.stderr
    assert properties(didban.export("units", "--code", "M-6075"))[0]["name"] == "Third"
