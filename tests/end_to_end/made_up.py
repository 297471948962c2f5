"""Made-up input files. Each is the same on every run, and none describes a real place, vehicle or journey."""
import datetime
import json
import math
import random

GRID = 24
START = datetime.datetime(2025, 7, 1, 8)


def write_features(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "geometry": geometry, "properties": fields} for geometry, fields in features]}, ensure_ascii=False))
    return path


def points(path, count):
    """They lie in Massachusetts, so that a system in feet and a UTM zone with negative longitudes apply to them."""
    chance = random.Random(count)
    names = ["ساختگی {}", "Made-up & <odd> \"{}\"", "نیم\u200cفاصله، {}", "00{}", None]
    features = []
    for number in range(count):
        place = [chance.uniform(-71.16, -71.06), chance.uniform(42.35, 42.4)]
        name = names[number % len(names)]
        features.append(({"type": "Point", "coordinates": place},
                         {"name": name and name.format(number), "A_LONG_COLUMN_NAME": number}))
    return write_features(path, features)


def districts(path):
    """Eight areas without codes. One has a hole, and one has two parts."""
    def square(west, south, side):
        return [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]
    areas = [{"type": "Polygon", "coordinates": [square(51.3 + number / 50, 35.7, 0.02)]} for number in range(6)]
    areas.append({"type": "Polygon", "coordinates": [square(51.3, 35.6, 0.05), square(51.31, 35.61, 0.01)[::-1]]})
    areas.append({"type": "MultiPolygon", "coordinates": [[square(51.4, 35.6, 0.01)], [square(51.42, 35.6, 0.01)]]})
    return write_features(path, [(area, {"DISTRICT": number}) for number, area in enumerate(areas, 1)])


def journey(chance, count, longest_pause_s):
    """Yields the time, latitude, longitude and heading of a vehicle that turns and stops, with a noisy receiver."""
    time, lat, lon, heading = START, 35.7, 51.4, chance.uniform(0, 360)
    for _ in range(count):
        seconds = chance.randint(1, longest_pause_s)
        degrees = seconds * chance.choice([0, 5, 12, 25]) / 111_000
        heading = (heading + chance.uniform(-40, 40)) % 360
        time += datetime.timedelta(seconds=seconds)
        lat += degrees * math.cos(math.radians(heading))
        lon += degrees * math.sin(math.radians(heading)) / math.cos(math.radians(lat))
        yield time, round(lat + chance.gauss(0, 5e-5), 6), round(lon + chance.gauss(0, 5e-5), 6), int(heading)


def fleet(path):
    """1,533 fixes of eight vehicles, not in order of time."""
    chance = random.Random(8)
    rows = [f"bus-{bus},{time},{lat},{lon},{heading}\n" for bus, count in enumerate([133] + [200] * 7)
            for time, lat, lon, heading in journey(chance, count, 40)]
    chance.shuffle(rows)
    path.write_text("vehicle_id,timestamp,latitude,longitude,bearing\n" + "".join(rows))
    return path


def drive(path):
    fixes = "".join(f'<trkpt lat="{lat}" lon="{lon}"><time>{time.isoformat()}Z</time></trkpt>\n'
                    for time, lat, lon, _ in journey(random.Random(1), 100, 10))
    path.write_text('<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
                    f"<trk><trkseg>\n{fixes}</trkseg></trk></gpx>\n")
    return path


class Extract:
    """An OpenStreetMap file that is being written."""

    def __init__(self):
        self.parts = {"node": [], "way": [], "relation": []}

    def add(self, kind, tags, attributes="", members=""):
        number = len(self.parts[kind]) + 1
        text = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        self.parts[kind].append(f'<{kind} id="{number}" version="1"{attributes}>{members}{text}</{kind}>\n')
        return number

    def node(self, lat, lon, **tags):
        return self.add("node", tags, f' lat="{lat:.6f}" lon="{lon:.6f}"')

    def way(self, nodes, **tags):
        return self.add("way", tags, members="".join(f'<nd ref="{node}"/>' for node in nodes))

    def building(self, lat, lon, **tags):
        corners = [self.node(lat + north, lon + east) for north, east in [(0, 0), (0, 3e-4), (3e-4, 3e-4), (3e-4, 0)]]
        self.way([*corners, corners[0]], building="yes", **tags)

    def ban_turn(self, start, node, end):
        members = (f'<member type="way" ref="{start}" role="from"/><member type="node" ref="{node}" role="via"/>'
                   f'<member type="way" ref="{end}" role="to"/>')
        self.add("relation", {"type": "restriction", "restriction": "no_left_turn"}, members=members)

    def write(self, path):
        text = "".join(part for parts in self.parts.values() for part in parts)
        path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{text}</osm>\n')
        return path


def town(path):
    """An uneven grid of streets around 35.71, 51.4, with one-way and private streets, banned turns and a few buildings."""
    chance, extract = random.Random(1403), Extract()

    def node(row, column):
        return extract.node(35.69 + row / 500 + chance.uniform(-3e-4, 3e-4), 51.376 + column / 450 + chance.uniform(-3e-4, 3e-4))

    def street(start, end, line, name):
        """Joins two junctions, with a bend between them. Every fourth line of the grid is a two-way main road."""
        if line % 4 == 0:
            tags = {"highway": "secondary", "name": f"بلوار کشاورز ساختگی {line}"}
        else:
            rule = chance.choice([{}] * 6 + [{"oneway": "yes"}, {"oneway": "-1"}] * 2 + [{"access": "private"}])
            tags = {"highway": "residential", "name": f"{name} ساختگی {line}", **rule}
        bend = node((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        return extract.way([junctions[start], bend, junctions[end]], **tags)

    junctions = {(row, column): node(row, column) for row in range(GRID + 1) for column in range(GRID + 1)}
    east = {(row, column): street((row, column), (row, column + 1), row, "کوچه") for row, column in junctions if column < GRID}
    north = {(row, column): street((row, column), (row + 1, column), column, "خیابان") for row, column in junctions if row < GRID}
    for line in range(4, GRID, 4):
        extract.ban_turn(east[line, line - 1], junctions[line, line], north[line, line])
    extract.node(35.7005, 51.39, amenity="fire_station", name="ایستگاه ساختگی ۱")
    extract.building(35.7205, 51.41, amenity="fire_station", name="ایستگاه ساختگی ۲")
    extract.node(35.7105, 51.42, amenity="hospital", name="بیمارستان ساختگی")
    extract.building(35.6965, 51.405, amenity="hospital", name="Made-up Cardiology Centre")
    extract.building(35.7305, 51.385, amenity="school", name="مدرسهٔ ساختگی")
    return extract.write(path)


def checksum(text):
    total = 0
    for byte in text.encode():
        total ^= byte
    return f"{total:02X}"


def ais_sentences(fields, tag_block=""):
    """Packs (width in bits, value) pairs into one AIS message. A long message is split into two sentences."""
    bits = "".join(f"{value % (1 << width):0{width}b}" for width, value in fields)
    padding = -len(bits) % 6
    bits += "0" * padding
    values = [int(bits[start:start + 6], 2) for start in range(0, len(bits), 6)]
    payload = "".join(chr(value + (48 if value < 40 else 56)) for value in values)
    if len(payload) <= 40:
        bodies = [f"AIVDM,1,1,,A,{payload},{padding}"]
    else:
        bodies = [f"AIVDM,2,1,7,A,{payload[:40]},0", f"AIVDM,2,2,7,A,{payload[40:]},{padding}"]
    prefix = tag_block and f"\\{tag_block}*{checksum(tag_block)}\\"
    return "\n".join(f"{prefix}!{body}*{checksum(body)}" for body in bodies)


def ais_position(kind, mmsi, lat, lon, knots, course, tag_block=""):
    """A report of type 1, 2, 3, 9, 18, 19 or 27, in the layout of ITU-R M.1371."""
    place = [(1, 0), (28, round(lon * 600_000)), (27, round(lat * 600_000)), (12, round(course * 10))]
    if kind in (1, 2, 3):
        body = [(4, 0), (8, -128), (10, round(knots * 10)), *place, (9, 511), (6, 0), (25, 0)]
    elif kind == 9:
        body = [(12, 300), (10, round(knots)), *place, (6, 0), (34, 0)]
    elif kind == 27:
        body = [(6, 0), (18, round(lon * 600)), (17, round(lat * 600)), (6, round(knots)), (9, round(course)), (2, 0)]
    else:
        body = [(8, 0), (10, round(knots * 10)), *place, (9, 511), (6, 0), (29 if kind == 18 else 173, 0)]
    return ais_sentences([(6, kind), (2, 0), (30, mmsi), *body], tag_block)
