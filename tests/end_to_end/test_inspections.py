import json

import pytest

from harness import Didban, ago, properties

GATE, SQUARE, PARK = "کش-001#100001", "کش-001#300002", "کش-002#100001"
OLD_FILE = (f"code,name,lat,lon,state,flow_lpm,pressure_bar,inspected\n"
            f"{GATE},Gate,34.31,47.06,in_service,900,4,{ago(86400 * 400)}\n"
            f"{SQUARE},Square,34.32,47.06,in_service,,,{ago(86400 * 100)}\n{PARK},Park,34.5,45.58,,,,\n")


@pytest.fixture
def town(didban):
    didban.import_csv("hydrants", OLD_FILE)
    return didban.serve()


def inspect(server, state, code=GATE, expect=201, **more):
    return server.call("/api/v1/inspections", {"code": code, "state": state, **more}, expect=expect)


def condition(server, code=GATE):
    [hydrant] = properties(server.layer("hydrants", code=code))
    return hydrant["state"], hydrant["flow_lpm"], hydrant["pressure_bar"]


def recommended(server):
    advice = server.call("/api/v1/recommendation", scenario="residential-low", lat=34.3101, lon=47.06)
    return [hydrant["code"] for hydrant in advice["hydrants"]]


@pytest.mark.both_stores
def test_every_inspection_is_kept_once_and_the_newest_counts(town):
    assert GATE in recommended(town)
    visit = {"id": "a", "time": ago(600), "flow_lpm": "۷۵۰", "remark": "=درپوش ندارد"}
    first = inspect(town, "out_of_service", code="۱۰۰۰۰۱#۰۰۱-ک ش", **visit)
    assert (first["code"], first["applied"], first["hydrant"]["inspected"]) == (GATE, True, visit["time"])
    assert condition(town) == ("out_of_service", 750, 4) and GATE not in recommended(town)
    assert inspect(town, "out_of_service", expect=200, **visit) == first
    inspect(town, "in_service", expect=409, **visit)

    # The older visit measured the pressure, which the newer one did not.
    late = {"time": ago(7200), "flow_lpm": 800, "pressure_bar": "۳٫۵"}
    assert not inspect(town, "in_service", **late)["applied"]
    inspect(town, "in_service", expect=200, **late)
    assert condition(town) == ("out_of_service", 750, 3.5)
    assert not inspect(town, "out_of_service", code=SQUARE, time=ago(86400 * 200))["applied"]

    listed = town.call("/api/v1/inspections", code=GATE)["inspections"]
    assert [(one["state"], one["remark"]) for one in listed] == [("out_of_service", "=درپوش ندارد"), ("in_service", None)]
    page = town.call("/api/v1/inspections", code="کش", limit=2)
    assert (len(page["inspections"]), page["more"]) == (2, True)
    assert len(town.call("/api/v1/inspections", **{"from": ago(3600)})["inspections"]) == 1
    assert "'=درپوش" in town.request("/api/v1/reports/inspections", format="csv")[1]


def test_a_late_inspection_does_not_undo_a_newer_edit_and_a_fast_clock_blocks_nothing(didban, town):
    didban.run("asset", "edit", GATE, "--set", "state=out_of_service")
    assert not inspect(town, "in_service", time=ago(3600), flow_lpm=1000)["applied"]
    assert condition(town) == ("out_of_service", 1000, 4)

    year = 86400 * 365
    fast = inspect(town, "out_of_service", code=PARK, time=ago(600 - year), sent=ago(-year))
    assert fast["time_source"] == "corrected" and ago(660) < fast["time"] < ago(540)
    assert inspect(town, "in_service", code=PARK, time=ago(60))["applied"]
    assert inspect(town, "out_of_service", code=PARK, time=ago(-year))["time_source"] == "estimated"
    handed_on = inspect(town, "in_service", code=PARK, made_by="sara")
    assert (handed_on["applied"], handed_on["inspector"]) == (True, "sara (api)")


@pytest.mark.both_stores
def test_only_a_newer_file_replaces_an_inspection(didban, town):
    inspect(town, "out_of_service", time=ago(600), flow_lpm=100)
    for text in OLD_FILE.replace("Gate", "North gate"), f"code,lat,lon,state\n{GATE},34.31,47.06,in_service\n":
        warning = didban.import_csv("hydrants", text).stderr
        assert "not dated after the last inspection" in warning and GATE in warning
        assert condition(town) == ("out_of_service", 100, 4)
    [gate] = properties(town.layer("hydrants", code=GATE))
    assert gate["name"] == "North gate" and gate["inspected"] > ago(3600)
    newer = f"code,lat,lon,state,inspected\n{GATE},34.31,47.06,in_service,{ago(60)}\n"
    assert "inspection" not in didban.import_csv("hydrants", newer).stderr
    assert condition(town)[0] == "in_service"


def test_the_interval_decides_what_is_overdue(didban, town):
    def overdue(**query):
        return [hydrant["code"] for hydrant in town.call("/api/v1/inspections/overdue", **query)["hydrants"]]

    assert (overdue(), overdue(code="کش-001")) == ([PARK, GATE], [GATE])
    inspect(town, "in_service")
    assert overdue() == [PARK]
    didban.write_settings("[inspections]\ninterval_days = 90\n")
    rows = [json.loads(line) for line in didban.run("report", "overdue", "--json").stdout.splitlines()]
    assert [(row["code"], row["days_overdue"]) for row in rows] == [(PARK, None), (SQUARE, 10)]


def test_a_bad_inspection_is_refused_in_both_languages_and_changes_nothing(didban, town):
    for change, status, words in [
            ({"state": None}, 400, "needs the state"), ({"state": "wet"}, 400, "state"), ({"flow_lpm": "-5"}, 400, "flow_lpm"),
            ({"pressure_bar": "زیاد"}, 400, "pressure_bar"), ({"flow": 1}, 400, "flow_lpm"),
            ({"remark": "x" * 2001}, 400, "2000"),
            ({"time": "1970-01-01T00:05:00Z"}, 400, "not set"), ({"id": "x" * 101}, 400, "100"), ({"name": "x"}, 400, "name"),
            ({"code": "کش-001#100099"}, 404, "not registered"), ({"code": "M-607"}, 404, "not registered")]:
        refusal = town.call("/api/v1/inspections", {"code": GATE, "state": "out_of_service", **change}, expect=status)
        assert words in refusal["error"] and refusal["reason"] != "invalid_request", refusal
    assert condition(town) == ("in_service", 900, 4) and not town.call("/api/v1/inspections")["inspections"]
    didban.run("asset", "retire", PARK)
    assert not inspect(town, "in_service", code=PARK)["applied"]


def test_inspections_move_to_postgresql(didban, town, postgres, tmp_path):
    visit = {"id": "a", "flow_lpm": 750.5, "remark": "نشتی"}
    first = inspect(town, "out_of_service", **visit)
    town.stop()
    moved = Didban(tmp_path / "moved", postgres.new_database())
    didban.run("migrate", "--store", moved.url)
    server = moved.serve()
    try:
        assert inspect(server, "out_of_service", expect=200, **visit) == first
        assert inspect(server, "in_service")["applied"]
    finally:
        moved.stop_all()
