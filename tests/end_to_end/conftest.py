import os

import pytest

import made_up
from browser import Page
from harness import Broker, Didban, PROGRAM, Server, SHARED
from postgres import Postgres


def pytest_configure(config):
    config.addinivalue_line("markers", "both_stores: run on SpatiaLite and on PostGIS")
    config.addinivalue_line("filterwarnings", "ignore::DeprecationWarning:paho.mqtt.client")


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_stores"):
        metafunc.parametrize("didban", ["spatialite", "postgis"], indirect=True)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def didban(tmp_path, request):
    """The program with a data folder of its own. Whatever it starts is stopped afterwards."""
    is_shared = getattr(request, "param", None) == "postgis"
    program = Didban(tmp_path / "data", request.getfixturevalue("postgres").new_database() if is_shared else None)
    yield program
    program.stop_all()


@pytest.fixture
def nodes(tmp_path):
    """Makes data folders for one store."""
    made = []

    def add(url):
        made.append(Didban(tmp_path / f"node-{len(made)}", url))
        return made[-1]
    yield add
    for node in made:
        node.stop_all()


@pytest.fixture
def server(didban):
    """A running server with its private broker."""
    return didban.serve()


@pytest.fixture
def broker(tmp_path):
    """A Mosquitto that is not Didban's own."""
    outside = Broker(tmp_path / "outside")
    outside.start()
    yield outside
    outside.stop()


@pytest.fixture
def samples():
    if not (SHARED / "samples").is_dir():
        pytest.skip("the public samples are not beside the checkout")
    return SHARED / "samples"


# The tests that take `inputs` always run on made-up files. They also run on public data if it is beside the checkout.
@pytest.fixture(scope="session", params=["made-up", "public"] if (SHARED / "samples").is_dir() else ["made-up"])
def inputs(request, tmp_path_factory):
    """A file of each kind. The made-up ones have as many rows as the public ones, so the same assertions apply."""
    if request.param == "public":
        names = {"hydrants": "assets/cambridge-hydrants.geojson", "stations": "assets/cambridge-fire-stations.geojson",
                 "districts": "assets/cambridge-engine-districts.geojson", "fleet": "tracks/liverpool-bus-route14.csv",
                 "drive": "tracks/around-visnjan-with-car.gpx", "streets": "geo/tehran-district6.osm.pbf",
                 "buildings": "geo/monaco.osm.pbf"}
        return {kind: SHARED / "samples" / name for kind, name in names.items()}
    folder = tmp_path_factory.mktemp("made-up")
    town = made_up.town(folder / "town.osm")
    return {"hydrants": made_up.points(folder / "hydrants.geojson", 1960),
            "stations": made_up.points(folder / "stations.geojson", 8),
            "districts": made_up.districts(folder / "districts.geojson"), "fleet": made_up.fleet(folder / "fleet.csv"),
            "drive": made_up.drive(folder / "drive.gpx"), "streets": town, "buildings": town}


@pytest.fixture
def demo(didban, tmp_path):
    """Not yet started, and with no --data: DIDBAN_DATA names a folder that it must leave alone."""
    server = Server(didban.data, cwd=tmp_path, start_new_session=True,
                    env={**os.environ, "DIDBAN_DATA": str(didban.data)})
    server.command = [PROGRAM, "demo", *server.command[4:]]
    didban.servers.append(server)
    return server


@pytest.fixture(scope="module")
def chromium():
    started = Page()
    yield started
    started.driver.quit()


@pytest.fixture
def page(chromium):
    yield chromium
    chromium.leave()
