"""Debian's Routino, set up for the shortest route that a car may drive, and an extract's streets as GDAL reads them."""
import re
import subprocess

from osgeo import ogr

CLASSES = "motorway trunk primary secondary tertiary unclassified residential service track".split()
PROPERTIES = "paved multilane bridge tunnel footroute bicycleroute".split()
# With one speed for every class the quickest route is the shortest, and the speed makes turning round a last resort.
OUR_SHORTEST = "[road_kmh]\n" + "".join(
    f"{name} = 200\n" for name in [*CLASSES, *(name + "_link" for name in CLASSES[:5]), "living_street"])


def prepare(extract, folder):
    subprocess.run(["planetsplitter", f"--dir={folder}", "--tagging=/usr/share/routino/tagging-drive.xml", "--prune-none", extract],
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
    source = ogr.Open(str(extract))
    return [(line["highway"], line["other_tags"] or "", [(round(x, 7), round(y, 7)) for x, y in line.geometry().GetPoints()])
            for line in source.GetLayer("lines") if (line["highway"] or "").replace("_link", "") in CLASSES]


def places(all_streets):
    """Bends of ordinary streets, which belong to one street only."""
    return [point for kind, tags, points in all_streets if kind in ("residential", "tertiary", "secondary")
            and not re.search("access|vehicle|tunnel", tags) for point in points[1:-1]]
