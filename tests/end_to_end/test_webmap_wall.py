"""The map's symbols, closed roads, and past incidents with their printed report, in Persian."""
import base64
import subprocess

import pytest
from selenium.webdriver import ActionChains, Keys

import grid_town
from desk_steps import click, latin_words, press
from harness import ago, wait_for

STATION = "کش-999001"
ENGINES = [f"کش-999*218{number:03}" for number in range(1, 21)]
PASSWORD = "made-up password"


@pytest.fixture
def streets(didban, tmp_path):
    extract = grid_town.write(tmp_path / "town.osm")
    didban.run("import", "roads", extract)
    didban.run("import", "basemap", extract)


def click_map(page, lat, lon):
    """Clicks a place on the ground, also when the map is enlarged."""
    wait_for(lambda: page.run("return didban.map.loaded() && !didban.map.isMoving()"))
    x, y = page.run("""
        const canvas = didban.map.getCanvas(), box = canvas.getBoundingClientRect();
        const {x, y} = didban.map.project(arguments[0]).mult(box.width / canvas.clientWidth);
        return [x - box.width / 2, y - box.height / 2]""", [lon, lat])
    ActionChains(page.driver, duration=0).move_to_element_with_offset(page.find("#map canvas"), x, y).click().perform()


def assert_fit_for_a_dispatcher(page):
    # OpenStreetMap's name is its credit, and the grid's columns have English names.
    assert set(latin_words(page)) <= {"OpenStreetMap", "Column"}
    assert page.accessibility_faults() == []


def test_a_wall_counts_a_stack_and_shows_a_waiting_call_and_stays_large(didban, server, page):
    didban.import_csv("stations", f"code,name,lat,lon\n{STATION},ایستگاه ساختگی,35.7,51.4\n")
    didban.import_csv("units", "code,name\n" + "".join(f"{code},اطفاء\n" for code in ENGINES[:7]))
    for code in ENGINES[:7]:
        server.publish(f"avl/{code}/position", {"lat": 35.7, "lon": 51.4})
    server.call("/api/v1/incidents", {"scenario": "bin", "lat": 35.705, "lon": 51.397, "time": ago(190)}, expect=201)
    page.open(server, "?type=large")
    page.driver.get("about:blank")
    page.open(server, "#13/35.702/51.4")
    assert page.find("#large-type").get_attribute("aria-pressed") == "true"
    wait_for(lambda: [stack["count"] for stack in page.drawn("units")] == [7])
    assert wait_for(lambda: page.drawn("stations-labels"))[0]["label"] == "ایستگاه ساختگی"
    assert wait_for(lambda: page.drawn("incidents"))[0]["symbol"].startswith("incident/2/۱/")
    assert page.drawn("waiting-incidents")

    click_map(page, 35.7, 51.4)
    wait_for(lambda: page.text(".chooser").count("218") == 7)
    server.publish(f"avl/{ENGINES[0]}/status", {"status": "out_of_service"})
    page.expect(".chooser .entry", "خارج از خدمت")
    assert_fit_for_a_dispatcher(page)
    press(page, Keys.ESCAPE)
    wait_for(lambda: page.text(".chooser") == "")
    assert page.run("return document.activeElement === didban.map.getCanvas()")


def test_a_road_is_closed_by_keyboard_and_by_drawing_and_is_lifted(streets, server, page):
    def route_m():
        return server.call("/api/v1/route", **{"from": grid_town.text(3, 1), "to": grid_town.text(3, 6)})["distance_m"]

    open_m = route_m()
    page.open(server, "#15/35.706/51.407")
    page.find("#start-closures").send_keys(Keys.ENTER)
    wait_for(lambda: page.focused() == "closure-street")
    press(page, "یاس 3", Keys.TAB, "Column 2", Keys.TAB, "Column 4", Keys.TAB, "ترکیدگی لوله", Keys.TAB, Keys.TAB,
          "۱۸:۰۰", Keys.ENTER)
    page.expect("#closure-list", "ترکیدگی لوله")
    first = server.call("/api/v1/closures/1")
    assert first["closed_m"] == pytest.approx(2 * grid_town.COLUMN_M, abs=15) and first["to"].endswith("T14:30:00Z")
    assert route_m() > open_m + grid_town.ROW_M
    wait_for(lambda: page.drawn("closures"))

    click(page, "#closure-by-area")
    for corner in (2.6, 2.5), (2.6, 3.5), (2.2, 3):
        click_map(page, *grid_town.point(*corner))
    assert_fit_for_a_dispatcher(page)
    click(page, "#closure-save")
    page.find("[data-closure='2']")
    assert server.call("/api/v1/closures/2")["closed_m"] == pytest.approx(0.4 * grid_town.ROW_M, abs=15)

    click(page, "[data-closure='1'] .lift")
    click(page, "[data-closure='1'] .lift.warning")
    wait_for(lambda: "ترکیدگی" not in page.text("#closure-list"))
    assert route_m() == open_m and page.console() == []


def printed(page, path):
    """Prints the open report as the browser does, and returns the size of the paper and the text of each page."""
    wait_for(lambda: page.find("#report-print").get_attribute("aria-disabled") == "false", 60)
    path.write_bytes(base64.b64decode(page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]))
    assert "(A4)" in subprocess.check_output(["pdfinfo", path], text=True)
    assert " image " in subprocess.check_output(["pdfimages", "-list", path], text=True)
    assert page.run("const body = document.querySelector('.sheet .body'); return body.scrollHeight <= body.clientHeight")
    return subprocess.check_output(["pdftotext", path, "-"], text=True).split("\f")[:-1]


def test_a_large_past_incident_is_found_replayed_and_printed_on_one_page(streets, didban, server, page, tmp_path):
    def at(minute):
        return f"2025-03-20T08:{minute:02}:00Z"

    didban.import_csv("positions", "code,time,lat,lon\n" + "".join(
        f"{code},{at(minute)},{grid_town.text(number % 10, minute + number // 10)}\n"
        for number, code in enumerate(ENGINES) for minute in range(1, 7)))
    didban.import_csv("incidents", "incident,unit,lat,lon,called,dispatched,en_route,on_scene,clear,scenario\n" + "".join(
        f"1,{code},{grid_town.text(5, 7)},{at(0)},{at(1)},{at(2)},{at(6)},{at(40)},industrial-large\n" for code in ENGINES))
    for number in range(12):
        server.call("/api/v1/incidents/1/notes", {"text": f"نگهبان {number} " + "دود غلیظ از انبار دیده می‌شود. " * 60},
                    expect=201)
    server.publish("avl/M-6073/position", {"lat": 35.71, "lon": 51.41})
    page.open(server)
    click(page, "#start-history")
    page.type("#history-from", "۱۴۰۴/۰۱/۰۱", Keys.ENTER)
    page.expect("#history-remark", "پیدا نشد")
    page.type("#history-from", "۱۴۰۳/۱۲/۳۰", Keys.ENTER)
    click(page, "#history-list [data-incident='1'] button")
    page.expect("#history-time", "۱۴۰۳/۱۲/۳۰\u200e ۱۱:۳۰:۰۰")
    click(page, "#history-log li:nth-child(2) button")
    wait_for(lambda: sum(unit["count"] for unit in page.drawn("past-units")) == 20)
    assert page.drawn("units") == [] and page.drawn("past-tracks")
    assert_fit_for_a_dispatcher(page)

    click(page, "#history-report")
    [text] = printed(page, tmp_path / "report.pdf")
    assert all(code[-6:] in text for code in ENGINES) and "6073" not in text
    assert "نگهبان" in page.text(".sheet") and "کوتاه شد" in page.text(".sheet")
    assert "اپراتور" in page.text(".sheet dl")
    assert_fit_for_a_dispatcher(page)
    assert page.console() == []

    didban.run("user", "add", "ناظر", "--role", "viewer", "--password-stdin", stdin=PASSWORD)
    page.driver.get(f"{server.url}/map?incident=1")
    page.type("[name=name]", "ناظر")
    page.type("[name=password]", PASSWORD, Keys.ENTER)
    click(page, "#dispatch-report")
    assert len(printed(page, tmp_path / "viewer.pdf")) == 1
    assert "نگهبان" not in page.text(".sheet") and "فقط در گزارش اپراتور" in page.text(".sheet")
