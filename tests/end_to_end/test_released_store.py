"""The stores that release 627d89c made open completely, and work goes on in them."""
import base64
import http.client
import urllib.parse

import pytest

import released
from harness import ago, properties, wait_for
from released import ACCOUNTS, AMBULANCE, ENGINE, IMEI, OPEN_INCIDENT, PASSWORD, PHONE

# The value of this field depends on the present time, so only its presence is compared.
AGE = "age_s"


@pytest.fixture
def logins(didban):
    return released.unpack(didban)


def differences(old, new, path=""):
    """Yields each place where `new` has lost or changed something of `old`. An object may have gained fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{path}/{key} is missing"
            elif key != AGE:
                yield from differences(old[key], new[key], f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) == len(new):
            for index, pair in enumerate(zip(old, new)):
                yield from differences(*pair, f"{path}/{index}")
        else:
            yield f"{path} had {len(old)} items, and has {len(new)}"
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield f"{path} was {old!r}, and is {new!r}"


def test_the_comparison_allows_only_new_fields():
    old = {"a": [{"b": 1, "c": None, AGE: 5}]}
    assert list(differences(old, {"a": [{"b": 1.0, "c": None, AGE: 9, "new": 2}]})) == []
    assert list(differences(old, {"a": [{"b": True}]})) == [
        "/a/0/b was 1, and is True", "/a/0/c is missing", "/a/0/age_s is missing"]
    assert list(differences(old, {"a": []})) == ["/a had 1 items, and has 0"]


@pytest.mark.both_stores
def test_the_fixture_holds_every_kind_of_data(didban, logins):
    assert not didban.is_sealed() and int(didban.sql("SELECT count(*) FROM tracks")) > 5
    answers = released.recorded_answers(didban)["http"]
    assert all(answers[f"layer {layer}"] for layer in released.LAYERS)
    assert {fix["quality"] for fix in properties(answers["layer positions"])} == {"good", "suspect", "corrected", "manual"}
    assert {incident["state"] for incident in properties(answers["layer incidents"])} == {"open", "closed"}
    assert {one["device"] for one in answers["bindings"]["bindings"] if one["unit"] == ENGINE} == {IMEI, PHONE}
    assert [pick["basis"] for pick in answers["route"]] == ["road"]


@pytest.mark.both_stores
def test_every_layer_is_what_the_release_gave(didban, logins):
    recorded = released.recorded_answers(didban)
    assert list(differences(recorded["commands"], released.command_answers(didban))) == []
    didban.run("check")
    server = released.serve(didban, logins)
    assert list(differences(recorded["http"], released.http_answers(server))) == []

    # The same must hold after this program has sealed the release's journal.
    wait_for(didban.is_sealed)
    server.restart()
    assert list(differences(recorded["http"], released.http_answers(server))) == []
    didban.run("check")


def sign_in(server, name, password):
    """Returns the status of the reply, and the header that a browser would send from then on."""
    connection = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=60)
    connection.request("POST", "/signin", urllib.parse.urlencode({"name": name, "password": password}),
                       {"Content-Type": "application/x-www-form-urlencoded"})
    reply = connection.getresponse()
    connection.close()
    return reply.status, {"Cookie": reply.getheader("Set-Cookie", "").split(";")[0]}


@pytest.mark.both_stores
def test_people_and_trackers_sign_in_as_before(didban, logins):
    server = didban.serve()
    assert server.request("/api/v1/session")[0] == 401
    for name, role in ACCOUNTS.items():
        status, cookie = sign_in(server, name, PASSWORD)
        assert status == 303
        assert {"name": name, "role": role}.items() <= server.call("/api/v1/session", headers=cookie).items()
    assert sign_in(server, "admin", "a wrong password")[0] == 403
    for token, status in (logins["token"], 200), (logins["revoked_token"], 401):
        assert server.request("/api/v1/audit", headers={"Authorization": "Bearer " + token})[0] == status
    trackers = logins["trackers"]
    for name, password, is_accepted in [(AMBULANCE, trackers[AMBULANCE], True), (AMBULANCE, trackers[IMEI], False),
                                        ("lost-tracker", trackers["lost-tracker"], False)]:
        with released.Client(server, name, password) as tracker:
            assert tracker.is_accepted == is_accepted, name


@pytest.mark.both_stores
def test_work_goes_on(didban, logins):
    old = released.recorded_answers(didban)["http"]
    server = didban.serve()
    server.headers = {"Authorization": "Basic " + base64.b64encode(f"control-1:{PASSWORD}".encode()).decode()}
    call = {"scenario": "vehicle", "lat": 35.72, "lon": 51.41, "units": [ENGINE]}
    assert f"is on incident {OPEN_INCIDENT}" in server.call("/api/v1/incidents", call, expect=409)["error"]

    with released.Client(server, IMEI, logins["trackers"][IMEI]) as tracker:
        stored = next(fix for fix in old["layer positions"] if fix["properties"]["code"] == ENGINE)
        lon, lat = stored["geometry"]["coordinates"]
        now = ago(0)
        tracker.publish(f"avl/{IMEI}/position", [{"time": stored["properties"]["time"], "lat": lat, "lon": lon},
                                                 {"time": now, "lat": 35.725, "lon": 51.4}])
        tracker.publish(f"avl/{IMEI}/status", "10-97")
        wait_for(lambda: server.metric("didban_messages_total") == 2)
        assert (server.metric("didban_fixes_stored_total"), server.metric("didban_fixes_duplicate_total")) == (1, 1)
        closed = server.call(f"/api/v1/incidents/{OPEN_INCIDENT}/close", {"reason": "put out"})
        wait_for(lambda: "closed" in [mission["state"] for mission in tracker.received(f"avl/{IMEI}/mission")])
    timeline = old[f"incidents/{OPEN_INCIDENT}"]["timeline"]
    assert list(differences(timeline, closed["timeline"][:len(timeline)])) == []
    assert closed["state"] == "closed" and "on_scene" in [step["kind"] for step in closed["timeline"][len(timeline):]]

    server.restart()
    [engine] = server.layer("units", code=ENGINE)
    assert engine["geometry"]["coordinates"] == [51.4, 35.725]
    assert (engine["properties"]["time"], engine["properties"]["status"]) == (now, "available")
    positions = server.layer("positions", quality="all")
    earlier = [fix for fix in positions if fix["properties"]["time"] != now]
    assert len(positions) == len(earlier) + 1 and list(differences(old["layer positions"], earlier)) == []
    assert server.call("/api/v1/incidents", call, expect=201)["id"] == OPEN_INCIDENT + 1
    event_ids = [event["event_id"] for event in properties(server.layer("events"))]
    assert len(set(event_ids)) == len(event_ids) > len(old["layer events"])
    didban.run("check")
