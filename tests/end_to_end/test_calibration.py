"""Past incidents, the reports made from them, and calibration."""
import csv
import datetime
import itertools
import json
import random
import statistics

import pytest

import grid_town
from grid_town import COLUMN_M, ROW_M, text
from harness import Didban, ago, properties

ENGINE, SECOND, STATION = "کش-001*218001", "کش-001*218002", "کش-001001"
HEADER = "incident,unit,station,lat,lon,called,dispatched,en_route,on_scene,clear\n"
START = datetime.datetime(2025, 3, 1, 8, 30, tzinfo=datetime.timezone.utc)


def times(called, *seconds_later):
    return ",".join("" if later is None else (called + datetime.timedelta(seconds=later)).isoformat()
                    for later in (0, *seconds_later))


PAST = (HEADER + f"7,{ENGINE},{STATION},35.7,51.4,{times(START, 40, 100, 400, 900)}\n"
        f"7,{SECOND},{STATION},35.7,51.4,{times(START, 50, 80, 300, None)}\n"
        f"8,{ENGINE},{STATION},35.71,51.4,{times(START + datetime.timedelta(hours=2), 60, None, 500, 900)}\n"
        f"9,,,35.72,51.4,{times(START + datetime.timedelta(hours=3), None, None, None, None)}\n")


def report(didban):
    return json.loads(didban.run("report", "responses", "--by", "all", "--json").stdout)


def calibrate(didban, *arguments):
    return json.loads(didban.run("calibrate", "--json", *arguments).stdout)


@pytest.mark.both_stores
def test_past_incidents_are_reported_and_never_doubled(didban):
    assert "dry run" in didban.import_csv("incidents", PAST, "--dry-run").stdout and didban.export("incidents") == []
    first = didban.import_csv("incidents", PAST)
    assert "3 created, 3 runs" in first.stdout and f"calibration needs their places: {STATION}" in first.stderr
    assert {"incidents": 3, "no_arrival": 1, "median_s": 400, "call_handling_median_s": 50, "call_handling_p90_s": 60,
            "turnout_median_s": 30, "travel_median_s": 220}.items() <= report(didban).items()
    assert "0 created, 3 unchanged" in didban.import_csv("incidents", PAST).stdout

    called = START + datetime.timedelta(hours=2, seconds=9)
    corrected = HEADER + f"۸,{ENGINE},{STATION},35.71,51.4,{times(called, 30, 60, 100, 900)}\n"
    next_year = f"8,{ENGINE},{STATION},35.71,51.4,{times(START + datetime.timedelta(days=365), 30, 60, 200, 900)}\n"
    assert "1 created, 1 updated" in didban.import_csv("incidents", corrected + next_year).stdout
    assert [(one["state"], one["units"], one["response_s"]) for one in properties(didban.export("incidents"))] == [
        ("closed", f"{ENGINE};{SECOND}", 300), ("closed", ENGINE, 100), ("closed", None, None), ("closed", ENGINE, 200)]
    didban.run("check")


def test_a_persian_spreadsheet_with_clock_times_is_read(didban):
    didban.import_csv("stations", f"code,name,lat,lon\n{STATION},ایستگاه یک,35.7,51.4\n")
    didban.import_csv("incidents", "گزارش حوادث\n\nشماره حادثه;خودرو;ایستگاه;عرض جغرافیایی;طول جغرافیایی;تاریخ;"
                                   "زمان تماس;زمان اعزام;زمان حرکت;زمان رسیدن;نوع حادثه\n"
                                   f"۱۲;{ENGINE};ايستگاه يك;۳۵٫۷;۵۱٫۴;۱۴۰۳/۱۲/۳۰;۲۳:۵۸:۰۰;۲۳:۵۹:۰۰;۰۰:۰۰:۱۰;۰۰:۰۴:۰۰;vehicle\n")
    [incident] = properties(didban.export("incidents"))
    assert (incident["time"], incident["response_s"], incident["station"], incident["scenario"]) == (
        "2025-03-20T20:28:00Z", 360, STATION, "vehicle")


def test_bad_rows_are_named_and_nothing_is_stored(didban, tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text(PAST + f"10,{ENGINE},,35.7,51.4,{times(START, 60, 90, -3600, None)}\n"
                           f"11,{ENGINE},,,,{times(START, 60, 90, 200, None)}\n"
                           f"12,{ENGINE},,35.7,51.4,2025-03-01,,,,\n13,{ENGINE},,35.7,51.4,{ago(-9000)},,,,\n")
    errors = didban.run("import", "incidents", path, expect=1).stderr
    for cause in "6: on_scene is 3600 s before the call", "7: it has no place", "8: called: '2025-03-01' has no time", "future":
        assert cause in errors
    assert not didban.store.exists()
    assert "3 created, 3 runs, 4 skipped" in didban.run("import", "incidents", path, "--skip-bad").stdout
    path.write_text("lat,lon,unit\n35.7,51.4,x\n")
    assert "--map incident=COLUMN" in didban.run("import", "incidents", path, expect=1).stderr


CLOCKS = "incident,unit,station,lat,lon,date,called,dispatched,en_route,on_scene,clear\n"


def clock_row(clocks, number=1, unit=ENGINE, date="1404/05/01"):
    return f"{number},{unit},{STATION},35.7,51.4,{date},{clocks}\n"


def test_a_clock_time_passes_midnight_only_after_a_plausible_gap(didban):
    good = ["23:55,23:56,23:57,24:00,03:30", "23:55,23:56,00:00,00:05,", "10:00,10:01,ثبت نشده,10:08,--:--"]
    bad = {"10:00,10:01,10:02,09:50,": "5: on_scene: '09:50' is either before 10:00 or 23.8 hours after it",
           "22:00,22:01,22:02,00:00,": "6: on_scene: '00:00' probably stands for a missing time",
           "12:55,12:56,12:58,1:04,": "7: on_scene: '1:04' is either before 12:55",
           "12:30,12:31,12:32,12:40,1:30": "8: clear: '1:30' is either before 12:40",
           "00:05,00:06,00:07,23:58,": "9: on_scene: '23:58' is either before 00:05"}
    rows = "".join(clock_row(clocks, number) for number, clocks in enumerate([*good, *bad]))
    errors = didban.import_csv("incidents", CLOCKS + rows, "--skip-bad").stderr
    for cause in *bad.values(), "en_route: words in place of a time":
        assert cause in errors
    assert sorted(one["response_s"] for one in properties(didban.export("incidents"))) == [300, 480, 600]


@pytest.mark.both_stores
def test_a_corrected_unit_or_date_corrects_the_stored_incident(didban):
    def after(clocks, **row):
        notes = didban.import_csv("incidents", CLOCKS + clock_row(clocks, **row)).stderr
        return notes, [(one["time"][:10], one["units"], one["response_s"]) for one in properties(didban.export("incidents"))]

    after("10:00,10:01,10:02,10:09,")
    notes, stored = after("10:00,10:01,10:02,10:12,", unit=SECOND)
    assert f"1 ({ENGINE} to {SECOND})" in notes and stored == [("2025-07-23", SECOND, 720)]
    notes, stored = after("10:00,10:01,10:02,10:12,", unit=SECOND, date="1404/05/02")
    assert "another date, which is now corrected" in notes and stored == [("2025-07-24", SECOND, 720)]
    notes, stored = after("10:00,10:05,10:06,10:15,", date="1404/05/02")
    assert "keep stored runs" in notes and stored == [("2025-07-24", f"{SECOND};{ENGINE}", 720)]
    notes, stored = after("11:00,11:01,11:02,11:12,", date="1404/05/03")
    assert "counts twice" in notes and len(stored) == 2


def test_an_import_leaves_a_running_mission_alone(didban):
    didban.import_csv("units", f"code,roles\n{ENGINE},fire\n")
    server = didban.serve()
    server.call("/api/v1/incidents", {"scenario": "vehicle", "lat": 35.7, "lon": 51.4, "units": [ENGINE]}, expect=201)
    an_hour_ago = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(hours=1)
    didban.import_csv("incidents", HEADER + f"1,{ENGINE},,35.7,51.4,{times(an_hour_ago, 30, 60, 200, None)}\n")
    server.restart()
    server.publish(f"avl/{ENGINE}/status", "10-97")
    live, past = (server.call(f"/api/v1/incidents/{number}") for number in (1, 2))
    assert live["units"][0]["on_scene"] and live["units_active"] == 1
    assert (past["response_s"], past["units"][0]["clear"], past["units_active"]) == (200, None, 0)


def load_town(didban, tmp_path):
    didban.run("import", "roads", grid_town.write(tmp_path / "town.osm", {0: {"highway": "primary"}}))
    didban.import_csv("stations", f"code,lat,lon\n{STATION},{text(0, 0)}\n")
    didban.import_csv("units", f"code,station,roles\n{ENGINE},{STATION},fire\n")


def true_travel_s(row, column):
    """A run follows the primary road of row 0 at 60 km/h, and then a residential street at 18 km/h."""
    return 80 + column * COLUMN_M * 3.6 / 60 + row * ROW_M * 3.6 / 18


def made_up_runs(count):
    """Turnout takes about 90 s. One arrival in eight is pressed late."""
    chance, rows = random.Random(1403), []
    for number in range(count):
        row, column = chance.randrange(1, 8), chance.randrange(1, 12)
        left = 30 + chance.gauss(90, 10)
        arrived = left + chance.gauss(true_travel_s(row, column), 10) + (chance.uniform(60, 900) if number % 8 == 0 else 0)
        called = START + datetime.timedelta(hours=number)
        rows.append(f"{number},{ENGINE},{STATION},{text(row, column)},{times(called, 30, round(left), round(arrived), 2000)}\n")
    return HEADER + "".join(rows)


def pressed_runs(presses):
    """`presses` turns a run's true travel time into the seconds from dispatch to "en route" and to "on scene"."""
    chance, rows = random.Random(1404), []
    for number in range(1000, 1100):
        row, column = chance.randrange(1, 8), chance.randrange(1, 12)
        left, arrived = presses(chance.gauss(true_travel_s(row, column), 15))
        called = START + datetime.timedelta(days=100, hours=number)
        rows.append(f"{number},{ENGINE},{STATION},{text(row, column)},{times(called, 0, round(left), round(arrived), None)}\n")
    return HEADER + "".join(rows)


@pytest.mark.parametrize("late_in_five", [3, 5])
def test_en_route_pressed_at_the_scene_spoils_neither_turnout_nor_travel(didban, tmp_path, late_in_five):
    load_town(didban, tmp_path)
    is_late = itertools.cycle(number < late_in_five for number in range(5))
    didban.import_csv("incidents", pressed_runs(lambda travel_s: (55 + travel_s if next(is_late) else 60, 60 + travel_s)))
    result = calibrate(didban)
    figures = result["figures"]
    assert (result["applied"], result["late_en_route"], figures.get("turnout_s.12", 60)) == (True, 20 * late_in_five, 60)
    assert result["after"]["median_error_s"] < 20 and figures["road_kmh.residential"] == pytest.approx(18, rel=0.15)


@pytest.mark.parametrize("presses, cause", [(lambda travel_s: (60, 2000 + travel_s), "not the time of arrival"),
                                            (lambda travel_s: (1500, 1500 + travel_s), "turnout of over 15 minutes")])
def test_an_absurd_fit_is_refused(didban, tmp_path, presses, cause):
    load_town(didban, tmp_path)
    didban.import_csv("incidents", pressed_runs(presses))
    assert cause in didban.run("calibrate").stdout and cause in calibrate(didban)["refused"]
    assert calibrate(didban, "--show") == {"calibrated": False}


def test_a_fit_that_is_worse_than_the_figures_in_force_is_refused(didban, tmp_path):
    """The turnouts and the drives are recorded badly, but their sum is just what the settings expect."""
    load_town(didban, tmp_path)
    server, chance, rows = didban.serve(), random.Random(1405), [HEADER]
    for number in range(60):
        end = text(chance.randrange(3, 8), chance.randrange(6, 12))
        arrived = 60 + server.call("/api/v1/route", **{"from": text(0, 0), "to": end})["travel_s"]
        called = START + datetime.timedelta(hours=number)
        rows.append(f"{number},{ENGINE},{STATION},{end},{times(called, 0, chance.randrange(60, 130), arrived, None)}\n")
    didban.import_csv("incidents", "".join(rows))
    result = calibrate(didban)
    assert not result["applied"] and "that of the figures in force is 0 s" in result["refused"]
    assert calibrate(didban, "--show") == {"calibrated": False}


@pytest.mark.both_stores
def test_a_running_server_uses_a_calibration_until_it_is_undone(didban, tmp_path):
    load_town(didban, tmp_path)
    server = didban.serve()
    server.publish(f"avl/{ENGINE}/status", "10-8")

    def estimates():
        [pick] = server.call("/api/v1/recommendation", scenario="vehicle", lat=35.71, lon=51.42)["picks"]
        share = {band["code"]: band["share"] for band in properties(server.layer("coverage"))}["fire-8"]
        return server.call("/api/v1/route", **{"from": text(0, 0), "to": text(5, 10)})["travel_s"], pick["eta_s"], share

    defaults = estimates()
    didban.import_csv("incidents", made_up_runs(12))
    assert "too few" in didban.run("calibrate").stdout and estimates() == defaults
    didban.import_csv("incidents", made_up_runs(240))
    assert not calibrate(didban, "--dry-run")["applied"] and estimates() == defaults

    result = calibrate(didban)
    assert (result["applied"], result["runs"]) == (True, 240)
    assert result["after"]["median_error_s"] < 12 and result["before"]["median_error_s"] > 60
    assert 0.85 <= result["after"]["within_p90"] <= 0.95 and "road_kmh.motorway" not in result["figures"]
    travel_s, eta_s, share = estimates()
    assert (travel_s, eta_s) == pytest.approx((true_travel_s(5, 10), true_travel_s(5, 10) + 90), abs=15) and share < defaults[2]

    didban.import_csv("incidents", pressed_runs(lambda travel_s: (90, 190 + travel_s)))
    assert "now in force" in didban.run("calibrate", "--from", "2025-06-01").stdout
    assert calibrate(didban, "--undo") == calibrate(didban, "--show") and calibrate(didban, "--show")["runs"] == 240
    assert calibrate(didban, "--undo") == {"calibrated": False} and estimates() == defaults
    assert "no calibration to undo" in didban.run("calibrate", "--undo", expect=1).stderr


def test_tracks_give_the_times_that_crews_pressed_late(didban, tmp_path):
    """Every run goes to one place and every button is pressed late, so only the tracks can give the speeds."""
    load_town(didban, tmp_path)
    corner_s, whole_s = 10 * COLUMN_M * 3.6 / 60, true_travel_s(4, 10) - 80
    incidents, fixes = [HEADER], ["code,time,lat,lon,speed\n"]
    for number in range(35):
        called = START + datetime.timedelta(days=number)
        incidents.append(f"{number},{ENGINE},{STATION},{text(4, 10)},{times(called, 0, 200, 900, 1000)}\n")
        for second in range(-50, round(whole_s) + 30, 10):
            column = 10 * min(max(second / corner_s, 0), 1)
            row = 4 * min(max((second - corner_s) / (whole_s - corner_s), 0), 1)
            speed = 40 if 0 < second < whole_s else 0
            fixes.append(f"{ENGINE},{times(called + datetime.timedelta(seconds=40 + second))},{text(row, column)},{speed}\n")
    didban.import_csv("positions", "".join(fixes))
    didban.import_csv("incidents", "".join(incidents))
    result = calibrate(didban)
    figures = result["figures"]
    assert result["runs_with_track"] == 35 and figures["turnout_s.12"] == 40 and figures["fixed_s"] < 15
    assert (figures["road_kmh.primary"], figures["road_kmh.residential"]) == pytest.approx((60, 18), rel=0.05)


def with_real_runs(didban, folder, rows):
    for layer, name in ("roads", "streets.osm.pbf"), ("stations", "stations.csv"):
        didban.run("import", layer, folder / name)
    didban.import_csv("incidents", HEADER + "".join(",".join(row.values()) + "\n" for row in rows))
    return calibrate(didban)


def test_real_runs_are_predicted_by_a_fit_to_other_days(didban, samples, tmp_path):
    folder = samples / "responses"
    runs = list(csv.DictReader((folder / "incidents.csv").open()))
    whole = with_real_runs(didban, folder, runs)
    print(whole["before"], whole["after"], sep="\n")
    assert whole["after"]["median_error_s"] <= 35 and 0.85 <= whole["after"]["within_p90"] <= 0.95

    # The same is checked from outside: each quarter of the days is predicted by a server that never saw it.
    stations = {row["code"]: f"{row['lat']},{row['lon']}" for row in csv.DictReader((folder / "stations.csv").open())}
    errors, within = [], []
    for quarter in range(4):
        left_out = [run for run in runs if datetime.date.fromisoformat(run["called"][:10]).toordinal() % 4 == quarter]
        other = Didban(tmp_path / f"quarter-{quarter}")
        other.servers = didban.servers
        with_real_runs(other, folder, [run for run in runs if run not in left_out])
        server = other.serve()
        for run in left_out:
            real_s = (datetime.datetime.fromisoformat(run["on_scene"]) - datetime.datetime.fromisoformat(run["en_route"])).seconds
            ends = {"from": stations[run["station"]], "to": f"{run['lat']},{run['lon']}"}
            route = server.call("/api/v1/route", at=run["en_route"], **ends)
            errors.append(abs(route["travel_s"] - real_s))
            within.append(real_s <= route["travel_p90_s"])
        server.stop()
    print(f"median error {statistics.median(errors)} s; {statistics.mean(within):.1%} within the 90th percentile")
    assert statistics.median(errors) <= 35 and 0.85 <= statistics.mean(within) <= 0.95
