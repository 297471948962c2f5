import json
import random
import re
import struct

import jsonschema
import pytest

import made_up
from harness import ROOT

KNOT = 1.852
TIME = "2025-07-01T08:00:00Z"
FIX = {"id": None, "time": TIME, "lat": 35.7, "lon": 51.4, "speed": 72.0, "heading": 90.0}
POSITION = {"time": 1751356800, "lat": 35.7, "lon": 51.4, "speed": 72, "heading": 90}


def sentence(body):
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return f"${body}*{checksum:02X}\n"


def gga(clock):
    return sentence(f"GPGGA,{clock},3542.0000,N,05124.0000,E,1,08,0.9,1190.5,M,,M,,")


def lines(text):
    return [json.loads(line) for line in text.splitlines() if line.strip()]


def fixes(didban, *arguments, stdin=None):
    return lines(didban.run("decode", *arguments, stdin=stdin).stdout)


def short_time(text):
    return text and re.sub(r"\.0+Z", "Z", text)


def place(fix):
    return pytest.approx((fix["lat"], fix["lon"]), rel=0, abs=1e-6)


# For each log: the epochs that gpsd dates, those that it leaves out or undated, and the speeds that it works
# out although the receiver sent none. docs/integrator/trackers.md explains the last two.
@pytest.mark.parametrize("name, counts", [
    ("april6_2019", (1, 1, 0)), ("beidou-gb", (1, 1, 0)), ("bt451", (12, 3, 0)), ("bu353-glonass", (9, 0, 0)),
    ("garmin48", (8, 6, 7)), ("gp-320fw-2019-04-07-coldboot", (1, 1, 0)), ("quectel-eg25-g", (23, 0, 0)),
    ("telit-he910", (187, 0, 0))])
def test_nmea_agrees_with_gpsd(didban, samples, name, counts):
    log = samples / "nmea" / f"{name}.log"
    ours = fixes(didban, log)
    found = {fix["time"]: fix for fix in ours}
    assert len(found) == len(ours)
    checked = log.with_suffix(".log.chk").read_text(errors="replace").splitlines()
    reports = [json.loads(line) for line in checked if '"class":"TPV"' in line and '"lat"' in line]
    # gpsd repeats an epoch as its sentences come, so the last report of each is the whole one.
    dated = {short_time(report["time"]): report for report in reports if "time" in report}
    for report in reports:
        fix = found[short_time(report["time"])] if "time" in report else None
        assert place(report) in [(one["lat"], one["lon"]) for one in ([fix] if fix else ours)], report
    worked_out = [time for time in dated if "speed" in dated[time] and found[time]["speed"] is None]
    for time, report in dated.items():
        if time not in worked_out:
            # gpsd rounds to 0.001 m/s.
            speed = pytest.approx(report["speed"] * 3.6, abs=0.002) if "speed" in report else None
            assert (found[time]["speed"], found[time]["heading"]) == (speed, report.get("track")), time
    assert (len(dated), len(found) - len(dated), len(worked_out)) == counts


def test_ais_agrees_with_gpsd(didban, samples):
    result = didban.run("decode", samples / "ais" / "sample.aivdm")
    reports = [report for report in lines((samples / "ais" / "sample.aivdm.js.chk").read_text())
               if report["type"] in (1, 2, 3, 4, 9, 18, 19, 21, 27) and abs(report["lat"]) <= 90]
    ours = lines(result.stdout)
    assert [fix["id"] for fix in ours] == [f"{report['mmsi']:09}" for report in reports]
    for fix, report in zip(ours, reports):
        if report["type"] == 27:
            # gpsd prints four decimals of a whole number of tenths of a minute.
            report.update({axis: round(report[axis] * 600) / 600 for axis in ("lat", "lon")})
        assert (fix["lat"], fix["lon"]) == place(report)
        assert fix["speed"] == (pytest.approx(report["speed"] * KNOT) if "speed" in report else None)
        assert fix["heading"] == report.get("course")
        stated = report.get("timestamp", "T24")
        assert fix["time"] == (None if "T24" in stated else stated)
    assert "latitude 109.33" in result.stderr


def test_ais_tag_blocks_agree_with_libais(didban, samples):
    result = didban.run("decode", samples / "ais" / "libais-tagblock.nmea")
    expected = lines((samples / "ais" / "libais-tagblock.json").read_text())
    reports = [report for report in expected if "lat" in report]
    ours = lines(result.stdout)
    assert len(ours) == len(reports) == 3
    for fix, report in zip(ours, reports):
        assert (fix["id"], fix["time"]) == (str(report["mmsi"]), short_time(report["timestamp"]))
        assert fix["speed"] == pytest.approx(report["speed"] * KNOT)
        # libais works in 32-bit floats, so ours go through the same steps.
        for axis in ("lat", "lon"):
            assert as_float32(as_float32(round(fix[axis] * 600_000)) / 600_000) == report[axis]
    assert result.stderr == "AIS messages with no position: 1\n"


def degrees_and_minutes(degrees, digits, letters):
    whole, minutes = divmod(abs(degrees) * 60, 60)
    return f"{int(whole):0{digits}}{minutes:08.5f},{letters[degrees < 0]}"


@pytest.mark.parametrize("talker, order, signs", [
    ("GP", "RMC", (1, 1)), ("GP", "RMC GGA GSV", (1, -1)), ("GP", "GGA GSV RMC VTG", (-1, 1)),
    ("GN", "RMC VTG GGA GLL", (-1, -1)), ("GB", "GGA GLL RMC", (1, 1)), ("GL", "GNS VTG ZDA", (1, 1)),
    ("GA", "ZDA GLL VTG", (1, -1)), ("BD", "GGA VTG ZDA GSV", (1, 1))])
def test_a_made_up_nmea_log_gives_back_its_journey(didban, talker, order, signs):
    log, expected = "", []
    for time, lat, lon, heading in made_up.journey(random.Random(order), 80, 3000):
        lat, lon, knots, clock = lat * signs[0], lon * signs[1], heading / 10, f"{time:%H%M%S}.00"
        where = f"{degrees_and_minutes(lat, 2, 'NS')},{degrees_and_minutes(lon, 3, 'EW')}"
        bodies = {"RMC": f"{clock},A,{where},{knots},{heading}.0,{time:%d%m%y},,,A", "GLL": f"{where},{clock},A,A",
                  "GGA": f"{clock},{where},1,08,0.9,1190.5,M,,M,,", "GNS": f"{clock},{where},AA,08,0.9,1190.5,,,",
                  "VTG": f"{heading}.0,T,,M,{knots},N,{knots * KNOT:.3f},K,A", "ZDA": f"{clock},{time:%d,%m,%Y},,",
                  "GSV": "1,1,01,07,45,120,40"}
        log += "".join(sentence(f"{talker}{kind},{bodies[kind]}") for kind in order.split())
        expected.append({"id": None, "time": f"{time.isoformat()}Z", "heading": heading, "lat": pytest.approx(lat, abs=1e-6),
                         "lon": pytest.approx(lon, abs=1e-6), "speed": pytest.approx(knots * KNOT, abs=0.002)})
    assert expected[0]["time"][:10] != expected[-1]["time"][:10], "the journey must pass midnight"
    assert fixes(didban, stdin=log) == expected


@pytest.mark.parametrize("tag_block, time", [("", None), ("s:made-up,c:1751356800", TIME)])
def test_made_up_ais_reports_give_back_their_values(didban, tag_block, time):
    reports = [(kind, 422000000 + kind, lat, lon, kind + 3, kind * 10)
               for kind in (1, 2, 3, 9, 18, 19, 27) for lat, lon in [(27.1, 56.25), (-33.9, -70.65)]]
    log = [made_up.ais_position(*report, tag_block) for report in reports]
    result = didban.run("decode", stdin="\n".join([*log, made_up.ais_position(1, 422000099, 109.5, 56, 1, 1, tag_block)]))
    ours = lines(result.stdout)
    assert len(ours) == len(reports)
    for fix, (_, mmsi, lat, lon, knots, course) in zip(ours, reports):
        assert (fix["id"], fix["time"], fix["heading"]) == (str(mmsi), time, course)
        assert (lat, lon) == place(fix) and fix["speed"] == pytest.approx(knots * KNOT)
    assert "latitude 109.5" in result.stderr


def as_float32(value):
    return struct.unpack("f", struct.pack("f", value))[0]


@pytest.mark.parametrize("message, device", [
    (POSITION, None),
    ([POSITION], None),
    ({"_type": "location", "tst": 1751356800, "lat": 35.7, "lon": 51.4, "vel": 72, "cog": 90}, None),
    ({"state": {"reported": {"ts": 1751356800000, "latlng": "35.7,51.4", "sp": 72, "ang": 90}}}, None),
    ({"device": {"uniqueId": "007"}, "position": {
        "fixTime": TIME, "latitude": 35.7, "longitude": 51.4, "speed": 72 / KNOT, "course": 90}}, "007"),
    ({"class": "TPV", "mode": 2, "time": TIME, "lat": 35.7, "lon": 51.4, "speed": 20, "track": 90}, None),
    ({"VP": {"tst": TIME, "lat": 35.7, "long": 51.4, "spd": 20, "hdg": 90}}, None),
    ({"from": 7, "type": "position", "timestamp": 1751356800, "payload": {
        "latitude_i": 357000000, "longitude_i": 514000000, "ground_speed": 72, "ground_track": 9e6}}, "7"),
    ({"device_id": "phone", "location": {"timestamp": TIME, "coords": {
        "latitude": 35.7, "longitude": 51.4, "speed": 20, "heading": 90}}}, "phone"),
])
def test_recognises_json_on_a_line_or_spread_out(didban, message, device):
    for indent in (None, 2):
        assert fixes(didban, stdin=json.dumps(message, indent=indent)) == [{**FIX, "id": device}]
    assert not didban.data.exists()


def test_reads_an_osmand_request(didban):
    url = "/osmand?id=a&lat=35.7&lon=51.4&timestamp=1751356800&speed=20&speed_unit=m/s&bearing=90"
    assert fixes(didban, stdin=url) == [{**FIX, "id": "a"}]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_reads_what_windows_saves(didban, encoding):
    text = json.dumps({**POSITION, "lat": "۳۵٫۷", "note": "🚒"}, indent=1, ensure_ascii=False)
    assert fixes(didban, stdin=text.replace("\n", "\r\n").encode(encoding)) == [FIX]


def test_invents_no_date(didban):
    log = "# note\n" + gga("235958") + gga("235959") + sentence("GPZDA,235959,31,12,2025,,") + gga("000000")
    times = [fix["time"] for fix in fixes(didban, stdin=log)]
    assert times == [None, "2025-12-31T23:59:59Z", "2026-01-01T00:00:00Z"]


def test_gpsds_repeats_of_an_epoch_are_one_fix(didban):
    first = {"class": "TPV", "mode": 2, "time": TIME, "lat": 35.7, "lon": 51.4}
    log = [first, {"class": "SKY"}, {**first, "speed": 20, "track": 90}]
    assert fixes(didban, stdin="\n".join(map(json.dumps, log))) == [FIX]


def test_a_topic_gives_the_id_and_the_mapping(didban):
    didban.write_settings('[[mapping]]\ntopic = "cars/+"\nid = "{2}"\nlat = "/y"\nlon = "/x"\n')
    [fix] = fixes(didban, "--topic", "cars/7", stdin='{"y":35.7,"x":51.4}')
    assert fix == {"id": "7", "time": None, "lat": 35.7, "lon": 51.4, "speed": None, "heading": None}
    assert fixes(didban, "--topic", "avl/u1/nmea", stdin=gga("080000"))[0]["id"] == "u1"
    assert "cars/+" in didban.run("decode", "--topic", "vans/7", stdin="", expect=2).stderr
    assert "'owntracks'" in didban.run("decode", "--format", "owntrack", stdin="", expect=2).stderr
    assert "_type" in didban.run("decode", "--format", "owntracks", stdin='{"lat":1}', expect=1).stderr


def test_refusals_name_their_line_and_cost_only_themselves(didban):
    log = ['{"lat":95,"lon":1}', '{"lat":35.7,', "x" * 300_000, json.dumps(POSITION), '{"lat":0,"lon":0}']
    result = didban.run("decode", stdin="\n".join(log))
    assert lines(result.stdout) == [FIX]
    assert "line 1: latitude 95 is outside" in result.stderr
    assert "line 2: not valid JSON" in result.stderr
    assert "line 3: the line is longer than" in result.stderr
    assert "reports of no fix: 1" in result.stderr


@pytest.mark.parametrize("text, reason", [("", "holds no messages"), ("hello", "line 1: not JSON"),
                                          ('{"x":1}', "no known format"), ("$GPGGA,1*00", "checksum"),
                                          ('{"lat":1,"lon":2,"tst":3}', "_type is missing")])
def test_fails_when_nothing_can_be_read(didban, text, reason):
    result = didban.run("decode", stdin=text, expect=1)
    assert result.stdout == "" and reason in result.stderr


@pytest.mark.parametrize("name, wrong", [("position", {"lat": 35.7}), ("status", {"time": 1})])
def test_the_schemas_and_the_decoder_agree(didban, name, wrong):
    schema = json.loads((ROOT / "schemas" / "messages" / f"{name}.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for example in schema["examples"]:
        validator.validate(example)
        assert "line" not in didban.run("decode", "--format", name, stdin=json.dumps(example)).stderr
    assert not validator.is_valid(wrong)
    didban.run("decode", "--format", name, stdin=json.dumps(wrong), expect=1)
