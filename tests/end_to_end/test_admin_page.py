"""The administrator's page, from an empty server to its first dispatch."""
import getpass
import json
import re
import subprocess
from urllib.parse import quote

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import grid_town
from desk_steps import start_call
from harness import ago, properties, wait_for
from test_access import PASSWORD

IMEI = "352093081452251"
STATIONS = "کد,نام,الف,ب\nکش-001001,ایستگاه یاس,536370,3950980\n"
HYDRANTS = ("نام,عرض,طول,دبی (لیتر بر ثانیه),رنگ\nشیر بازار,35.704,51.404,15,قرمز\nشیر مدرسه,35.71,51.408,زیاد,زرد\n"
            "<img src=x>,35.712,51.414,12,زرد\n")
ENGINE = "کش-001*218001"


def look(page, name):
    """Checks what is on the screen now: axe, no sideways scrolling, and no English but what a user or a machine wrote."""
    assert page.accessibility_faults() == [], name
    assert page.run("return document.documentElement.scrollWidth <= innerWidth"), name
    words = page.run("""const copy = document.body.cloneNode(true);
        copy.querySelectorAll('code, .code, #language, #user-name, .map-box').forEach((each) => each.remove());
        const texts = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT), found = [];
        while (texts.nextNode()) found.push(texts.currentNode.data);
        return found.join(' ')""")
    assert set(re.findall(r"[A-Za-z_]{2,}", words)) <= {"osm", "csv", "img", "src", getpass.getuser()}, name


def sign_in(page, address, name):
    page.driver.get(address)
    page.type("[name=name]", name)
    page.type("[name=password]", PASSWORD, Keys.ENTER)
    wait_for(lambda: page.run("return !!window.didban") and page.health() == "connected")


def click(page, selector):
    def is_ready():
        return page.run("""const element = document.querySelector(arguments[0]);
            element?.scrollIntoView({block: 'center'});
            return element && !element.matches(':disabled')""", selector)
    wait_for(is_ready, 60)
    page.find(selector).click()


def choose(page, selector, value):
    page.find(f'{selector} option[value="{value}"]')
    Select(page.find(selector)).select_by_value(value)


def take_next_step(page, step):
    click(page, "nav a[href='#start']")
    click(page, f"#step-{step}[aria-current] a")


def choose_file(page, path, text=None):
    if text:
        path.write_text(text)
    page.find("#import-file").send_keys(str(path))


def apply_import(page):
    click(page, "#import-apply")
    page.find("#import-done")


def load_map_and_stations(page, folder):
    take_next_step(page, "roads")
    choose_file(page, grid_town.write(folder / "شهر.osm"))
    # MapLibre sometimes finds no features in a map that has only just been made, although it draws them.
    wait_for(lambda: page.run("return !!didban.map?.getLayer('lines') && didban.map.loaded()"))
    assert page.run("return didban.map.getSource('shown').serialize().data.features.length") > 0
    look(page, "roads")
    apply_import(page)
    click(page, "#import-done a[href='#import/basemap']")
    apply_import(page)

    take_next_step(page, "stations")
    choose_file(page, folder / "ایستگاه.csv", STATIONS)
    choose(page, "select[name='الف']", "x")
    choose(page, "select[name='ب']", "y")
    choose(page, "#import-crs-list", "EPSG:32639")
    apply_import(page)


def add_engine(page):
    click(page, "nav a[href='#assets']")
    click(page, "a[href='#assets/units']")
    page.find("a[href='#assets/units'][aria-current=true]")
    click(page, "#asset-add")
    page.type("#asset-code", ENGINE)
    page.type("#asset-water_l", "۴۰۰۰")
    choose(page, "#asset-station", "کش-001001")
    click(page, "[name=fire]")
    click(page, "#asset-save")
    page.find("#asset-history td")
    look(page, "unit")
    click(page, "#asset-close")


def load_and_move_hydrants(page, server, folder):
    take_next_step(page, "hydrants")
    choose_file(page, folder / "شیرها.csv", HYDRANTS)
    page.type("#import-assign_codes", "کش-۰۰۱", Keys.ENTER)
    choose(page, "#import-class-list", "1")
    page.expect("#import-counts", "۲ تازه")
    page.expect("#import-bad", "زیاد")
    wait_for(lambda: len(page.drawn("points")) == 2)
    assert not page.find("#import-apply").is_enabled() and server.layer("hydrants") == []
    look(page, "hydrants")
    click(page, "[name=skip-bad]")
    apply_import(page)

    click(page, "#import-done a[href='#assets/hydrants']")
    page.expect("#asset-list", "<img src=x>")
    [before, _] = server.layer("hydrants")
    click(page, "#asset-list button.link")
    canvas = page.find("#asset-place canvas")
    wait_for(lambda: page.run("return didban.map.loaded()") and len(page.drawn("points")) == 1)
    ActionChains(page.driver).move_to_element_with_offset(canvas, 40, 0).click().perform()
    choose(page, "#asset-state", "in_service")
    click(page, "#asset-save")
    page.expect("#asset-history", "سالم")
    look(page, "hydrant")
    [after, _] = server.layer("hydrants")
    assert after["geometry"]["coordinates"][0] > before["geometry"]["coordinates"][0]
    assert (after["properties"]["state"], after["properties"]["flow_lpm"]) == ("in_service", 900)

    server.call("/api/v1/hydrants/" + quote(after["properties"]["code"]), {"flow_lpm": 800}, "PATCH")
    page.type("#asset-flow_lpm", "۷۰۰", Keys.ENTER)
    click(page, "#asset-reload")
    wait_for(lambda: page.find("#asset-flow_lpm").get_property("value") == "۸۰۰")
    click(page, "#asset-close")

    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
    click(page, "#label-form button")
    wait_for((folder / "labels-hydrants.pdf").exists)


def connect_tracker(page, server):
    click(page, "nav a[href='#trackers']")
    page.type("#credential-device", IMEI, Keys.ENTER)
    password = page.find("#secret-value").get_attribute("value")
    look(page, "secret")
    click(page, "#secret-done")
    assert password not in page.driver.page_source

    def tracker_sends(kind, message):
        return subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(server.mqtt_port), "-q", "1", "-u", IMEI,
                               "-P", password, "-t", f"avl/{IMEI}/{kind}", "-m", message]).returncode == 0
    wait_for(lambda: tracker_sends("position", json.dumps({"time": ago(2), "lat": 35.702, "lon": 51.402})))
    click(page, "#unassigned [name=bind]")
    choose(page, "#bind-unit", ENGINE)
    click(page, "#bind-form button")
    page.find("#bindings [name=unbind]")
    assert tracker_sends("status", "available") and tracker_sends("position", '{"lat": 95, "lon": 51}')


def test_an_empty_server_is_brought_to_its_first_dispatch(didban, page, tmp_path):
    didban.run("user", "add", "مدیر", "--role", "administrator", "--password-stdin", stdin=PASSWORD)
    server = didban.serve()
    page.driver.delete_all_cookies()
    sign_in(page, server.url + "/admin", "مدیر")
    page.find("#step-roads[aria-current]")
    look(page, "empty")
    server.headers = {"Cookie": "didban=" + page.driver.get_cookie("didban")["value"]}
    load_map_and_stations(page, tmp_path)
    add_engine(page)
    load_and_move_hydrants(page, server, tmp_path)
    connect_tracker(page, server)

    click(page, "nav a[href='#accounts']")
    page.type("#account-name", "مرکز")
    page.type("#account-password", PASSWORD, Keys.ENTER)
    page.expect("#accounts table", "مرکز")
    click(page, "#accounts tr:has(.badge) [name=remove]")
    click(page, "#confirm")
    page.expect("#accounts", "هیچ مدیری نمی‌ماند")
    click(page, "nav a[href='#server']")
    click(page, "#backup-form button")
    page.find("#backups a[download]")

    page.resize(360, 740)
    shown = {"start": "#step-trackers.done", "import": "#import-file", "assets": "#asset-list td", "trackers": "#bindings td",
             "rejects": "#rejects td", "crews": "#crew-invite", "accounts": "#tokens td", "dispatch": "#protocol td",
             "audit": "#audit td", "server": "#backups td"}
    try:
        for section, content in shown.items():
            click(page, f"nav a[href='#{section}']")
            page.find(content)
            look(page, "phone-" + section)
    finally:
        page.resize(1366, 768)
    assert [line for line in page.console() if not re.search("status of (400|409|412)", line)] == []

    page.driver.delete_all_cookies()
    sign_in(page, server.url + "/map", "مرکز")
    start_call(page, grid_town.text(5, 5), "vehicle")
    page.expect("#dispatch-confirm", "۱")
    click(page, "#dispatch-confirm")
    wait_for(lambda: properties(server.layer("units"))[0]["status"] == "dispatched")
