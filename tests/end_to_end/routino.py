"""Debian's Routino, set up for the shortest route under Didban's rules, and an extract's streets as GDAL reads them."""
import re
import subprocess

from osgeo import gdal, ogr

CLASSES = "motorway trunk primary secondary tertiary unclassified residential service track".split()
PROPERTIES = "paved multilane bridge tunnel footroute bicycleroute".split()
# With one speed for every class the quickest route is the shortest, and the speed makes turning round a last resort.
OUR_SHORTEST = "[road_kmh]\n" + "".join(
    f"{name} = 200\n" for name in [*CLASSES, *(name + "_link" for name in CLASSES[:5]), "living_street"])


def when(key, values, then):
    return "".join(f'<if k="{key}" v="{value}">{then}</if>' for value in values.split())


def tagging():
    """docs/gis-officer/roads.md in Routino's words. Later rules override earlier ones."""
    def output(key, value):
        return f'<output k="{key}" v="{value}"/>'
    allow, forbid = output("motorcar", "yes"), output("motorcar", "no")
    access = "".join(f'<if k="{key}">{allow}</if>' + when(key, "no private agricultural forestry military", forbid)
                     for key in ("access", "vehicle", "motor_vehicle", "motorcar"))
    access += when("emergency", "yes designated", allow) + when("service", "emergency_access", allow)
    access += when("emergency", "no", forbid)
    classes = "".join(when("highway", f"{name} {name}_link", output("highway", name)) for name in CLASSES)
    classes += when("highway", "living_street road", output("highway", "residential"))
    classes += when("emergency", "yes designated", when("highway", "busway pedestrian", output("highway", "service")))
    one_way = when("highway", "motorway", output("oneway", "yes")) + when("junction", "roundabout circular",
                                                                          output("oneway", "yes"))
    passable = when("barrier", "no gate lift_gate swing_gate sliding_gate entrance toll_booth border_control cattle_grid "
                               "height_restrictor kerb", allow)
    obstructed = when("barrier", "debris log", forbid)
    disused = when("disused", "yes", forbid) + when("abandoned", "yes", forbid)
    disused += when("emergency", "yes designated", allow)
    return f"""<?xml version="1.0"?><routino-tagging>
        <node><if k="barrier">{forbid}{passable}{access}{obstructed}</if></node>
        <way><if k="highway">{classes}{allow}{access}{disused}{obstructed}{when("area", "yes", forbid)}{one_way}
            <if k="oneway"><output/></if></if></way>
        <relation><if k="type"><output/></if><if k="restriction"><output/></if><if k="except"><output/></if></relation>
        </routino-tagging>"""


def prepare(extract, folder):
    (folder / "tagging.xml").write_text(tagging())
    subprocess.run(["planetsplitter", f"--dir={folder}", f"--tagging={folder}/tagging.xml", "--prune-none", extract],
                   check=True, capture_output=True)


def command(folder, start, end):
    return ["routino-router", f"--dir={folder}", "--transport=motorcar", "--shortest", "--quiet", "--output-text-all",
            "--output-stdout", *(f"--highway-{name}=100" for name in CLASSES), "--highway-ferry=0",
            *(f"--property-{name}=50" for name in PROPERTIES),
            f"--lon1={start[0]}", f"--lat1={start[1]}", f"--lon2={end[0]}", f"--lat2={end[1]}"]


def route(folder, start, end):
    """The points passed, as longitude and latitude; empty if there is no route."""
    text = subprocess.run(command(folder, start, end), capture_output=True, text=True).stdout
    return [(float(lon), float(lat)) for lat, lon in re.findall(r"^\s*(-?[\d.]+)\s+(-?[\d.]+)\s", text, re.M)]


def streets(extract):
    """The class, the other tags and the points of each."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")  # An extract cuts rings at its edge, and GDAL says so of each.
    source = ogr.Open(str(extract))
    return [(line["highway"], line["other_tags"] or "", [(round(x, 7), round(y, 7)) for x, y in line.geometry().GetPoints()])
            for line in source.GetLayer("lines") if (line["highway"] or "").replace("_link", "") in CLASSES]


def places(all_streets):
    """Bends and junctions of ordinary streets."""
    return [point for kind, tags, points in all_streets if kind in ("residential", "tertiary", "secondary")
            and not re.search("access|vehicle|tunnel", tags) for point in points[1:-1]]
