"""The operations map in real Chromium."""
import json

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By

from browser import open_browser
from harness import ago, properties, wait_for

DRAWN = """return window.didban?.map.queryRenderedFeatures()
    .filter((feature) => feature.source === "units").map((feature) => feature.geometry.coordinates[1]) ?? []"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def wait_for_text(self, name, text):
        wait_for(lambda: text in self[name].get_attribute("textContent"))

    def wait_for_marker(self, lat):
        wait_for(lambda: {round(drawn, 3) for drawn in self.browser.execute_script(DRAWN)} == {lat}, 60)

    def search(self, text):
        self["search"].clear()
        self["search"].send_keys(text, Keys.ENTER)


@pytest.fixture
def page(didban, server):
    didban.import_csv("stations", "code,name,lat,lon\nکش-001004,<img src=x>,35.69,51.39\nM-607,پایگاه,35.71,51.41\n")
    browser = open_browser(1280, 720)
    browser.get(server.url + "/map")
    yield Page(browser)
    browser.quit()


def move(server, lat, seconds_ago, code="M-6073"):
    server.publish(f"avl/{code}/position", {"time": ago(seconds_ago), "lat": lat, "lon": 51.4})


def test_a_unit_moves_the_page_recovers_and_nothing_comes_from_elsewhere(server, page):
    root = page.browser.find_element(By.TAG_NAME, "html")
    assert (root.get_attribute("lang"), root.get_attribute("dir")) == ("fa", "rtl")
    page.wait_for_text("date", "۱۴")
    for lat, age in (35.7, 100), (35.702, 80):
        move(server, lat, age)
        page.wait_for_marker(lat)

    server.stop()
    wait_for(page["banner"].is_displayed)
    server.start()
    move(server, 35.704, 60)
    page.wait_for_marker(35.704)
    assert not page["banner"].is_displayed()

    log = [json.loads(entry["message"])["message"] for entry in page.browser.get_log("performance")]
    addresses = [entry["params"]["request"]["url"] for entry in log if entry["method"] == "Network.requestWillBeSent"]
    assert server.url + "/map/vazirmatn.woff2" in addresses
    assert [url for url in addresses if url.startswith("http") and not url.startswith(server.url + "/")] == []


def test_a_dispatcher_searches_replays_places_and_acknowledges(server, page):
    for step in range(4):
        move(server, 35.7 + step / 1000, 1000 - 30 * step)
    page["language"].click()
    page.wait_for_text("unit-list", "M")

    page.search("۰۰۱۰۰۴-ك ش")
    page.wait_for_text("details-name", "<img src=x>")
    page.wait_for_text("details-meaning", "Kermanshah")
    assert page.browser.find_elements(By.CSS_SELECTOR, "img[src=x]") == []

    page.search("m ۶۰۷۳")
    page.wait_for_text("details-meaning", "ambulance without physician")
    assert page["details-notes"].text, "a stale unit says so"

    page["start-replay"].click()
    page["replay-hour"].click()
    wait_for(page["replay-slider"].is_displayed)
    for key, lat in (Keys.END, 35.703), (Keys.HOME, 35.7):
        page["replay-slider"].send_keys(key)
        wait_for(lambda: page.browser.execute_script("return didban.desk.ghost.value?.position[1]") == pytest.approx(lat))
    page["replay-close"].click()

    page["start-place"].click()
    for name, value in ("place-lat", "۳۵٫۷۰۵"), ("place-lon", "51.4"):
        page[name].clear()
        page[name].send_keys(value)
    page["place-confirm"].click()
    page.wait_for_marker(35.705)
    assert properties(server.layer("units"))[0]["manual"] is True

    server.publish("avl/M-6073/status", "10-60")
    page.wait_for_text("alerts", "police")
    page["language"].send_keys("a")
    page.browser.switch_to.active_element.send_keys(Keys.ENTER)
    wait_for(lambda: [event for event in properties(server.layer("events")) if event["acknowledged"]])
    wait_for(lambda: page["alerts"].text == "")

    page["filter-text"].send_keys("6074")
    wait_for(page["no-units"].is_displayed)
