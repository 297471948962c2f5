import json

import openpyxl
import pytest

from crews import AMBULANCE, ENGINE, OTHER, dispatch, set_up_town
from harness import properties
from test_access import PASSWORD, basic
from test_uploads import upload


def people(didban, *command):
    rows = [json.loads(line) for line in didban.run(*command or ["personnel"], "--json").stdout.splitlines()]
    return [(row["code"], row["name"], row["named_rank"]) for row in rows]


@pytest.mark.both_stores
def test_an_ordinary_staff_list_is_imported_and_searched(didban, tmp_path):
    book = openpyxl.Workbook()
    for row in [["فهرست ساختگی"], ["کد ملی", "نام", "نام خانوادگی", "کد عملیاتی", "رتبه"],
                ["0000000001", "نمونه", "يكم", "p ۵۲۱۲۸", "عالي"], [], ["0000000002", "نمونه", "دوم", 2301, "پایه\u200cتمام"]]:
        book.active.append(row)
    book.save(tmp_path / "staff.xlsx")
    didban.run("import", "personnel", tmp_path / "staff.xlsx", "--dry-run")
    assert people(didban) == []
    assert "does not keep these columns: کد ملی" in didban.run("import", "personnel", tmp_path / "staff.xlsx").stderr
    assert people(didban) == [("B02301", "نمونه دوم", "full_basic"), ("P52128", "نمونه يكم", "advanced")]
    assert "2 unchanged" in didban.run("import", "personnel", tmp_path / "staff.xlsx").stdout
    for text in "یکم نمونه", "B52128", "۵۲۱۲۸":
        assert [code for code, _, _ in people(didban, "search", text)] == ["P52128"]


def test_a_list_is_uploaded_and_a_person_is_changed_over_http(server):
    result = upload(server, "personnel", "staff.csv", "کد عملیاتی,نام\nB52128,نمونه\nP52128,دیگری\n", skip_bad=True)
    assert result["counts"]["created"] == 1 and "مال یک نفرند" in result["bad"][0]["reason_fa"]
    assert server.call("/api/v1/personnel", {"code": "I52128"}, expect=409)["reason"] == "number_taken"
    assert server.call("/api/v1/personnel/52128", {"named_rank": "senior"}, "PATCH")["code"] == "I52128"
    assert server.call("/api/v1/personnel/52128", {"code": "I52129"}, "PATCH", 400)["reason"] == "number_fixed"
    assert server.call("/api/v1/personnel/B52128", method="DELETE")["retired"]
    assert [person["code"] for person in server.call("/api/v1/personnel", q="نمونه")["personnel"]] == ["I52128"]


def test_five_digits_belong_to_one_person(didban, tmp_path):
    didban.run("personnel", "add", "B52128", "--name", "One", "--rank", "basic")
    assert "belong to B52128" in didban.run("personnel", "add", "P52128", "--name", "Two", expect=1).stderr
    (tmp_path / "bad.csv").write_text("code,name,rank\nI52128,Two,\nB52129,Three,\nP52129,Four,\nB52130,Five,expert\n"
                                      "52131,Six,\nM-6073,Seven,\nB52132,Eight,captain\n")
    result = json.loads(didban.run("import", "personnel", tmp_path / "bad.csv", "--json", expect=1).stdout)
    causes = {2: "belong to B52128", 4: "in row 3 too", 5: "goes with the letter I", 6: "has no rank",
              7: "not a personnel code", 8: "no rank 'captain'"}
    assert [bad["row"] for bad in result["bad"]] == list(causes)
    assert all(causes[bad["row"]] in bad["reason"] for bad in result["bad"])
    assert people(didban) == [("B52128", "One", "basic")]
    didban.import_csv("personnel", "code,name\nI52128,One\n")
    assert people(didban) == [("I52128", "One", None)]
    assert people(didban, "personnel", "edit", "B52128", "--rank", "خبره تمام") == [("P52128", "One", "full_expert")]
    didban.run("personnel", "retire", "52128")
    didban.run("personnel", "add", "B52128", expect=1)


@pytest.mark.both_stores
def test_crews_are_recorded_at_dispatch_and_counted_on_scene(didban):
    set_up_town(didban)
    server = didban.serve()

    def sign_on(unit, *crew, expect=200):
        return server.call(f"/api/v1/units/{unit}/crew", {"crew": crew}, "PUT", expect)

    assert [member["code"] for member in sign_on(AMBULANCE, "b52130", "۵۲۱۲۸")["crew"]] == ["P52128", "B52130"]
    assert sign_on(OTHER, "52999", expect=400)["reason"] == "unknown_person"
    assert sign_on(OTHER, "P52128", "B52128", expect=400)["reason"] == "bad_crew"
    for status in "10-8", "10-10":
        server.publish(f"avl/{OTHER}/status", {"radio": status, "crew": ["I52128", "B52999"]})
    [shared] = [event for event in properties(server.layer("events")) if event["kind"] == "crew_shared"]
    assert (shared["code"], shared["subject"]) == (OTHER, "I52128")
    assert [member["warnings"] for member in server.call(f"/api/v1/units/{OTHER}/crew")["crew"]] == [
        [f"is also signed on to {AMBULANCE}", "has the code P52128 in the register"], []]

    number = dispatch(server, AMBULANCE, OTHER, ENGINE)

    def on_scene():
        return {rank["rank"]: [person["code"] for person in rank["people"]]
                for rank in server.call(f"/api/v1/incidents/{number}/personnel")["on_scene"] if rank["count"]}
    assert on_scene() == {}
    sign_on(AMBULANCE, "52128", "52129")
    for unit in AMBULANCE, OTHER:
        server.call(f"/api/v1/units/{unit}/status", {"status": "on_scene"})
    assert on_scene() == {"P": ["P52128"], "I": ["I52129"], "B": ["B52999"]}
    server.call(f"/api/v1/units/{AMBULANCE}/status", {"status": "transporting"})
    assert on_scene() == {"I": ["I52128"], "B": ["B52999"]}
    server.call(f"/api/v1/incidents/{number}/close", {})
    assert sign_on(AMBULANCE)["crew"] == []
    server.restart()
    sent = server.call(f"/api/v1/incidents/{number}")["units"][0]
    assert (sent["crew_at_dispatch"], sent["crew"]) == ("B52130;P52128", "P52128;I52129")

    didban.run("user", "add", "viewer", "--role", "viewer", "--password-stdin", stdin=PASSWORD)
    server.headers = basic("viewer")
    assert properties(server.layer("units", code=OTHER))[0]["crew"] == "I52128;B52999"
    for path in ("/api/v1/search?q=P52128", "/api/v1/search?q=52128&layer=personnel", "/api/v1/lookup?code=P52128",
                 "/layers/personnel.geojson", "/api/v1/personnel", "/layers/events.geojson", f"/api/v1/incidents/{number}"):
        assert "Made-up" not in server.request(path)[1], path
