import os

import pytest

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
