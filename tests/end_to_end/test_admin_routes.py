"""The routes behind the administrator's page, except for uploads."""
import json
import sqlite3
import subprocess
import urllib.parse

import pytest

from harness import DIRECT, ago, publish, wait_for
from test_access import PASSWORD, audit, basic


@pytest.mark.both_stores
def test_the_last_administrator_cannot_be_locked_out(didban, server):
    def add(name, role, expect=201):
        return server.call("/api/v1/accounts", {"name": name, "role": role, "password": PASSWORD}, expect=expect)
    assert add("wall", "viewer", 409)["reason"] == "last_administrator"
    add("first", "administrator")
    server.headers = basic("first")
    add("wall", "viewer")
    server.call("/api/v1/accounts/first", {"role": "dispatcher"}, "PATCH", 409)
    server.call("/api/v1/accounts/first", None, "DELETE", 409)
    server.call("/api/v1/accounts/wall", {"role": "administrator"}, "PATCH")
    server.call("/api/v1/accounts/first", None, "DELETE")
    server.headers = basic("wall")
    assert [(each["name"], each["role"]) for each in server.call("/api/v1/accounts")["accounts"]] == [("wall", "administrator")]
    assert ("first", "POST /api/v1/accounts wall viewer", "201") in audit(didban)
    assert ("first", "PATCH /api/v1/accounts/wall administrator", "200") in audit(didban)


def test_a_token_is_shown_once_and_ends_with_the_password(didban, server):
    didban.run("user", "add", "admin", "--role", "administrator", "--password-stdin", stdin=PASSWORD)
    server.headers = basic("admin")
    first, second = (server.call("/api/v1/tokens", {"account": "admin", "days": "۳۰"}, expect=201) for _ in range(2))

    def works(token):
        return server.request("/api/v1/session", headers={"Authorization": "Bearer " + token["token"]})[0] == 200
    server.call(f"/api/v1/tokens/{first['id']}", None, "DELETE")
    assert not works(first) and works(second)
    assert second["token"] not in server.request("/api/v1/tokens")[1]
    server.call("/api/v1/accounts/admin", {"password": "short"}, "PATCH", 400)
    server.call("/api/v1/accounts/admin", {"password": "another password"}, "PATCH")
    assert not works(second)
    assert not any(secret in str(audit(didban)) for secret in (second["token"], "another password"))


@pytest.mark.both_stores
def test_credentials_reach_the_broker_and_a_denial_names_its_remedy(didban, server):
    publish(server.mqtt_port, "avl/352093081452251/position", {"time": ago(5), "lat": 35.7, "lon": 51.4})
    assert wait_for(lambda: server.call("/api/v1/devices")["devices"])[0]["code"] == "352093081452251"
    login = server.call("/api/v1/credentials", {"device": "m-۶۰۷۳", "certificate": True}, expect=201)
    assert (login["username"], login["first"]) == ("M-6073", True) and "PRIVATE KEY" in login["key"]
    server.call("/api/v1/credentials", {"device": "M-6073"}, expect=400)

    def signs_in(password):
        return subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(server.mqtt_port), "-u", "M-6073", "-P", password,
                               "-t", "avl/M-6073/status", "-m", "10-8"], capture_output=True).returncode == 0
    # The broker is open to all until it has read the first credentials.
    wait_for(lambda: signs_in(login["password"]) and not signs_in("wrong"))
    denial = wait_for(lambda: [row for row in server.call("/api/v1/rejects")["rejects"] if "wrong password" in row["reason"]])
    assert denial[0]["reason_fa"]
    server.call("/api/v1/credentials/M-6073", None, "DELETE")
    wait_for(lambda: not signs_in(login["password"]))
    assert [row["revoked"] for row in server.call("/api/v1/credentials")["credentials"]] == [True]
    assert login["password"] not in str(audit(didban))
    assert list((didban.data / "scratch").iterdir()) == []


@pytest.mark.both_stores
def test_labels_have_the_names_of_their_assets(didban, server, tmp_path):
    didban.import_csv("units", "code,name\nM-6073,Alpha\nM-6074,Bravo\n")
    with DIRECT.open(f"{server.url}/api/v1/labels?code=M-6073") as reply:
        (tmp_path / "labels.pdf").write_bytes(reply.read())
    assert "Alpha" in subprocess.check_output(["pdftotext", tmp_path / "labels.pdf", "-"], text=True)
    assert "<svg" in server.request("/api/v1/labels", body={"codes": ["units"], "format": "svg"})[1]
    server.call("/api/v1/labels", {"codes": ["M-6073"], "format": "../x"}, expect=400)
    assert server.call("/api/v1/labels", {"codes": ["M-6073"] * 3001}, expect=400)["reason"] == "too_many_labels"
    page = server.call("/api/v1/assets/units", offset=1, limit=5)
    assert (page["count"], [asset["name"] for asset in page["assets"]]) == (2, ["Bravo"])


def test_a_backup_is_made_listed_and_downloaded(didban, server, tmp_path):
    assert server.call("/api/v1/backups") == {"last": None, "backups": []}
    didban.import_csv("units", "code\nM-6073\n")
    didban.run("backup", tmp_path / "nightly.sqlite")
    assert server.call("/api/v1/backups")["last"]["file"] == str(tmp_path / "nightly.sqlite")
    (didban.data / "web-backups").mkdir()
    for year in 2001, 2002, 2003:
        (didban.data / "web-backups" / f"didban-{year}0101T000000Z.sqlite").write_text("old")
    name = server.call("/api/v1/backups", {}, expect=201)["name"]
    assert [each["name"][:11] for each in server.call("/api/v1/backups")["backups"]] == [name[:11], "didban-2003", "didban-2002"]
    with DIRECT.open(f"{server.url}/api/v1/backups/{name}") as reply:
        (tmp_path / "copy.sqlite").write_bytes(reply.read())
    assert sqlite3.connect(tmp_path / "copy.sqlite").execute("SELECT code FROM units").fetchall() == [("M-6073",)]
    assert ("api", f"GET /api/v1/backups/{name}", "200") in audit(didban)
    server.call("/api/v1/backups/" + urllib.parse.quote("../didban.sqlite", safe=""), expect=404)


@pytest.mark.both_stores
def test_setup_and_health_follow_the_server(didban, server):
    didban.import_csv("units", "code,roles\nM-6073,ambulance\n")
    server.publish("avl/M-6073/position", {"time": ago(5), "lat": 35.7, "lon": 51.4}, "not JSON")
    setup = server.call("/api/v1/setup")
    assert [setup[name] for name in ("stations", "units", "incomplete_units", "heard_units", "roads")] == [0, 1, 1, 1, False]
    assert setup["backed_up"] is False
    # An ambulance's code gives its role, and a fire vehicle's code does not.
    didban.import_csv("units", "code,station\nM-6073,M-607\nM-6083,M-608\nکش-001*218001,کش-001001\n")
    assert server.call("/api/v1/setup")["incomplete_units"] == 1
    health = server.call("/api/v1/health")
    assert (health["problem"], health["fixes_stored"], health["messages_rejected"]) == (None, 1, 1)
    assert server.call("/api/v1/calibration", {"dry_run": True}) == json.loads(didban.run("calibrate", "--json").stdout)
    server.call("/api/v1/certificate", expect=404)
    server.call("/api/v1/certificate", {"hosts": ["didban.example"]}, expect=201)
    assert server.request("/api/v1/certificate")[1] == (didban.data / "tls" / "authority.crt").read_text()
