import json
import urllib.parse

import pytest

from harness import ago, properties

HYDRANT = "کش-001#300004"
IMEI = "356938035643809"

pytestmark = pytest.mark.both_stores


def call(server, method, *path, body=None, headers=None, **query):
    address = "/api/v1/" + "/".join(urllib.parse.quote(part, safe="") for part in path)
    status, text = server.request(address, method, body, headers, **query)
    return status, json.loads(text)


def lines(didban, *arguments):
    return [json.loads(line) for line in didban.run(*arguments, "--json").stdout.splitlines()]


def owners(server):
    fixes = sorted(properties(server.layer("positions", quality="all")), key=lambda fix: fix["time"])
    return [fix["code"] for fix in fixes]


def drive(server, *seconds_ago):
    server.publish(f"avl/{IMEI}/position", [{"time": ago(s), "lat": 35.7, "lon": 51.4} for s in seconds_ago])


def test_the_command_line_keeps_an_asset_and_its_history(didban):
    didban.run("asset", "add", "hydrants", "۳۰۰۰۰۴#۰۰۱-ك ش", "--at", "35.7,51.4", "--set", "flow_lpm=۹۵۰")
    didban.run("asset", "edit", HYDRANT, "--set", "inspected=1403/12/30", "--set", "flow_lpm=", "--at", "35.8,51.4")
    didban.run("asset", "retire", HYDRANT)
    assert didban.export("hydrants") == []
    assert "never reused" in didban.run("asset", "add", "hydrants", HYDRANT, "--at", "35,51", expect=1).stderr
    assert "restore" in didban.run("asset", "edit", HYDRANT, "--name", "x", expect=1).stderr
    didban.run("asset", "restore", HYDRANT)

    [shown] = lines(didban, "asset", "show", HYDRANT)
    assert (shown["lat"], shown["flow_lpm"], shown["decoded"]["special_wrench"]) == (35.8, None, True)
    history = lines(didban, "asset", "history", HYDRANT)
    assert [(entry["action"], entry["field"], entry["before"]) for entry in history] == [
        ("created", None, None), ("edited", "location", "35.7,51.4"), ("edited", "inspected", None),
        ("edited", "flow_lpm", 950.0), ("retired", None, None), ("restored", None, None)]


def test_bad_edits_change_nothing(didban):
    didban.run("asset", "add", "hydrants", HYDRANT, "--at", "35.7,51.4")
    for arguments, reason in [(["--set", "flow_lmp=9"], "flow_lpm"), (["--set", "flow_lpm=-9"], "flow_lpm"),
                              (["--set", "inspected=1404/12/30"], "inspected"), (["--set", "lat=35.8"], "lon"),
                              (["--set", "state=so-so"], "state"), (["--at", "51.4,35.7"], "swapped"),
                              (["--at", "0,0"], "0"), (["--set", "code=کش-001#300005"], "cannot change")]:
        assert reason in didban.run("asset", "edit", HYDRANT, "--name", "x", *arguments, expect=1).stderr
    assert len(lines(didban, "asset", "history", HYDRANT)) == 1
    didban.run("asset", "add", "stations", "کش-001#300005", "--at", "35.7,51.4", expect=1)
    assert "position" in didban.run("asset", "add", "stations", "M-607", expect=1).stderr


def test_a_station_with_units_is_not_retired(didban):
    assert "M-607" in didban.run("asset", "add", "units", "M-6073", "--set", "station=m607", expect=1).stderr
    didban.run("asset", "add", "stations", "M-607", "--at", "35.7,51.4")
    didban.run("asset", "add", "units", "M-6073", "--set", "station=m607")
    didban.run("device", "bind", IMEI, "M-6073")
    assert "M-6073" in didban.run("asset", "retire", "M-607", expect=1).stderr
    didban.run("asset", "retire", "M-6073")
    assert lines(didban, "device", "bindings")[0]["to"] is not None
    didban.run("asset", "retire", "M-607")


def test_search_finds_any_spelling(didban):
    didban.run("asset", "add", "stations", "کش-001004", "--at", "35.7,51.4", "--name", "ايستگاه ۱۲ كريم‌خان")
    didban.run("asset", "add", "units", "M-6073", "--name", "کریم")
    didban.run("device", "bind", IMEI, "m 6073")

    def found(text):
        return [asset["code"] for asset in lines(didban, "search", text)]

    assert found("کریم") == ["M-6073", "کش-001004"]
    assert found("کریم خان 12") == found("۰۰۱۰۰۴-ك ش") == found("001004") == ["کش-001004"]
    assert found("m6073") == found(IMEI) == ["M-6073"]
    assert found("' OR 1=1 --") == []
    assert lines(didban, "search", "ایستگاه")[0]["name"] == "ايستگاه ۱۲ كريم‌خان"


def test_the_api_keeps_an_asset(server):
    new = {"code": HYDRANT, "lat": 35.7, "lon": 51.4, "name": "میدان", "extra": {"plate": "007", "depth": 2}}
    assert call(server, "POST", "hydrants", body=new)[0] == 201
    assert call(server, "POST", "hydrants", body=new)[0] == 409
    status, shown = call(server, "GET", "lookup", code="]Q2\\000026" + HYDRANT + "\r\n")
    assert (status, shown["extra"]) == (200, new["extra"])

    assert call(server, "PATCH", "hydrants", HYDRANT, body={**shown, "pressure_bar": 4})[0] == 200
    assert properties(server.layer("hydrants"))[0]["pressure_bar"] == 4.0
    assert call(server, "GET", "search", q="ميدان")[1]["count"] == 1
    assert call(server, "DELETE", "hydrants", HYDRANT)[1]["retired"] is True
    assert server.layer("hydrants") == []
    assert call(server, "PATCH", "hydrants", HYDRANT, body={"name": "x"})[0] == 409
    assert call(server, "POST", "hydrants", HYDRANT, "restore", body={})[0] == 200
    changes = call(server, "GET", "hydrants", HYDRANT, "history")[1]["changes"]
    assert [(c["actor"], c["action"]) for c in changes] == [
        ("api", "created"), ("api", "edited"), ("api", "retired"), ("api", "restored")]


def test_the_api_takes_areas_and_lists(server):
    clockwise = [[51, 35], [51, 36], [52, 36], [51, 35]]
    crossed = [[51, 35], [52, 36], [52, 35], [51, 36], [51, 35]]
    zone = {"code": "Z/1", "geometry": {"type": "Polygon", "coordinates": [crossed]}}
    assert call(server, "POST", "zones", body=zone)[0] == 400
    zone["geometry"]["coordinates"] = [clockwise]
    assert call(server, "POST", "zones", body=zone)[0] == 201
    assert call(server, "GET", "zones", "Z/1")[1]["geometry"]["coordinates"] == [[clockwise[::-1]]]
    assert call(server, "POST", "units", body={"code": "کش-001*219002", "roles": ["fire", "نردبان"]})[1][
        "roles"] == "fire;aerial"


def test_the_api_refuses_with_the_right_status(server):
    good = {"code": "M-607", "lat": 35.7, "lon": 51.4}
    as_json = {"Content-Type": "application/json"}
    for status, body, headers in [(415, good, {"Content-Type": "text/plain"}),
                                  (403, good, {"Origin": "http://other.example"}),
                                  (400, b"{", as_json), (400, b"[]", as_json), (400, {**good, "lat": 95}, {}),
                                  (400, {**good, "nmae": "x"}, {}), (400, {**good, "name": {"a": 1}}, {}),
                                  (400, {"lat": 35.7, "lon": 51.4}, {})]:
        assert call(server, "POST", "stations", body=body, headers=headers)[0] == status, body
    assert call(server, "GET", "stations", "M-607")[0] == 404
    assert call(server, "GET", "lookup", code="M-607")[0] == 404
    assert call(server, "GET", "search")[0] == 400
    assert call(server, "PUT", "stations", "M-607", body=good)[0] == 405
    assert call(server, "POST", "bindings", body={"device": IMEI, "unit": "M-6073"})[0] == 404
    assert call(server, "POST", "stations", body=good, headers={"Origin": server.url})[0] == 201


def test_binding_claims_past_fixes(didban, server):
    drive(server, 600, 500)
    assert owners(server) == [IMEI] * 2
    didban.run("asset", "add", "units", "M-6073")
    assert call(server, "POST", "bindings", body={"device": int(IMEI), "unit": "m6073"}) == (
        201, {"bindings": [{"device": IMEI, "unit": "M-6073", "from": None, "to": None}]})
    drive(server, 400)
    assert owners(server) == ["M-6073"] * 3
    assert call(server, "DELETE", "bindings", IMEI, **{"from": ago(450)})[0] == 200
    assert owners(server) == ["M-6073", "M-6073", IMEI]
    assert call(server, "DELETE", "bindings", IMEI)[0] == 404


def test_a_moved_tracker_does_not_rewrite_history(didban, server):
    for unit in ["M-6073", "M-6074"]:
        didban.run("asset", "add", "units", unit)
    didban.run("device", "bind", IMEI, "M-6073")
    drive(server, 600, 500)
    didban.run("device", "bind", IMEI, "M-6074")
    drive(server, -2)
    drive(server, 550)
    assert owners(server) == ["M-6073"] * 3 + ["M-6074"]


def test_periods_take_jalali_days(didban):
    didban.run("asset", "add", "units", "M-6073")
    assert lines(didban, "device", "bind", IMEI, "M-6073", "--from", "1403/12/01", "--to", "۱۴۰۳/۱۲/۳۰") == [
        {"device": IMEI, "unit": "M-6073", "from": "2025-02-18T20:30:00Z", "to": "2025-03-20T20:29:59.999Z"}]
    assert lines(didban, "device", "bindings", "--from", "1404/01/01") == []
    didban.run("device", "bind", IMEI, "M-6073", "--from", "1404/01/02", "--to", "1404/01/01", expect=1)
