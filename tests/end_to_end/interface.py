"""Uses every part of the released interface, and notes what the running program offers.

The result maps each section to its items, and each item to a set of facts, such as a flag or a field with its type.
record_release.py saves the release's result, and test_released_interface.py looks for each of its facts again.
"""
import collections
import http.client
import json
import re
import subprocess
import urllib.parse

import made_up
import released
from harness import PROGRAM, ago, wait_for
from released import AMBULANCE, ENGINE, FIXTURES, HYDRANT, LAYERS, OPEN_INCIDENT, RESCUE, SPARE, json_lines, quote

SECTIONS = ["commands", "command output", "routes", "requests", "stream", "topics", "metrics", "tables"]
TYPES = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "object"}
UTM = "http://www.opengis.net/def/crs/EPSG/0/32639"
PERIOD = {"from": "2026-01-01", "to": "2100-01-01"}
PLACE = {"lat": 35.7105, "lon": 51.4005}

# The default settings file has no example of these.
OTHER_SETTINGS = """
[devices."phone-7"]
clock_ahead_min = 210
speed_unit = "m/s"

[[mapping]]
topic = "made-up/+/a"
format = "json"
id = "{2}-{/serial}"
records = "/fixes"
lat = ["/lat", "/latitude"]
lon = "/lon"
coordinate_scale = 0.1
time = "/time"
time_zone = "Asia/Tehran"
speed = "/speed"
speed_unit = "mph"
speed_scale = 2
heading = "/heading"
heading_scale = 2
altitude = "/altitude"
altitude_scale = 2
accuracy = "/accuracy"
accuracy_scale = 2
position_optional = true
only_if = { at = "/lon", present = true }
skip_if = { at = "/kind", is = ["test", "ping"] }
no_fix_if = { at = "/satellites", below = 3 }
simulated_if = { at = "/mock", is = true }
estimated_if = { at = "/mode", is = "DR" }
coarse_if = { at = "/hdop", above = 20 }

[[mapping]]
topic = "made-up/+/b"
id = "{2}"
lat_lon = "/place"
"""


def fields(value, path=""):
    """The path of every member of a JSON value, and also its type unless it is null."""
    found = {path} if path else set()
    if path and value is not None:
        found.add(f"{path}: {TYPES[type(value)]}")
    if isinstance(value, dict):
        for key, member in value.items():
            found |= fields(member, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            found |= fields(item, path + "[]")
    return found


def observe_commands(seen, words=()):
    text = subprocess.check_output([PROGRAM, *words, "--help"], text=True)
    facts, positionals, heading = seen[" ".join(["didban", *words])], 0, None
    for line in text.splitlines():
        entry = re.match(r"  (\S+)((?: \S+)*)", line)
        if not line.startswith(" "):
            heading = line
        elif entry and heading == "Subcommands:":
            observe_commands(seen, (*words, entry[1]))
        elif entry:
            names = entry[1].split(",")
            if heading == "Positionals:":
                positionals += 1
                names = [f"argument {positionals}"]
            for name in names:
                facts.add(name)
                if name.startswith("-"):
                    facts.add(f"{name} takes {'a' if entry[2] else 'no'} value")
                if "REQUIRED" in entry[2]:
                    facts.add(f"{name} is required")


def observe_command_output(seen, didban):
    folder = didban.data.parent
    (folder / "more.csv").write_text("code,lat,lon\nکش-999#100009,35.7,51.4\nbad,x,y\n")
    (folder / "fix.json").write_text(json.dumps({"time": 1_767_600_000, **PLACE, "speed": 1, "heading": 1}))
    made_up.town(folder / "town.osm")
    steps = [0, 1, 2, 3, 3, 3, 3, 3, 3, 4, 5, 6]
    (folder / "stop.csv").write_text("time,lat,lon\n" + "".join(
        f"2026-01-04T08:{minute:02}:00Z,{35.7 + step / 200},51.4\n" for minute, step in enumerate(steps)))
    codes = f"کش-001004 {ENGINE} {HYDRANT} M-607 M-6073 002 1002 900 P52128 10-8 422123456"
    commands = [f"code {code}" for code in codes.split()] + [
        "tables", "tables show radio-codes", "tables show dispatch-protocol", "decode FOLDER/fix.json",
        "import roads FOLDER/town.osm", "import basemap FOLDER/town.osm", f"import positions FOLDER/stop.csv --code {RESCUE}",
        "import hydrants FOLDER/more.csv --skip-bad --dry-run", "export hydrants -o FOLDER/out.gpkg",
        f"label {HYDRANT} -o FOLDER/out.svg", "asset add hospitals h2 --at 35.7,51.4", "asset edit h2 --name x",
        "asset retire h2", "asset restore h2", f"asset show {HYDRANT}", f"asset history {HYDRANT}", "search ساختگی",
        f"device bind new-tracker {RESCUE}", "device unbind new-tracker", "device bindings", "device list", "device rejects",
        "device add new-tracker", "device credentials", "device revoke new-tracker", "device rules FOLDER/rules",
        f"place {RESCUE} --at 35.7,51.4", "dispatch", "dispatch residential-mid --at 35.71,51.4 --fact floors=5",
        "coverage areas", "coverage streets", "report --by unit,station,day", "report trips", "report stops",
        "report responses --by station,scenario,month", "user list", "user token wall", "user tokens", "audit",
        "backup FOLDER/backup.sqlite", "check", "certificate didban.example"]
    for command in commands:
        output = didban.run(*(word.replace("FOLDER", str(folder)) for word in command.split()), "--json").stdout
        # A few commands print a sentence even with --json. Its wording is not part of the interface.
        lines = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        seen[command] |= {"succeeds", *(fact for line in lines for fact in fields(line))}


def operations(document):
    """Yields the method, the path, the role and the parameters of each route in an OpenAPI document."""
    for path, item in document["paths"].items():
        for method, operation in item.items():
            if method != "parameters":
                parameters = [document["components"]["parameters"][one["$ref"].split("/")[-1]] if "$ref" in one else one
                              for one in item.get("parameters", []) + operation.get("parameters", [])]
                yield method.upper(), path, operation["x-role"], parameters


def observe_routes(seen, server):
    for method, path, role, parameters in operations(server.call("/api")):
        facts = seen[f"{method} {path}"]
        facts.add(f"role {role}")
        for parameter in parameters:
            name = f"{parameter['in']} {parameter['name']}"
            facts |= {name, *(f"{name} = {choice}" for choice in parameter["schema"].get("enum", []))}
            if parameter.get("required"):
                facts.add(f"{name} is required")


class Requests:
    """Sends real requests. The server refuses a parameter or a member that it does not know, so the status shows a loss."""

    def __init__(self, seen, server):
        self.seen, self.server = seen, server

    def send(self, route, *values, body=None, headers=None, query=None, with_fields=True):
        """`values` fill the braces in the route's path. Returns the JSON of the reply, if it has any."""
        method, template = route.split()
        path = re.sub(r"{\w+}", "{}", template).format(*(quote(str(value)) for value in values))
        headers = {**self.server.headers, "Content-Type": "application/json", **(headers or {})}
        connection = http.client.HTTPConnection("127.0.0.1", self.server.http_port, timeout=60)
        connection.request(method, path + ("?" + urllib.parse.urlencode(query) if query else ""),
                           json.dumps(body) if isinstance(body, dict) else body, headers)
        reply = connection.getresponse()
        content_type = reply.getheader("Content-Type", "").split(";")[0]
        content = None
        if content_type.endswith("json"):
            content = json.loads(reply.read() or "null")
        connection.close()

        facts = self.seen[route]
        subject = values[0] if values and values[0] in LAYERS else ""
        used = sorted([*(query or {}), *(body if isinstance(body, dict) else [])])
        facts.add(f"{subject} with [{' '.join(used)}] gives {reply.status} {content_type}".strip())
        facts |= {f"header {name}" for name in ("Location", "ETag", "Content-Crs", "Set-Cookie") if reply.getheader(name)}
        if with_fields:
            facts |= {subject + fact for fact in fields(content)}
        return content


def request_layers(send):
    for route in "/", "/conformance", "/collections", "/healthz", "/metrics", "/map", "/plugins/didban.zip", "/api/v1/basemap":
        send("GET " + route)
    send("GET /api", with_fields=False)
    send("GET /tiles/{z}/{x}/{y}", 14, 10531, "6450.pbf")
    filters = {"bbox": "51,35,52,36", "code": ENGINE, "quality": "all", "limit": 2}
    for layer in LAYERS:
        send("GET /layers/{collectionId}.geojson", layer, query={"quality": "all"})
        send("GET /layers/{collectionId}.schema.json", layer, with_fields=False)
        send("GET /collections/{collectionId}", layer)
        send("GET /collections/{collectionId}/schema", layer)
        page = send("GET /collections/{collectionId}/items", layer)
        send("GET /collections/{collectionId}/items/{featureId}", layer, page["features"][0]["id"],
             query={"crs": UTM, "f": "json"}, with_fields=layer == "stations")
    for route in "GET /layers/{collectionId}.geojson", "GET /collections/{collectionId}/items":
        send(route, "positions", query={**filters, **PERIOD})
        send(route, "incidents", query={"datetime": "2026-01-01T00:00:00Z/..", "state": "open"})
    query = {"bbox": "400000,3900000,600000,4000000", "bbox-crs": UTM, "crs": UTM, "f": "json", "limit": 1}
    page = send("GET /collections/{collectionId}/items", "hydrants", query=query)
    next_page = next(link["href"] for link in page["links"] if link["rel"] == "next")
    send("GET /collections/{collectionId}/items", "hydrants",
         query=dict(urllib.parse.parse_qsl(urllib.parse.urlsplit(next_page).query)))


def request_registry(send):
    area = {"type": "Polygon", "coordinates": [[[51, 35], [51.1, 35], [51.1, 35.1], [51, 35]]]}
    address = {**PLACE, "address": "x"}
    for layer, code, members in [
            ("stations", "H-993", {**address, "phone": "1"}),
            ("hydrants", "کش-999#100010", {**address, "state": "in_service", "flow_lpm": 900, "pressure_bar": 4,
                                           "inspected": "1403/12/30"}),
            ("hospitals", "h3", {**address, "phone": "1", "kind": "hospital", "helipad": True}),
            ("units", "کش-999*218009", {"station": "کش-999001", "roles": "fire", "reach_m": 30, "water_l": 4000,
                                        "crew_size": 3, "crew": "P52128"}),
            ("zones", "z3", {"geometry": area, "speed_limit_kmh": 50})]:
        send("POST /api/v1/{layer}", layer, body={"code": code, "name": "x", "extra": {"built": 1398}, **members})
        send("PATCH /api/v1/{layer}/{code}", layer, code, body={"name": "y"}, with_fields=layer == "stations")
        send("GET /api/v1/{layer}/{code}", layer, code)
        send("DELETE /api/v1/{layer}/{code}", layer, code, with_fields=layer == "stations")
        send("POST /api/v1/{layer}/{code}/restore", layer, code, body={}, with_fields=layer == "stations")
        send("GET /api/v1/{layer}/{code}/history", layer, code, with_fields=layer == "stations")
    send("GET /api/v1/{layer}/{code}", "stations", "H-999")
    send("GET /api/v1/search", query={"q": "ساختگی", "layer": "stations", "limit": 5})
    send("GET /api/v1/lookup", query={"code": HYDRANT})
    send("GET /api/v1/codes/{code}", AMBULANCE)
    send("POST /api/v1/bindings", body={"device": "another", "unit": RESCUE, **PERIOD})
    send("GET /api/v1/bindings", query={"device": "another", "unit": RESCUE, **PERIOD})
    send("DELETE /api/v1/bindings/{device}", "another", query=PERIOD)


def request_dispatch(send):
    send("GET /api/v1/scenarios")
    call = {"scenario": "residential-mid", **PLACE, "facts": "trapped", "extra": "1 ambulance", "stages": "35.72,51.4"}
    send("GET /api/v1/recommendation", query=call)
    send("GET /api/v1/recommendation", query={"scenario": "medical-ambulance", **PLACE})
    send("GET /api/v1/recommendation", query={"incident": OPEN_INCIDENT})
    call.update(priority=2, address="x", note="y")
    choice = {"recommended": [SPARE], "reason": "z"}
    opening = {**call, **choice, "time": ago(60), "units": [AMBULANCE], "request_id": "a"}
    number = send("POST /api/v1/incidents", body=opening)["id"]
    for _ in range(2):
        send("POST /api/v1/incidents", body={"scenario": "vehicle", **PLACE}, headers={"Idempotency-Key": "b"})
    send("POST /api/v1/incidents", body={"scenario": "vehicle", **PLACE, "units": [AMBULANCE]})
    send("PATCH /api/v1/incidents/{incidentId}", number, body={**call, "lat": 35.72})
    send("POST /api/v1/incidents/{incidentId}/escalate", number,
         body={"scenario": "vehicle-trapped", "facts": "hazardous", "extra": "1 fire", "priority": 1})
    send("POST /api/v1/incidents/{incidentId}/units", number,
         body={"units": [{"code": RESCUE, "role": "rescue", "stage": 1}], **choice})
    send("DELETE /api/v1/incidents/{incidentId}/units/{code}", number, RESCUE)
    send("POST /api/v1/incidents/{incidentId}/close", number, body={"reason": "done"})
    send("GET /api/v1/incidents/{incidentId}", released.CLOSED_INCIDENT)
    send("GET /api/v1/incidents", query={"state": "closed", "code": AMBULANCE, "bbox": "51,35,52,36", **PERIOD})
    send("GET /api/v1/reports/responses", query={"by": "station,scenario,month"})
    send("GET /api/v1/reports/responses",
         query={"by": "station,scenario,month", "target_s": 300, "calendar": "gregorian", "code": AMBULANCE, **PERIOD})
    send("POST /api/v1/units/{code}/position", SPARE, body=PLACE)
    send("POST /api/v1/events/{eventId}/acknowledge", 1, body={})
    send("GET /api/v1/units/{code}/radio", AMBULANCE, query={"limit": 9, **PERIOD})


def request_access(send, logins):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    fix = {"id": AMBULANCE, "password": logins["trackers"][AMBULANCE], **PLACE, "timestamp": ago(30), "speed": 1, "bearing": 2}
    for path in "/", "/osmand":
        send(f"GET {path}", query=fix)
        send(f"POST {path}", query=fix, headers=form)
        send(f"POST {path}", query={"password": fix["password"]}, body=urllib.parse.urlencode(fix), headers=form)
    send("GET /api/v1/stream", query={"since": "1"})
    send("GET /api/v1/audit", query={"limit": 50, **PERIOD})
    send("GET /signin")
    send("POST /signin", body=urllib.parse.urlencode({"name": "wall", "password": released.PASSWORD}), headers=form)
    send("GET /api/v1/session")
    send("DELETE /api/v1/session")


def tracker_messages():
    """For each topic that the server reads, the name that its fix gets, and the payload."""
    time, rmc = ago(0), "GPRMC,080000,A,3542.0000,N,05124.0000,E,1.0,90.0,050126,,"
    return {
        "avl/own/position": ("own", {"time": time, **PLACE}),
        "avl/receiver/nmea": ("receiver", f"${rmc}*{made_up.checksum(rmc)}"),
        "avl/daemon/gpsd": ("daemon", {"class": "TPV", "mode": 2, "time": time, **PLACE}),
        "ais/pier": ("422000009", made_up.ais_position(1, 422000009, 27.1, 56.2, 1, 2)),
        "owntracks/user/phone": ("phone", {"_type": "location", "tst": 1_767_600_000, **PLACE}),
        "owntracks/user/tablet/event": ("tablet", {"_type": "transition", "tst": 1_767_600_000, **PLACE}),
        "teltonika/350000000000009/data": ("350000000000009", {"state": {"reported": {"ts": 1_767_600_000_000,
                                                                                      "latlng": "35.7,51.4"}}}),
        "positions": ("forwarded", {"device": {"uniqueId": "forwarded"},
                                    "position": {"fixTime": time, "latitude": 35.7, "longitude": 51.4}})}


def observe_topics(seen, server, gateway):
    messages = tracker_messages()
    for topic, (_, payload) in messages.items():
        gateway.publish(topic, payload)
    # Messages are taken in order, so the others have been read when this one has.
    gateway.publish("avl/last/position", {"time": ago(0), **PLACE})
    wait_for(lambda: server.layer("units", code="last"))
    placed = {feature["properties"]["code"] for layer in ("units", "maritime") for feature in server.layer(layer)
              if feature["geometry"]}
    for topic, (name, _) in messages.items():
        if name in placed:
            seen[topic].add("gives a fix")

    gateway.publish(f"avl/{SPARE}/status", {"radio": "10-30", "time": ago(0), "crew": ["P52128"]})
    wait_for(lambda: gateway.received("didban/events/radio_alert") and gateway.received("avl/last/receipt"))
    seen["avl/ID/status"].add("gives an event")
    for topic in (f"avl/{AMBULANCE}/mission", "avl/last/receipt", "didban/events/radio_alert", "didban/events/placed",
                  "didban/events/dispatched", "didban/events/incident_opened", "didban/events/incident_closed"):
        seen[topic] |= {fact for message in gateway.received(topic) for fact in fields(message)}


def observe_stream(seen, didban, server, gateway):
    connection = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=30)
    connection.request("GET", "/api/v1/stream", headers=server.headers)
    reply = connection.getresponse()

    def read_until(event, member):
        """Only the awaited member is noted, because the others depend on how the updates fall into batches."""
        for _ in range(10):
            lines = dict(line.decode().rstrip("\n").split(": ", 1) for line in iter(reply.readline, b"\n"))
            data = json.loads(lines["data"])
            if lines["event"] == event and data.get(member):
                seen[event] |= {*(f"line {name}" for name in lines), *(f".{key}" for key in data)}
                seen[event] |= fields(data if event == "snapshot" else {member: data[member]})
                return
    read_until("snapshot", "units")
    gateway.publish("avl/own/position", {"time": ago(-2), **PLACE, "speed": 1, "heading": 2, "altitude": 3, "accuracy": 4})
    read_until("update", "moves")
    gateway.publish(f"avl/{SPARE}/status", "10-7")
    read_until("update", "units")
    server.call(f"/api/v1/units/{SPARE}/position", PLACE)
    read_until("update", "events")
    didban.run("device", "bind", "own", RESCUE)
    read_until("update", "removed")
    didban.run("asset", "edit", HYDRANT, "--name", "x")
    read_until("update", "layers")
    read_until("ping", "time")
    connection.close()


def observe_metrics(seen, server):
    text = server.request("/metrics")[1]
    for name, kind in re.findall(r"^# TYPE (\S+) (\S+)$", text, flags=re.M):
        if re.search(rf"^{name} \S+$", text, flags=re.M):
            seen[name].add(kind)


def observe_tables(seen, didban):
    """A saved QGIS project may read these tables straight from the file."""
    for table in "stations", "hydrants", "hospitals", "zones", "units", "tracks":
        columns = set(didban.sql(f"SELECT name FROM pragma_table_info('{table}')").split())
        # The packed fixes are private to Didban.
        seen[table] |= columns - {"packed"}


def observe(didban):
    """Works on the released SpatiaLite store, because that has data for every answer."""
    seen = {section: collections.defaultdict(set) for section in SECTIONS}
    logins = released.unpack(didban)
    observe_commands(seen["commands"])
    observe_command_output(seen["command output"], didban)
    topics = ["avl/#", "ais/#", "owntracks/#", "teltonika/#", "positions"]
    [login] = json_lines(didban, "device", "add", "gateway", "--read", "avl/#", "--read", "didban/events/#",
                         *(word for topic in topics for word in ("--publish", topic)))
    didban.write_settings(released.SETTINGS + "[mqtt]\nreceipts = true\n")
    server = released.serve(didban, logins)
    observe_routes(seen["routes"], server)
    observe_metrics(seen["metrics"], server)
    send = Requests(seen["requests"], server).send
    with released.Client(server, login["username"], login["password"]) as gateway:
        request_layers(send)
        request_registry(send)
        request_dispatch(send)
        observe_topics(seen["topics"], server, gateway)
        observe_stream(seen["stream"], didban, server, gateway)
        request_access(send, logins)
    observe_tables(seen["tables"], didban)
    return seen


def write_fixture(seen):
    """A line for each item. A field's bare path is left out where the path with its type says more."""
    lines = []
    for section, items in seen.items():
        for item, facts in sorted(items.items()):
            typed = {fact.rpartition(": ")[0] for fact in facts}
            lines.append(json.dumps([section, item, sorted(facts - typed)], ensure_ascii=False) + "\n")
    (FIXTURES / "interface.jsonl").write_text("".join(lines))


def read_fixture():
    recorded = collections.defaultdict(dict)
    for line in (FIXTURES / "interface.jsonl").read_text().splitlines():
        section, item, facts = json.loads(line)
        recorded[section][item] = set(facts)
    return recorded


def write_settings_fixture(default_file):
    """Turns on every line of the settings file that the release writes."""
    lines = re.findall(r"^(?:# (?=\w+ = )|(?=\[))(.*\n)", default_file, flags=re.M)
    formats = "position status nmea ais owntracks teltonika traccar gpsd".split()
    mappings = [f'\n[[mapping]]\ntopic = "made-up/+/{name}"\nformat = "{name}"\nid = "{{2}}"\n' for name in formats]
    mappings += [f'\n[[mapping]]\nuse = "{name}"\n' for name in ("ttn", "chirpstack", "meshtastic", "hsl")]
    (FIXTURES / "every-setting.toml").write_text("".join([*lines, OTHER_SETTINGS, *mappings]))
