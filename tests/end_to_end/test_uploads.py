"""Importing over HTTP: the preview, the limits, and that a file can reach nothing outside itself."""
import concurrent.futures
import contextlib
import ctypes
import io
import json
import os
import pathlib
import signal
import socket
import sqlite3
import stat
import subprocess
import threading
import zipfile

import pytest

import grid_town
from harness import ago, properties, wait_for
from test_access import PASSWORD, audit

HYDRANTS = "نام,عرض,طول,دبی,رنگ\nشیر یک,35.70,51.40,900,قرمز\nشیر دو,35.71,51.41,زیاد,زرد\nشیر سه,35.72,51.42,700,زرد\n"
CODES = {"assign_codes": "کش-001", "class": "1"}


def upload(server, layer, name, content, expect_status=200, **options):
    body = content.encode() if isinstance(content, str) else content
    query = {key: "true" if value is True else value for key, value in options.items()}
    status, text = server.request("/api/v1/imports", "POST", body, layer=layer, name=name, **query)
    assert expect_status is None or status == expect_status, text
    return json.loads(text)


@pytest.mark.both_stores
def test_what_was_previewed_is_what_is_imported(didban, server):
    preview = upload(server, "hydrants", "شیرها.csv", HYDRANTS, dry_run=True, **CODES)
    assert (preview["imported"], preview["counts"]["created"], [row["row"] for row in preview["bad"]]) == (False, 2, [3])
    assert [column["field"] for column in preview["columns"]] == ["name", "lat", "lon", "flow_lpm", None]
    assert preview["preview"]["bbox"] == [51.4, 35.7, 51.42, 35.72]
    assert not upload(server, "hydrants", "شیرها.csv", HYDRANTS, **CODES)["imported"]
    assert server.layer("hydrants") == [] and audit(didban) == []

    changed = HYDRANTS.replace("900", "950")
    upload(server, "hydrants", "شیرها.csv", changed, 409, skip_bad=True, expect=preview["digest"], **CODES)
    assert upload(server, "hydrants", "شیرها.csv", HYDRANTS, skip_bad=True, expect=preview["digest"], **CODES)["imported"]

    def places(features):
        return [(feature["properties"]["code"], feature["geometry"]) for feature in features]
    assert places(server.layer("hydrants")) == places(preview["preview"]["features"])
    assert audit(didban) == [("api", "POST /api/v1/imports hydrants شیرها.csv", "200")]
    assert list((didban.data / "scratch").iterdir()) == []


@pytest.mark.both_stores
def test_a_code_that_was_taken_after_the_preview_stops_the_import(didban, server):
    preview = upload(server, "hydrants", "h.csv", HYDRANTS, dry_run=True, **CODES)
    taken = preview["preview"]["features"][0]["properties"]["code"]
    server.call("/api/v1/hydrants", {"code": taken, "lat": 35.8, "lon": 51.5}, expect=201)
    refusal = upload(server, "hydrants", "h.csv", HYDRANTS, 409, skip_bad=True, expect=preview["digest"], **CODES)
    assert refusal["reason"] == "preview_outdated" and len(server.layer("hydrants")) == 1


@pytest.mark.both_stores
def test_a_preview_sees_the_stored_assets_and_bindings(didban, server):
    didban.import_csv("units", "code,name,device\nM-6071,a,352093081452251\nM-6072,b,\nM-6073,c,\nM-6075,e,\n")
    didban.run("asset", "retire", "M-6075")
    units = "code,name,device\nM-6071,a,352093081452251\nM-6072,b,352093081452269\nM-6073,new,\nM-6074,d,\nM-6075,e,\n"
    preview = upload(server, "units", "u.csv", units, dry_run=True)
    assert [row["change"] for row in properties(preview["preview"]["features"])] == ["unchanged", "updated", "updated", "created"]
    assert preview["bad_count"] == 1
    assert upload(server, "units", "u.csv", units, skip_bad=True, expect=preview["digest"])["counts"] == preview["counts"]


@pytest.mark.both_stores
def test_a_preview_knows_that_an_inspection_is_kept(didban, server):
    hydrants = "code,lat,lon,state\nکش-001#100001,35.7,51.4,in_service\n"
    didban.import_csv("hydrants", hydrants)
    server.call("/api/v1/inspections", {"code": "کش-001#100001", "state": "out_of_service"}, expect=201)
    preview = upload(server, "hydrants", "h.csv", hydrants, dry_run=True)
    assert preview["counts"]["unchanged"] == 1 and "inspection" in preview["warnings"][0]["text"]
    assert upload(server, "hydrants", "h.csv", hydrants, expect=preview["digest"])["imported"]


def test_each_format_is_read_inside_the_confinement(server, tmp_path):
    (tmp_path / "source.csv").write_text("name,lat,lon\nبرج,35.7,51.4\n")
    in_utm = ["-s_srs", "EPSG:4326", "-t_srs", "EPSG:32639", "-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat",
              "-select", "name"]
    files = {"a.gpkg": in_utm, "a.shp.zip": [*in_utm, "-lco", "ENCODING=CP1256"], "a.geojson": in_utm, "a.xlsx": [], "a.ods": []}
    for name, options in files.items():
        subprocess.run(["ogr2ogr", *options, tmp_path / name, tmp_path / "source.csv"], check=True)
        [found] = upload(server, "hospitals", name, (tmp_path / name).read_bytes(), dry_run=True)["preview"]["features"]
        assert found["properties"]["name"] == "برج", name
        assert found["geometry"]["coordinates"] == pytest.approx([51.4, 35.7]), name
    extract = '<osm version="0.6"><node id="1" lat="35.7" lon="51.4"><tag k="amenity" v="hospital"/></node></osm>'
    assert upload(server, "hospitals", "a.osm", extract, dry_run=True)["counts"]["created"] == 1


def test_a_file_with_several_sheets_lists_them(server):
    folders = kml("".join(f"<Folder><name>{name}</name>{placemark(name)}</Folder>" for name in ("north", "south")))
    assert upload(server, "places", "p.kml", folders, 400, dry_run=True, sheet="east")["sheets"] == ["north", "south"]
    assert upload(server, "places", "p.kml", folders, dry_run=True, sheet="south")["counts"]["stored"] == 1


def test_a_refusal_lists_the_columns_so_that_they_can_be_chosen(server):
    stations = "kod,A,B\nM-607,3950920,536200\n"
    refusal = upload(server, "places", "s.csv", stations, 400, dry_run=True)
    assert [column["heading"] for column in refusal["columns"]] == ["kod", "A", "B"] and "scratch" not in refusal["error"]
    chosen = upload(server, "stations", "s.csv", stations, dry_run=True, map=["code=kod", "x=B", "y=A"], crs="۳۲۶۳۹")
    assert chosen["preview"]["features"][0]["geometry"]["coordinates"] == pytest.approx([51.4, 35.7], abs=0.01)


@pytest.mark.both_stores
def test_roads_a_basemap_and_places_are_used_at_once(server, tmp_path):
    town = grid_town.write(tmp_path / "town.osm").read_bytes()
    preview = upload(server, "roads", "town.osm", town, dry_run=True)
    assert preview["preview"]["count"] == preview["counts"]["segments"] == 264 and not server.call("/api/v1/setup")["roads"]
    upload(server, "roads", "town.osm", town, expect=preview["digest"])
    assert upload(server, "basemap", "town.osm", town)["counts"]["tiles"] > 0 and server.call("/api/v1/basemap")["tiles"]
    assert upload(server, "places", "p.csv", "name,lat,lon\nبرج آزمایش,35.705,51.405\n")["preview"]["count"] == 1
    wait_for(lambda: "برج آزمایش" in server.request("/api/v1/places", q="برج آزمایش")[1])
    assert server.call("/api/v1/route", **{"from": grid_town.text(0, 0), "to": grid_town.text(2, 2)})["distance_m"] > 750


def test_past_incidents_are_previewed_and_imported(server):
    runs = ("incident,unit,lat,lon,called,dispatched,on_scene\n"
            "7,M-6073,35.7,51.4,2024-05-01 10:00:00,2024-05-01 10:01:00,2024-05-01 10:07:00\n")
    preview = upload(server, "incidents", "past.csv", runs, dry_run=True, timezone="UTC")
    assert (preview["counts"]["runs"], preview["preview"]["count"], server.layer("incidents")) == (1, 1, [])
    upload(server, "incidents", "past.csv", runs, 409, expect=preview["digest"])
    upload(server, "incidents", "past.csv", runs, expect=preview["digest"], timezone="UTC")
    assert len(server.layer("incidents")) == 1


def start_upload(server, length, query="layer=hydrants&name=h.csv", path="/api/v1/imports"):
    """Sends only the header, and returns the connection."""
    connection = socket.create_connection(("127.0.0.1", server.http_port), 20)
    connection.sendall(f"POST {path}?{query} HTTP/1.1\r\nHost: 127.0.0.1\r\nExpect: 100-continue\r\n"
                       f"Content-Length: {length}\r\n\r\n".encode())
    return connection


def status_of(connection):
    return int(connection.recv(65536).split()[1])


def test_an_upload_is_refused_before_its_body_is_sent(didban):
    didban.write_settings("[http]\nupload_mb = 2\n")
    server = didban.serve()
    assert server.call("/api/v1/imports")["most_bytes"] == 2 << 20
    assert status_of(start_upload(server, (2 << 20) + 1)) == 413
    assert status_of(start_upload(server, 2 << 20, path="/api/v1/hydrants")) == 413
    assert status_of(start_upload(server, 2 << 20, "layer=nothing&name=h.csv")) == 400
    assert status_of(start_upload(server, 2 << 20, "layer=hydrants&name=h.csv&dry_run=")) == 400
    waiting = [start_upload(server, 2 << 20) for _ in range(2)]
    assert [status_of(connection) for connection in waiting] == [100, 100]
    assert status_of(start_upload(server, 10)) == 503
    for connection in waiting:
        connection.close()
    wait_for(lambda: list((didban.data / "scratch").iterdir()) == [])
    didban.run("user", "add", "admin", "--role", "administrator", "--password-stdin", stdin=PASSWORD)
    assert status_of(start_upload(server, 2 << 20)) == 401


def worker_of(server):
    for children in pathlib.Path(f"/proc/{server.process.pid}/task").glob("*/children"):
        try:
            for child in children.read_text().split():
                if b"import-upload" in pathlib.Path(f"/proc/{child}/cmdline").read_bytes():
                    return int(child)
        except OSError:
            continue
    return None


def test_the_server_works_on_while_a_reader_is_stuck_and_when_it_dies(server):
    rows = "lat,lon\n" + "".join(f"35.{70000 + row},51.4\n" for row in range(29_000))
    with concurrent.futures.ThreadPoolExecutor() as pool:
        preview = pool.submit(upload, server, "hydrants", "h.csv", rows, 400, dry_run=True, **CODES)
        worker = wait_for(lambda: worker_of(server))
        os.kill(worker, signal.SIGSTOP)
        try:
            server.publish("avl/M-6073/position", {"time": ago(5), "lat": 35.7, "lon": 51.4})
            server.call("/api/v1/units", {"code": "M-6073"}, expect=201)
        finally:
            os.kill(worker, signal.SIGKILL)
        assert preview.result()["reason"] == "unreadable_file"
    assert server.is_healthy()


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name, content in members:
            writer.writestr(name, content)
    return archive.getvalue()


def kml(inside, prologue=""):
    return (f'<?xml version="1.0"?>{prologue}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{inside}</Document></kml>')


def placemark(name, more=""):
    return f"<Placemark><name>{name}</name>{more}<Point><coordinates>51.4,35.7</coordinates></Point></Placemark>"


def geopackage(folder, statements):
    """A GeoPackage of one point, which the SQL then changes."""
    path = folder / "changed.gpkg"
    path.unlink(missing_ok=True)
    (folder / "one.csv").write_text('name,WKT\nplain,"POINT(51.4 35.7)"\n')
    subprocess.run(["ogr2ogr", "-a_srs", "EPSG:4326", "-nln", "t", "-lco", "SPATIAL_INDEX=NO", path, folder / "one.csv"],
                   check=True)
    with sqlite3.connect(path) as database:
        database.executescript(statements)
    database.close()
    return path.read_bytes()


def files_that_point_outside(folder, secret, url):
    """Each file names the secret file, or the listener, in a way that some reader of its format would follow."""
    for target in secret, f"/vsicurl/{url}/a.csv":
        vrt = (f'<OGRVRTDataSource><OGRVRTLayer name="secret"><SrcDataSource>{target}</SrcDataSource>'
               "</OGRVRTLayer></OGRVRTDataSource>")
        for ending in "vrt", "csv", "shp", "gpkg", "geojson", "json", "kml", "gpx", "xlsx", "ods", "xls", "dxf", "osm":
            yield f"vrt.{ending}", vrt
        yield "vrt.zip", zipped([("a.shp", vrt)])
        yield "address.geojson", str(target)
    for target in f"file://{secret}", f"{url}/entity":
        entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{target}">]>'
        yield "entity.kml", kml(placemark("a&e;"), entity)
        yield "entity.gpx", (f'<?xml version="1.0"?>{entity}<gpx version="1.1">'
                             '<wpt lat="35.7" lon="51.4"><name>&e;</name></wpt></gpx>')
        yield "entity.osm", (f'<?xml version="1.0"?>{entity}<osm version="0.6"><node id="1" lat="35.7" lon="51.4">'
                             '<tag k="amenity" v="hospital"/><tag k="name" v="&e;"/></node></osm>')
    for target in secret, f"{url}/a.kml", f"/vsicurl/{url}/a.kml":
        link = f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
        styled = placemark("a", f'<styleUrl>{target}#s</styleUrl>'
                                f'<ExtendedData><SchemaData schemaUrl="{target}#s"/></ExtendedData>')
        yield "link.kml", kml(link + styled)
        yield "link.kmz", zipped([("doc.kml", kml(link + styled))])
        point = {"type": "Point", "coordinates": [51.4, 35.7]}
        for crs in ({"type": "link", "properties": {"href": str(target)}}, {"type": "url", "properties": {"url": str(target)}},
                    {"type": "name", "properties": {"name": str(target)}}):
            features = [{"type": "Feature", "properties": {"name": "a"}, "geometry": {**point, "crs": crs}}]
            yield "crs.geojson", json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
    for crs in secret, f"{url}/crs", f"+init={secret}:1", f"+proj=utm +zone=39 +ellps=intl +nadgrids={secret}":
        yield "crs.csv", f"name,x,y,crs\na,536200,3950920,{crs}\n"
        yield "crs.gpkg", geopackage(folder, f"UPDATE gpkg_spatial_ref_sys SET organization = 'x', definition = '{crs}'")
    link = zipfile.ZipInfo("a.shp")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    yield "link.zip", zipped([(link, str(secret))])
    yield "paths.zip", zipped([(f"../../../../../../..{secret}.shp", "x"), (f"{secret}.dbf", "x")])
    listed = "UPDATE gpkg_contents SET table_name = 'v', data_type = 'attributes'; DELETE FROM gpkg_geometry_columns;"
    for value in (f"BlobFromFile('{secret}')", f"gdal_get_pixel_value('{secret}', 1, 'pixel', 0, 0)",
                  f"ogr_datasource_load_layers('{secret}')"):
        view = f"CREATE VIEW v AS SELECT 1 AS fid, {value} AS name, 35.7 AS lat, 51.4 AS lon;"
        yield "view.gpkg", geopackage(folder, view + listed)
    for module in f"VirtualText(''{secret}'', ''UTF-8'')", f"VirtualOGR(''{secret}'')", f"VirtualGeoJSON(''{secret}'')":
        yield "virtual.gpkg", geopackage(folder, f"""{listed} PRAGMA writable_schema = ON;
            INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING {module}')""")


class OpenWatch:
    """Notices when any process opens the file, whether or not its text then shows anywhere."""

    def __init__(self, path):
        library = ctypes.CDLL(None)
        self.events = open(library.inotify_init1(os.O_NONBLOCK), "rb", buffering=0)
        in_open = 0x20
        assert library.inotify_add_watch(self.events.fileno(), bytes(path), in_open) >= 0

    def was_opened(self):
        return bool(self.events.read(4096))


def test_an_upload_makes_the_server_read_nothing_else(didban, server, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("name,lat,lon\nTHE-SECRET,35.7,51.4\n")
    watch = OpenWatch(secret)
    secret.read_text()
    assert watch.was_opened()
    connections, escapes = [], []
    with socket.create_server(("127.0.0.1", 0)) as listener:
        def accept():
            with contextlib.suppress(OSError):
                while True:
                    connection, _ = listener.accept()
                    connections.append(connection)
                    connection.close()
        threading.Thread(target=accept, daemon=True).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        for name, content in files_that_point_outside(tmp_path, secret, url):
            reply = upload(server, "places", name, content, None, dry_run=True)
            if watch.was_opened() or connections or "THE-SECRET" in str(reply) or reply.get("reason") == "unreadable_file":
                escapes.append((name, content[:300], reply.get("error")))
                connections.clear()
        assert escapes == []

        good = "name,lat,lon\na,35.7,51.4\n"
        for option in "crs", "encoding", "timezone":
            for value in secret, url, f"../../..{secret}":
                upload(server, "places", "a.csv", good, 400, **{option: value})
        upload(server, "basemap", "a.mbtiles", "x", 400)
        for name in secret, f"../../../{secret.name}", f"/vsicurl/{url}/a.csv", "{a}:\n.csv", "-.csv":
            assert upload(server, "places", name, good, dry_run=True)["counts"]["stored"] == 1
        assert not watch.was_opened() and not connections and "THE-SECRET" in secret.read_text()
        listener.shutdown(socket.SHUT_RDWR)
