import json


def explain(didban, *arguments):
    return [json.loads(line) for line in didban.run("code", "--json", *arguments).stdout.splitlines()]


def load(didban, table, text, *arguments, expect=0):
    path = didban.data.parent / "annex.csv"
    path.write_text(text)
    return didban.run("tables", "load", table, path, *arguments, expect=expect)


def test_codes_are_explained_in_both_languages_with_no_store(didban):
    result = didban.run("code", "m 6073", "M-6070", "۰۰۱۰۰۴-ک ش", expect=1)
    for words in "ambulance without physician", "آمبولانس بدون پزشک", "Sabzevar", "Mike 6073", "کش-001004":
        assert words in result.stdout
    assert "unit type is 0" in result.stderr
    assert explain(didban, "M-4002", "--edition", "1398")[0]["centre_name_en"] == "North Khorasan or Esfarayen"
    assert not didban.data.exists()


def test_the_server_explains_codes(server):
    assert json.loads(server.request("/api/v1/codes/m6073")[1])["code"] == "M-6073"
    assert server.request("/api/v1/codes/Q-607")[0] == 400
    meanings = {row["code"]: row["meaning_en"] for row in server.call("/api/v1/radio-codes")["radio_codes"]}
    assert len(meanings) == 77 and meanings["10-24"] == "mission finished"


def test_an_annex_names_codes_without_rebuilding(didban):
    assert explain(didban, "ته-001*045017")[0]["class_name"] is None
    load(didban, "fire-vehicle-classes", "کد;عنوان\n۴۵;خودروی ساختگی\n")
    assert [code["class_name"] for code in explain(didban, "ته-001*045017", "ته-001*219001")] == ["خودروی ساختگی", "وانت نجات"]
    assert "row 3" in load(didban, "fire-vehicle-classes", "code,name\n46,a\n4600,b\n", expect=1).stderr
    assert explain(didban, "ته-001*046017")[0]["class_name"] is None


def test_municipalities_are_numbered_by_year_then_alphabet_and_keep_their_numbers(didban):
    # Made-up towns. By code points, پ and ک would follow ل.
    towns = "استان,شهرداری,سال تأسیس\nقم,لالهشهر,۱۳۴۰\nقم,کاجشهر,1340\nقم,پونهشهر,1340\nقم,یاسشهر,1310\n"
    for text in towns, towns + "قم,آلوشهر,1300\nکرمانشاه,نوشهرک,1400\nکرمانشاه,پاوه,1330\n":
        load(didban, "municipalities", text)
    codes = [f"قم-00{number}001" for number in range(1, 6)] + ["کش-024001", "کش-012001"]
    assert [code["municipality_name"] for code in explain(didban, *codes)] == [
        "یاسشهر", "پونهشهر", "کاجشهر", "لالهشهر", "آلوشهر", "نوشهرک", "پاوه"]


def test_renaming_a_private_radio_code_keeps_it_private(didban):
    load(didban, "radio-codes", "code,meaning_fa\n10-57,ساختگی\n")
    assert {"meaning_fa": "ساختگی", "private": True}.items() <= explain(didban, "10-57")[0].items()
