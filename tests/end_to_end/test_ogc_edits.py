"""OGC API Features Part 4, and the ETags that keep two editors from overwriting each other."""
import concurrent.futures
import http.client
import json
import urllib.parse

import pytest

from test_ogc import UTM, drive

CODE = "کش-001#100001"
ITEMS = "/collections/hydrants/items"
ITEM = f"{ITEMS}/{urllib.parse.quote(CODE)}"
ASSET = f"/api/v1/hydrants/{urllib.parse.quote(CODE)}"
POINT = {"type": "Point", "coordinates": [51.4, 35.7]}


def send(server, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
    media_type = "application/merge-patch+json" if method == "PATCH" and "collections" in path else "application/json"
    connection.request(method, path, body and json.dumps(body),
                       {"Content-Type": media_type, **{name.replace("_", "-"): value for name, value in headers.items()}})
    reply = connection.getresponse()
    reply.json = json.loads(reply.read() or "null")
    connection.close()
    return reply


@pytest.fixture
def hydrant(didban, server):
    didban.import_csv("hydrants", f"code,lat,lon,name,flow,pipe,kind\n{CODE},35.7,51.4,gate,900,150,old\n")
    return server


@pytest.mark.both_stores
def test_a_feature_is_added_replaced_changed_and_retired_with_its_history(hydrant):
    made = send(hydrant, "POST", ITEMS, {"type": "Feature", "geometry": {"type": "Point", "coordinates": [536187, 3950749]},
                                         "properties": {"code": "كش 001#200002", "class": "1", "pipe": 100}},
                Content_Type="application/geo+json", Content_Crs=f"<{UTM}>")
    assert made.status == 201
    added = hydrant.call(made.headers["Location"].removeprefix(hydrant.url))
    assert (added["id"], added["properties"]["class"], added["properties"]["pipe"]) == ("کش-001#200002", "2", "100")
    assert added["geometry"]["coordinates"] == pytest.approx([51.4, 35.7], abs=1e-5)

    feature = hydrant.call(ITEM)
    assert send(hydrant, "PUT", ITEM, feature).status == 204
    del feature["properties"]["flow_lpm"], feature["properties"]["pipe"]
    feature["geometry"]["coordinates"] = [51.41, 35.7]
    assert send(hydrant, "PUT", ITEM, feature).status == 204
    assert send(hydrant, "PATCH", ITEM, {"properties": {"state": "خراب", "name": None, "kind_": "new"}}).status == 204
    asset = hydrant.call(ASSET)
    assert [asset[name] for name in ("flow_lpm", "name", "state", "lon", "extra")] == [
        None, None, "out_of_service", 51.41, {"kind": "new"}]

    assert send(hydrant, "DELETE", ITEM).status == 204
    assert [send(hydrant, method, ITEM, feature).status for method in ("GET", "PUT", "PATCH", "DELETE")] == [404] * 4
    actions = [change["action"] for change in hydrant.call(ASSET + "/history")["changes"]]
    assert actions == ["created", *["edited"] * 6, "retired"]


def test_the_registrys_rules_hold(hydrant):
    before = hydrant.call(ASSET)
    for method, path, body, status, reason in [
            ("POST", ITEMS, {"geometry": POINT, "properties": {"code": CODE}}, 409, "code_taken"),
            ("POST", ITEMS, {"geometry": POINT, "properties": {}}, 400, "missing_value"),
            ("POST", ITEMS, {"type": "FeatureCollection", "features": []}, 400, "invalid_json"),
            ("PUT", ITEM, {"type": "Feature", "properties": {}}, 400, "invalid_geometry"),
            ("PATCH", ITEM, {"geometry": {"type": "Point", "coordinates": [35.7, 51.4]}}, 400, "swapped_position"),
            ("PATCH", ITEM, {"properties": {"code": "کش-001#100009"}}, 400, "code_fixed"),
            ("PATCH", ITEM, {"properties": {"class": "2"}}, 400, "read_only_field"),
            ("PATCH", ITEM, {"properties": {"flwo": None}}, 400, "unknown_field"),
            ("PATCH", ITEM, {"properties": {"flow_lpm": "much"}}, 400, "not_a_number"),
            ("POST", "/collections/tracks/items", {"geometry": POINT}, 405, "wrong_method")]:
        reply = send(hydrant, method, path, body)
        assert (reply.status, reply.json["reason"]) == (status, reason), body
    assert send(hydrant, "PUT", ITEM, hydrant.call(ITEM), Content_Type="text/plain").status == 415
    assert hydrant.call(ASSET) == before


@pytest.mark.both_stores
def test_of_editors_who_read_the_same_version_one_wins(hydrant):
    tag = send(hydrant, "GET", ITEM).headers["ETag"]
    assert send(hydrant, "GET", ITEM, If_None_Match=tag).status == 304
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda name: send(hydrant, "PATCH", ITEM, {"properties": {"name": name}}, If_Match=tag), "abcd"))
    assert sorted(reply.status for reply in replies) == [204, 412, 412, 412]
    for method, path in ("PUT", ITEM), ("DELETE", ITEM), ("PATCH", ASSET), ("DELETE", ASSET):
        body = {"name": "late"} if path == ASSET else hydrant.call(ITEM)
        assert send(hydrant, method, path, body, If_Match=tag).json["reason"] == "stale_version"
    winner = next(reply for reply in replies if reply.status == 204)
    second = send(hydrant, "PATCH", ASSET, {"extra": {"a": 1.0}, "inspected": "1404/10/15"}, If_Match=winner.headers["ETag"])
    assert send(hydrant, "DELETE", ITEM, If_Match=second.headers["ETag"]).status == 204


def test_a_unit_can_be_edited_while_it_moves(didban, server):
    didban.run("asset", "add", "units", "M-6073")
    drive(server, "M-6073", [20])
    read = send(server, "GET", "/collections/units/items/m6073")
    drive(server, "M-6073", [10])
    read.json["properties"]["name"] = "first"
    assert send(server, "PUT", "/collections/units/items/m6073", read.json, If_Match=read.headers["ETag"]).status == 204
    [unit] = server.layer("units")
    assert unit["properties"]["name"] == "first" and unit["geometry"] != read.json["geometry"]


def test_options_offer_editing_only_to_those_who_may(didban, hydrant):
    assert "POST" in send(hydrant, "OPTIONS", ITEMS).headers["Allow"]
    assert "merge-patch" in send(hydrant, "OPTIONS", ITEM).headers["Accept-Patch"]
    assert send(hydrant, "OPTIONS", "/collections/tracks/items").headers["Allow"] == "GET, HEAD, OPTIONS"
    didban.run("user", "add", "wall", "--role", "viewer", "--password-stdin", stdin="made-up password")
    token = json.loads(didban.run("user", "token", "wall", "--json").stdout)["token"]
    assert send(hydrant, "OPTIONS", ITEM, Authorization="Bearer " + token).headers["Allow"] == "GET, HEAD, OPTIONS"
