"""The crew's page in Chromium, at the size of a phone."""
import datetime
import json
import select
import socket
import socketserver
import threading

import pytest

import grid_town
from browser import Page
from crews import AMBULANCE, ENGINE, dispatch, invite, set_up_town
from harness import properties, wait_for

# The phone's clock is three and a half hours ahead, as it is when Tehran's time is taken for UTC.
WRONG_CLOCK = "{ const now = Date.now; Date.now = () => now() + 210 * 60_000; }"


class Coverage(socketserver.ThreadingTCPServer):
    """Passes bytes between the phone and the server. Chromium's own offline mode would not cut the service worker off."""
    daemon_threads = True

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), None)
        self.port = server.http_port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.is_cut = False
        self.answers_to_lose = 0
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, phone, _address):
        with socket.create_connection(("127.0.0.1", self.port)) as server:
            is_action = False
            while True:
                source = select.select([phone, server], [], [])[0][0]
                data = source.recv(65536)
                if not data or self.is_cut:
                    return
                if source is phone:
                    is_action = is_action or data.startswith(b"POST /api/v1/crew/actions")
                    server.sendall(data)
                elif is_action and self.answers_to_lose:
                    self.answers_to_lose -= 1
                    return
                else:
                    is_action = False
                    phone.sendall(data)

    def handle_error(self, _request, _address):
        """The browser breaks its connections when it reloads."""


class Phone(Page):
    def __init__(self):
        super().__init__(390, 780)

    def tap(self, selector):
        wait_for(lambda: self.find(selector).is_enabled() and self.find(selector).is_displayed())
        self.find(selector).click()

    def move_to(self, row, column):
        lat, lon = grid_town.point(row, column)
        self.driver.execute_cdp_cmd("Emulation.setGeolocationOverride", {"latitude": lat, "longitude": lon, "accuracy": 8})

    def is_ringing(self):
        return self.run("return document.body.dataset.ringing") == "true"

    def has_drawn(self, layer):
        return self.run("return !!window.didban") and self.drawn(layer)


@pytest.fixture
def phone():
    started = Phone()
    yield started
    started.driver.quit()


def seconds_since(moment, time):
    return (datetime.datetime.fromisoformat(time) - moment).total_seconds()


def test_a_mission_from_ring_to_clear_with_the_network_cut_and_a_reload(didban, phone):
    set_up_town(didban)
    didban.run("import", "basemap", didban.data.parent / "town.osm")
    didban.run("user", "add", "desk", "--role", "administrator", "--password-stdin", stdin="made-up password")
    token = json.loads(didban.run("user", "token", "desk", "--json").stdout)["token"]
    server = didban.serve()
    server.headers = {"Authorization": f"Bearer {token}"}
    with Coverage(server) as coverage:
        phone.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WRONG_CLOCK})
        phone.driver.execute_cdp_cmd("Browser.grantPermissions", {"permissions": ["geolocation", "wakeLockScreen"]})
        phone.move_to(0, 0)
        invitation = invite(didban, coverage, AMBULANCE)
        phone.driver.get(invitation["url"].replace("#", "?lang=en#"))
        phone.tap("#join-button")
        phone.expect("#idle", "No mission")
        phone.tap("[data-view=people]")
        phone.type("#personnel-number", "۵۲۱۲۸\n")
        phone.expect("#people", "Made-up One")
        phone.tap("[data-view=device]")
        phone.tap("[name=tracker]")
        for text in "stops tracking when the screen is off", "keeping the screen on", "opens out of coverage", "Tracking":
            phone.expect("#device", text)

        number = dispatch(server, AMBULANCE, ENGINE, address="<b>Made-up alley</b>", notes="Third floor", caller_phone="0912")

        def sent():
            return server.call(f"/api/v1/incidents/{number}")["units"][0]
        wait_for(phone.is_ringing)
        assert phone.run("return didban.ringer.canSound.value")
        for text in "<b>Made-up alley</b>", "Third floor", "0912", "Near", "218001":
            phone.expect("#mission", text)
        assert wait_for(lambda: sent()["received"]) and not sent()["acknowledged"]
        assert phone.accessibility_faults() == []
        phone.tap("#acknowledge")
        wait_for(lambda: sent()["acknowledged"] and not phone.is_ringing())
        phone.tap("[data-step=en_route]")
        wait_for(lambda: sent()["en_route"] and phone.has_drawn("route"))
        wait_for(lambda: phone.run("return caches.open('tiles of /crew').then(async (kept) => (await kept.keys()).length > 3)"))
        assert [line for line in phone.console() if "401" not in line] == []

        coverage.is_cut = True
        cut_at = datetime.datetime.now(datetime.timezone.utc)
        phone.expect("#banners", "No connection")
        phone.tap("[data-step=on_scene]")
        phone.expect("#unsent", "1")
        arrived_s = seconds_since(cut_at, datetime.datetime.now(datetime.timezone.utc).isoformat())
        phone.move_to(0.2, 0)
        phone.driver.refresh()
        phone.expect("#address", "Made-up alley")
        phone.expect("#status", "On scene")
        phone.tap("#sos")
        phone.tap("#cancel-sos")
        phone.tap("#sos")
        phone.tap("#send-sos")
        phone.expect("#banners", "has NOT reached")
        phone.tap("[data-step=transporting]")
        phone.expect("#unsent", "3")
        wait_for(lambda: phone.has_drawn("route"))
        wait_for(lambda: phone.run("return didban.map.queryRenderedFeatures().some(({source}) => source == 'basemap')"))
        wait_for(lambda: phone.run("return didban.crew.fixes.waiting.value.length"))
        assert sent()["state"] == "en_route"

        coverage.answers_to_lose = 2
        back_s = seconds_since(cut_at, datetime.datetime.now(datetime.timezone.utc).isoformat())
        coverage.is_cut = False
        wait_for(lambda: "The SOS reached the centre" in phone.text("#banners"), 60)
        assert coverage.answers_to_lose == 0
        assert 0 < seconds_since(cut_at, sent()["on_scene"]) < arrived_s + 1
        phone.tap("[data-step=at_hospital]")
        phone.tap("[data-step=finished]")
        phone.expect("#idle", "No mission")
        wait_for(lambda: sent()["clear"] and not phone.run("return didban.crew.fixes.waiting.value.length"))
        said = [message["said"] for message in server.call(f"/api/v1/units/{AMBULANCE}/radio")["messages"]]
        assert said[::-1] == [None, "dispatched", "en_route", "on_scene", "transporting", "at_hospital", "10-24"]
        assert [event["subject"] for event in properties(server.layer("events")) if event["kind"] == "alarm"] == ["sos"]
        times = [seconds_since(cut_at, fix["time"]) for fix in properties(server.layer("positions", code=AMBULANCE))]
        assert len(times) == len(set(times)) and any(0 < time < back_s + 1 for time in times)
        assert sent()["crew_at_dispatch"] == "P52128"

        didban.run("crew", "revoke", invitation["id"])
        phone.expect("#join", "has been revoked")
        assert "Made-up" not in phone.run("return JSON.stringify(localStorage)")
        coverage.shutdown()
