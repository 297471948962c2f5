import base64
import concurrent.futures
import http.client
import json
import pathlib
import re
import ssl
import stat
import subprocess

import pytest
from selenium.webdriver import Keys

from crews import join_crew
from harness import ROOT, ago, wait_for

PASSWORD = "made-up password"
ROLES = ["inspector", "viewer", "dispatcher", "administrator"]
# Who may use a route that needs each role.
ALLOWED = {
    "anyone": {None, "crew", *ROLES}, "tracker": set(), "crew": {"crew"},
    "inspector": {"inspector", "dispatcher", "administrator"}, "viewer": {"viewer", "dispatcher", "administrator"},
    "dispatcher": {"dispatcher", "administrator"}, "administrator": {"administrator"}}
OPEN = {"GET /healthz", "GET /signin", "POST /signin", "GET /crew", "POST /api/v1/crew/join"}
OF_CREWS = {
    "GET /api/v1/crew/device", "GET /api/v1/crew/state", "GET /api/v1/crew/guidance", "GET /api/v1/crew/radio-codes",
    "POST /api/v1/crew/actions", "POST /api/v1/crew/fixes"}
ALSO_OF_CREWS = {"GET /api/v1/basemap", "GET /tiles/{z}/{x}/{y}", "GET /api/v1/time"}
OF_INSPECTORS = {"GET /inspect", "POST /api/v1/inspections"}
ALSO_OF_INSPECTORS = {*ALSO_OF_CREWS, "GET /api/v1/session", "DELETE /api/v1/session", "GET /api/v1/inspections",
                      "GET /api/v1/inspections/hydrants", "GET /api/v1/inspections/overdue"}
OF_TRACKERS = {"POST /", "GET /osmand", "POST /osmand"}
OF_DISPATCHERS = {
    "POST /api/v1/events/{eventId}/dismiss",
    "POST /api/v1/events/{eventId}/acknowledge", "POST /api/v1/units/{code}/position", "GET /api/v1/units/{code}/radio",
    "GET /api/v1/personnel", "GET /api/v1/personnel/{personnelCode}", "GET /api/v1/units/{code}/crew",
    "PUT /api/v1/units/{code}/crew", "GET /api/v1/incidents/{incidentId}/personnel",
    "POST /api/v1/closures", "PATCH /api/v1/closures/{closureId}", "DELETE /api/v1/closures/{closureId}",
    "POST /api/v1/incidents", "PATCH /api/v1/incidents/{incidentId}", "POST /api/v1/incidents/{incidentId}/escalate",
    "POST /api/v1/incidents/{incidentId}/units", "DELETE /api/v1/incidents/{incidentId}/units/{code}",
    "POST /api/v1/incidents/{incidentId}/notes", "POST /api/v1/incidents/{incidentId}/calls",
    "POST /api/v1/incidents/{incidentId}/hospital", "POST /api/v1/incidents/{incidentId}/units/{code}/acknowledge",
    "PUT /api/v1/hospitals/{code}/full", "DELETE /api/v1/hospitals/{code}/full",
    "POST /api/v1/incidents/{incidentId}/close", "POST /api/v1/units/{code}/status"}
OF_EDITORS = {"POST /collections/{collectionId}/items",
              *(method + " /collections/{collectionId}/items/{featureId}" for method in ("PUT", "PATCH", "DELETE"))}
OF_ADMINISTRATORS = {
    *OF_EDITORS,
    "GET /api/v1/crew-devices", "POST /api/v1/crew-devices", "DELETE /api/v1/crew-devices/{deviceId}",
    "POST /api/v1/personnel", "PATCH /api/v1/personnel/{personnelCode}", "DELETE /api/v1/personnel/{personnelCode}",
    "POST /api/v1/personnel/{personnelCode}/restore",
    "DELETE /api/v1/devices", "DELETE /api/v1/devices/{device}",
    "GET /api/v1/audit", "POST /api/v1/bindings", "DELETE /api/v1/bindings/{device}", "POST /api/v1/{layer}",
    "GET /admin", "GET /api/v1/devices", "GET /api/v1/setup", "GET /api/v1/health", "GET /api/v1/imports", "POST /api/v1/imports",
    "GET /api/v1/shares",
    "GET /api/v1/assets", "GET /api/v1/assets/{layer}", "GET /api/v1/rejects", "GET /api/v1/credentials",
    "POST /api/v1/credentials", "DELETE /api/v1/credentials/{device}", "GET /api/v1/accounts", "POST /api/v1/accounts",
    "PATCH /api/v1/accounts/{name}", "DELETE /api/v1/accounts/{name}", "GET /api/v1/tokens", "POST /api/v1/tokens",
    "DELETE /api/v1/tokens/{tokenId}", "GET /api/v1/backups", "POST /api/v1/backups", "GET /api/v1/backups/{name}",
    "GET /api/v1/certificate", "POST /api/v1/certificate", "GET /api/v1/calibration", "POST /api/v1/calibration",
    "DELETE /api/v1/calibration", "POST /api/v1/edits/{layer}",
    "PATCH /api/v1/{layer}/{code}", "DELETE /api/v1/{layer}/{code}", "POST /api/v1/{layer}/{code}/restore"}


def basic(name, password=PASSWORD):
    return {"Authorization": "Basic " + base64.b64encode(f"{name}:{password}".encode()).decode()}


def head(server, method, path, headers, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=60)
    connection.request(method, path, body, headers)
    return connection.getresponse()


def audit(didban):
    entries = [json.loads(line) for line in didban.run("audit", "--json").stdout.splitlines()]
    return [(entry["actor"], entry["action"], entry["outcome"]) for entry in entries]


@pytest.fixture
def guarded(didban):
    """A server with an account for each role, named after it."""
    server = didban.serve()
    server.publish("avl/M-6073/position", {"time": ago(9), "lat": 35.7, "lon": 51.4})
    server.publish("avl/M-6073/status", "10-42")
    for role in ROLES:
        didban.run("user", "add", role, "--role", role, "--password-stdin", stdin=PASSWORD + "\r\n")
    return server


@pytest.mark.both_stores
def test_every_route_with_each_role_and_with_none(didban, guarded):
    didban.run("asset", "add", "units", "M-6073")
    # The test revokes device 1, so the crew's device is the second.
    crew = [join_crew(didban, guarded, "M-6073") for _ in range(2)][1]
    credentials = {None: {}, "crew": crew, **{role: basic(role) for role in ROLES}}
    document = json.loads((ROOT / "schemas" / "openapi.json").read_text())
    choices = {name: document["components"]["parameters"][name]["schema"]["enum"] for name in ("collectionId", "layer")}
    for template, methods in document["paths"].items():
        layers = next((names for name, names in choices.items() if f"{{{name}}}" in template), [""])
        for method, layer in [(method.upper(), layer) for method in methods if method != "parameters" for layer in layers]:
            route = f"{method} {template}"
            if route in OF_EDITORS and layer not in choices["layer"]:
                continue
            needed = ("anyone" if route in OPEN else "tracker" if route in OF_TRACKERS
                      else "crew" if route in OF_CREWS else "inspector" if route in OF_INSPECTORS
                      else "dispatcher" if route in OF_DISPATCHERS
                      else "administrator" if route in OF_ADMINISTRATORS else "viewer")
            assert methods[method.lower()]["x-role"] == needed
            assert needed != "viewer" or method in ("GET", "OPTIONS") or route in (
                "DELETE /api/v1/session", "POST /api/v1/labels")
            path = re.sub(r"{(\w+)}", lambda name: layer if name[1] in choices else "1", template)
            also = ["crew"] * (route in ALSO_OF_CREWS) + ["inspector"] * (route in ALSO_OF_INSPECTORS)
            assert methods[method.lower()].get("x-also", []) == also, route
            for role, headers in credentials.items():
                reply = head(guarded, method, path, {"Content-Type": "application/json", **headers})
                if role not in ALLOWED[needed] and role not in also:
                    assert reply.status == (401 if needed == "tracker" or not role else 403), (route, role)
                else:
                    assert reply.status not in (401, 403, 405, 500, 503) or route == "POST /signin", (route, role)
                assert "default-src 'none'" in reply.headers.get("Content-Security-Policy", ""), (route, role)
                reply.close()
    for path in "/map/map.js", "/nowhere", "/?id=M-6073&lat=1&lon=1":
        assert guarded.request(path)[0] == 401


def test_a_browser_is_led_to_a_page_that_its_role_may_use(guarded):
    def leads_to(path, headers):
        return head(guarded, "GET", path, {"Accept": "text/html", **headers}).headers["Location"]
    assert leads_to("/map", {}) == "/signin"
    assert leads_to("/map", basic("inspector")) == "/inspect"
    form = f"name=viewer&password={PASSWORD}"
    assert head(guarded, "POST", "/signin?next=//other.example", {}, form).headers["Location"] == "/map"
    assert head(guarded, "POST", "/signin?incident=7", {}, form).headers["Location"] == "/map?incident=7"
    assert head(guarded, "POST", "/signin?incident=7/x", {}, form).headers["Location"] == "/map"
    wall = "?incident=7&theme=dark&type=large&list=off"
    assert leads_to("/map" + wall, {}) == "/signin" + wall
    assert head(guarded, "POST", "/signin" + wall, {}, form).headers["Location"] == "/map" + wall
    assert head(guarded, "POST", "/signin?lang=en%0D%0Ax", {}, form).headers["Location"] == "/map"


def test_gdal_signs_in_and_a_revoked_token_ends_its_stream(didban, guarded):
    made = json.loads(didban.run("user", "token", "viewer", "--json").stdout)
    bearer = {"Authorization": "Bearer " + made["token"]}

    def gdal(*config):
        return subprocess.run(["ogrinfo", "-q", "--config", *config, f"OAPIF:{guarded.url}", "units"], capture_output=True,
                              text=True)
    assert "M-6073" in gdal("GDAL_HTTP_USERPWD", f"viewer:{PASSWORD}").stdout
    assert "M-6073" in gdal("GDAL_HTTP_HEADERS", "Authorization: " + bearer["Authorization"]).stdout
    assert gdal("GDAL_HTTP_USERPWD", "viewer:wrong").returncode != 0
    stream = head(guarded, "GET", "/api/v1/stream", bearer)
    assert b"snapshot" in stream.read(100)
    didban.run("user", "revoke", made["id"])
    assert guarded.request("/metrics", headers=bearer)[0] == 401
    with pytest.raises((ConnectionError, http.client.IncompleteRead)):
        stream.read()
    short = didban.run("user", "token", "viewer", "--days", "0.00001").stdout.strip()
    wait_for(lambda: guarded.request("/metrics", headers={"Authorization": "Bearer " + short})[0] == 401)


def test_a_new_password_or_role_counts_at_once(didban, guarded):
    assert guarded.call("/api/v1/session", headers=basic("Viewer")) == {"name": "viewer", "role": "viewer"}
    didban.run("user", "role", "viewer", "dispatcher")
    didban.run("user", "password", "viewer", "--password-stdin", stdin="گذرواژهٔ ساختگی ۱۲")
    assert guarded.request("/metrics", headers=basic("viewer"))[0] == 401
    assert guarded.call("/api/v1/session", headers=basic("viewer", "گذرواژهٔ ساختگي 12"))["role"] == "dispatcher"
    didban.run("user", "remove", "viewer")
    assert guarded.request("/metrics", headers=basic("viewer", "گذرواژهٔ ساختگی ۱۲"))[0] == 401
    assert "from 8" in didban.run("user", "add", "x", "--role", "viewer", "--password-stdin", stdin="short", expect=1).stderr


def test_guessing_is_throttled_even_in_parallel(didban, guarded):
    with concurrent.futures.ThreadPoolExecutor(20) as pool:
        statuses = list(pool.map(lambda guess: guarded.request("/metrics", headers=basic("viewer", guess))[0], range(20)))
    assert sorted(statuses) == [401] * 5 + [429] * 15
    assert int(head(guarded, "GET", "/metrics", basic("viewer")).headers["Retry-After"]) > 0
    assert guarded.request("/metrics", headers=basic("dispatcher"))[0] == 200
    assert audit(didban).count(("viewer", "sign in", "wrong password")) == 5


def test_changes_and_reads_of_private_codes_are_audited(didban, guarded):
    assert guarded.request("/api/v1/units/m6073/radio", headers=basic("viewer"))[0] == 403
    [message] = guarded.call("/api/v1/units/m6073/radio", headers=basic("dispatcher"))["messages"]
    assert (message["said"], message["private"]) == ("10-42", True)
    guarded.call("/api/v1/units", {"code": "M-6074"}, headers=basic("administrator"), expect=201)
    didban.run("asset", "retire", "M-6074")
    entries = audit(didban)
    assert entries[0][1].startswith("asset retire M-6074")
    assert entries[1:4] == [("administrator", "POST /api/v1/units", "201"),
                            ("dispatcher", "read the radio log of M-6073", "1 private codes"),
                            ("viewer", "GET /api/v1/units/m6073/radio", "403")]
    assert "administrator" in didban.run("asset", "history", "M-6074").stdout
    assert len(guarded.call("/api/v1/audit", headers=basic("administrator"))["entries"]) == len(entries)


@pytest.mark.parametrize("flag", ["--http", "--mqtt-listen"])
def test_with_no_account_only_loopback_is_served(didban, flag):
    assert "didban user add NAME --role administrator" in didban.run("serve", flag, "0.0.0.0:0", expect=1).stderr


def test_a_foreign_page_gets_nothing(server):
    report = "/osmand?id=M-6073&lat=35.7&lon=51.4"
    for headers in ({"Host": "rebound.example"}, {"Origin": "http://other.example"}, {"Sec-Fetch-Site": "cross-site"},
                    {"Origin": "null"}):
        for path in "/layers/units.geojson", "/api/v1/stream", report:
            assert server.request(path, headers=headers)[0] == 403
        assert server.request("/api/v1/incidents", body={"scenario": "bin", "lat": 35, "lon": 51}, headers=headers)[0] == 403
    assert server.request(report, headers={"Referer": "http://other.example/"})[0] == 403
    assert server.request("/map", headers={"Sec-Fetch-Site": "cross-site", "Accept": "text/html"})[0] == 200
    assert server.layer("units") == server.layer("incidents") == []


def test_signing_in_and_out_in_a_browser(didban, guarded, page):
    def sign_in(name, password):
        page.type("[name=name]", name)
        page.type("[name=password]", password, Keys.ENTER)
    page.driver.get(guarded.url + "/map")
    sign_in("viewer", "not the password")
    page.expect(".wrong #wrong", "Wrong name or password")
    sign_in("viewer", PASSWORD)
    page.expect("#user-name", "viewer")
    page.expect("#unit-list", "6073")
    assert not page.find("#start-dispatch").is_displayed()
    [cookie] = page.driver.get_cookies()
    assert (cookie["httpOnly"], cookie["sameSite"], page.run("return document.cookie")) == (True, "Lax", "")
    page.find("#sign-out").click()
    sign_in("dispatcher", PASSWORD)
    assert guarded.request("/metrics", headers={"Cookie": "didban=" + cookie["value"]})[0] == 401
    page.find("#unit-list [role=option]").click()
    page.find("#show-radio").click()
    page.expect("#radio-log", "بیمار روان")
    didban.run("user", "remove", "dispatcher")
    wait_for(lambda: page.driver.current_url.endswith("/signin"))


def test_https_is_verified_by_the_centres_own_authority(didban):
    didban.run("certificate", "localhost", "127.0.0.1")
    didban.run("user", "add", "viewer", "--role", "viewer", "--password-stdin", stdin=PASSWORD)
    didban.import_csv("hydrants", "code,lat,lon\n" + "".join(f"کش-001#1{number:05},35.7,51.4\n" for number in range(1, 3000)))
    didban.write_settings('[tls]\ncertificate = "tls/server.crt"\nkey = "tls/server.key"\n')
    server = didban.serve(wait=False)
    wait_for(lambda: "https://" in server.log())
    trust = ssl.create_default_context(cafile=didban.data / "tls" / "authority.crt")
    trust.verify_flags |= ssl.VERIFY_X509_STRICT
    client = http.client.HTTPSConnection("localhost", server.http_port, context=trust)
    client.request("POST", "/signin", f"name=viewer&password={PASSWORD}&padding=" + "x" * 60_000)
    reply = client.getresponse()
    assert reply.read() == b"" and "; Secure" in reply.headers["Set-Cookie"]
    for path in "/layers/hydrants.geojson", "/collections/hydrants/items?limit=5000":
        client.request("GET", path, headers={"Cookie": reply.headers["Set-Cookie"].split(";")[0]})
        layer = json.load(client.getresponse())
        assert len(layer["features"]) == 2999
    assert layer["links"][0]["href"].startswith("https://localhost")
    with pytest.raises(ssl.SSLCertVerificationError):
        http.client.HTTPSConnection("localhost", server.http_port).request("GET", "/healthz")
    with pytest.raises(OSError):
        server.request("/healthz")


def test_secrets_stay_private(didban, broker):
    server = didban.serve(broker=broker, login="didban:made-up-secret@")
    assert b"made-up" not in pathlib.Path(f"/proc/{server.process.pid}/cmdline").read_bytes()
    password = json.loads(didban.run("device", "add", "phone", "--json").stdout)["password"]
    assert server.call("/osmand", id="phone", password=password, lat="north", lon=51)["status"] == "rejected"
    didban.run("user", "add", "a", "--role", "viewer", "--password-stdin", stdin=PASSWORD)
    token = didban.run("user", "token", "a").stdout.strip()
    didban.run("certificate", "localhost")
    for path in [didban.data, *didban.data.rglob("*")]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path
    everything = b"".join(path.read_bytes() for path in [server.log_file, *didban.data.glob("didban.sqlite*")])
    assert not any(secret.encode() in everything for secret in ("made-up-secret", PASSWORD, password, token))
