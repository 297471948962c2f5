"""Every refusal that can reach a page has a Persian text and a stable reason."""
import csv
import re

from harness import ROOT

# Only a command or the start of the server shows the refusals of these files, and commands speak English.
ENGLISH_ONLY = re.compile(
    r"cli/|mqtt/|simulation/|store/(?!repositories)|services/(workspace|demo|calibration)/|util/endpoint|http/tls"
    r"|api/running_server|access/certificates|codes/standards|decode/logs/|decode/mapping/mapping_settings"
    r"|files/export/|files/labels/label\.|services/authentication/broker_setup"
    r"|services/maintenance/(backup|cluster|postgres_backup|zip_file)|services/(reloading|shares)/")
LITERAL = r'R"\((.*?)\)"|"((?:[^"\\]|\\.)*)"'
REFUSAL = re.compile(r"\b(?:refuse|throw (?:InputError|NotFound|Conflict|TooManyIdentifiers)|error_response)\(\s*(?:\d+,\s*)?"
                     rf"(?:fmt::format\(\s*)?((?:\s*(?:{LITERAL}))+)(?P<continued>\s*\+)?")
PLACEHOLDER = re.compile(r"\{[^{}]*\}")


def refusals():
    for path in sorted((ROOT / "server").rglob("*.?pp")):
        if not ENGLISH_ONLY.match(str(path.relative_to(ROOT / "server"))):
            for found in REFUSAL.finditer(path.read_text()):
                pieces = [raw or re.sub(r'\\(["\\])', r"\1", plain) for raw, plain in re.findall(LITERAL, found[1])]
                yield path.name, "".join(pieces) + ("{}" if found["continued"] else "")


def fits(pattern, text):
    return re.fullmatch(".*".join(map(re.escape, PLACEHOLDER.split(pattern))), text)


def test_every_refusal_has_a_persian_row():
    rows = [row for path in (ROOT / "data" / "messages").glob("*.csv") for row in csv.DictReader(path.open())]
    texts = {row["en"] for row in rows}
    # A row may be more general than its message, or there may be a row for each value of a placeholder.
    causes = [row["en"] for row in rows if row["reason"]]
    found = list(refusals())
    assert len(found) > 200
    assert [(name, text) for name, text in found
            if text not in texts and not any(fits(text, cause) or fits(cause, text) for cause in causes)] == []


def test_every_fault_of_a_code_has_a_persian_row():
    rows = [row["en"] for path in (ROOT / "data" / "messages").glob("*.csv") for row in csv.DictReader(path.open())]
    faults = [text for path in (ROOT / "server" / "codes").glob("*.cpp")
              for fault in re.findall(r'Fault(?: \w+)?\{((?:"[^"]*"|[^"}])*)\}', path.read_text())
              for text in re.findall(r'"([^"]*)"', fault) if re.match("[a-z]+ ", text)]
    assert len(faults) > 20
    assert [text for text in faults if not any(fits(row, text) for row in rows if len(row) > 20)] == []


def test_an_error_has_its_reason_and_both_languages(server):
    error = server.call("/api/v1/incidents/12", expect=404)
    assert (error["error"], error["reason"]) == ("there is no incident 12", "no_such_incident")
    assert error["error_fa"] == "حادثهٔ \u2068۱۲\u2069 وجود ندارد"
    error = server.call("/api/v1/hydrants", {"code": "کش-000#100001"}, expect=400)
    assert error["reason"] == "invalid_code" and "شمارهٔ شهرداری نمی‌تواند صفر باشد" in error["error_fa"]
    error = server.call("/api/v1/hydrants", {"code": "کش-001#100001", "state": "نیاز به تعمیر"}, expect=400)
    assert "«سالم»، «خارج از خدمت»" in error["error_fa"]
    error = server.call("/api/v1/units", {"code": "M-6073", "roles": "راننده"}, expect=400)
    assert "آمبولانس" in error["error_fa"] and not re.search("[a-z]", error["error_fa"])
