import re
import subprocess

from selenium.webdriver import Keys

from harness import DIRECT, ago, wait_for

ENGINE = "کش-999*218001"
AMBULANCE = "M-6073"
VESSEL = "!AIVDM,1,1,,A,16BTGh0P0j41OOP?Li@3Q2mp0000,0*60"
VIEW = "#13/35.7/51.4"


def report(server, code, lat, age=0, **more):
    server.publish(f"avl/{code}/position", {"time": ago(age), "lat": lat, "lon": 51.4, **more})


def wait_until_drawn_at(page, lat, layer="units"):
    return wait_for(lambda: [one for one in page.drawn(layer) if abs(one["at"][1] - lat) < 1e-4])[0]


def test_files_have_types_tags_and_a_policy_that_names_no_other_origin(server):
    for path, kind in [("/map", "text/html"), ("/map/worker.js", "text/javascript"),
                       ("/map/map.css", "text/css"), ("/map/vazirmatn.woff2", "font/woff2")]:
        with DIRECT.open(server.url + path) as reply:
            headers = reply.headers
        assert headers.get_content_type() == kind
        assert "default-src 'none'" in headers["Content-Security-Policy"]
        assert "http" not in headers["Content-Security-Policy"]
        assert server.request(path, headers={"If-None-Match": headers["ETag"]}) == (304, "")


def test_a_tile_url_adds_only_its_origin_to_the_policy(didban):
    didban.write_settings('[map]\ntile_url = "http://127.0.0.1:9/{z}/{x}/{y}.png"\n')
    with DIRECT.open(didban.serve().url + "/map") as reply:
        assert "connect-src 'self' http://127.0.0.1:9;" in reply.headers["Content-Security-Policy"]


def test_an_inferred_status_says_so_until_the_crew_gives_one(didban, server, page):
    didban.import_csv("stations", "code,lat,lon\nM-607,35.7,51.4\n")
    didban.import_csv("units", f"code\n{AMBULANCE}\n")
    page.open(server, VIEW)
    report(server, AMBULANCE, 35.7)
    page.expect(".entry .inferred", "استنباطی")
    server.publish(f"avl/{AMBULANCE}/status", "10-8")
    wait_for(lambda: page.text(".entry .inferred") == "")


def test_a_unit_moves_and_the_page_outlives_a_restart(server, page):
    page.open(server, VIEW)
    report(server, ENGINE, 35.7, age=60, heading=90)
    assert wait_until_drawn_at(page, 35.7, "unit-pointers")["heading"] == 90
    report(server, ENGINE, 35.702, age=30)
    assert wait_until_drawn_at(page, 35.702)["label"] == "\u2066کش\u200e-999*218001\u2069"
    assert len(page.drawn("units")) == 1
    requested = page.run("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert requested and all(address.startswith(server.url + "/") for address in requested)
    assert page.console() == []

    server.stop()
    page.expect("#banner", "قطع")
    server.start()
    report(server, ENGINE, 35.704)
    wait_until_drawn_at(page, 35.704)
    wait_for(lambda: not page.find("#banner").is_displayed())


def test_doubtful_units_look_it_and_filters_reach_the_map(didban, server, page):
    didban.import_csv("units", "code,name\nM-6074,<img src=x>\n")
    report(server, AMBULANCE, 35.71, age=3 * 3600 + 60)
    report(server, ENGINE, 35.7, age=20)
    report(server, ENGINE, 38.4, age=10)
    page.open(server, "?lang=en" + VIEW)
    page.expect("[data-trust=stale]", "Stale · 3 h ago")
    page.expect("[data-trust=missing]", "<img src=x>")
    assert "Suspect" in wait_until_drawn_at(page, 35.7)["label"]
    assert wait_until_drawn_at(page, 35.71)["symbol"].endswith("/stale")
    page.find("#filter-service [value=fire]").click()
    page.expect("#unit-count", "1 of 3")
    wait_for(lambda: [unit["code"] for unit in page.drawn("units")] == [ENGINE])

    page.find("#language").click()
    assert page.run("return document.dir") == "rtl"
    assert re.search("۱۴[۰-۹]{2}$", page.text("#date"))
    before = page.run("return didban.map.getPaintProperty('ground', 'background-color')")
    page.find("#theme").click()
    assert page.run("return didban.map.getPaintProperty('ground', 'background-color')") != before


def test_search_by_any_spelling_then_place_by_hand(didban, server, page):
    didban.import_csv("units", f"code\n{AMBULANCE}\n")
    didban.import_csv("hospitals", "code,name,lat,lon\n1,بيمارستان كريم,35.71,51.41\n")
    page.open(server, "?lang=en" + VIEW)
    page.type("#search", "کریم", Keys.ENTER)
    page.expect("#details-name", "بيمارستان كريم")
    page.type("#search", "m ۶۰۷۳", Keys.ENTER)
    page.expect("#details-meaning", "mbulance")

    page.find("#start-place").click()
    page.type("#place-lat", "51.4")
    page.type("#place-lon", "35.7", Keys.ENTER)
    page.expect("#place-error", "swapped")
    page.type("#place-lat", "۳۵٫۷")
    page.type("#place-lon", "51.4", Keys.ENTER)
    assert wait_until_drawn_at(page, 35.7)["symbol"].endswith("/manual")
    assert server.layer("units")[0]["geometry"]["coordinates"] == [51.4, 35.7]


def test_replay_of_a_jalali_period(server, page):
    server.publish(f"avl/{AMBULANCE}/position", [
        {"time": f"2025-03-20T08:0{minute}:00Z", "lat": 35.7 + minute / 200, "lon": 51.4, "speed": 33}
        for minute in range(3)])
    page.open(server, VIEW)
    page.find("#unit-list .entry")
    page.find("#unit-list").send_keys(Keys.DOWN)
    page.find("#start-replay").click()
    page.type("#replay-from", "۱۴۰۴/۱۲/۳۰", Keys.ENTER)
    page.expect("#replay-error", "پذیرفته نشد")
    page.type("#replay-from", "۱۴۰۳/۱۲/۳۰ ۱۱:۰۰")
    page.type("#replay-to", "1403/12/30 12:00", Keys.ENTER)
    page.expect("#replay-summary", "۱٫۱ کیلومتر، ۳ نقطه")
    page.expect("#replay-time", "۱۴۰۳/۱۲/۳۰\u200e ۱۱:۳۰:۰۰")
    wait_until_drawn_at(page, 35.7, "ghost")
    page.find("#replay-slider").send_keys(Keys.END)
    wait_until_drawn_at(page, 35.71, "ghost")


def test_an_alert_is_acknowledged(server, page):
    page.open(server, "?lang=en")
    server.publish(f"avl/{AMBULANCE}/status", {"radio": "10-47"})
    page.find(".acknowledge").click()
    page.expect("#events", "acknowledged at")
    assert page.text("#alert-count") == ""


def test_a_crowd_is_drawn_without_labels_and_can_be_clicked(didban, server, page):
    didban.run("simulate", "--broker", f"127.0.0.1:{server.mqtt_port}", "--units", 600, "--count", 1, "--speed", "max")
    report(server, AMBULANCE, 34.452, lon=46.9)
    page.open(server, "#11/34.452/46.9")
    wait_for(lambda: page.find("#crowd").is_displayed())
    assert page.drawn("units") == []
    page.find("#map canvas").click()
    page.expect("#details-name", "6073")


def test_a_vessel_is_drawn_over_a_basemap_of_images(didban, server, page, tmp_path):
    blue, tiles = tmp_path / "blue.tif", tmp_path / "blue.mbtiles"
    subprocess.run(["gdal_create", "-q", "-outsize", "512", "512", "-bands", "3", "-burn", "0 0 255",
                    "-a_srs", "EPSG:4326", "-a_ullr", "56", "27.2", "56.5", "26.8", blue], check=True)
    subprocess.run(["gdal_translate", "-q", blue, tiles], check=True)
    didban.run("import", "basemap", tiles)
    server.publish("ais/pier", VESSEL)
    [vessel] = server.layer("maritime")
    lon, lat = vessel["geometry"]["coordinates"]
    page.open(server, f"?lang=en#11/{lat}/{lon}")
    wait_until_drawn_at(page, lat, "maritime")
    page.find("#map canvas").click()
    page.expect("#details", vessel["properties"]["code"])

    def is_blue():
        page.driver.save_screenshot(str(tmp_path / "page.png"))
        colour = subprocess.check_output(["gdallocationinfo", "-valonly", tmp_path / "page.png", "683", "200"])
        red, _, blue = map(int, colour.split()[:3])
        return blue > red + 80
    wait_for(is_blue)
    assert page.console() == []
