import pytest

from harness import Broker, Didban, SHARED


@pytest.fixture
def didban(tmp_path):
    """The program with a data folder of its own. Whatever it starts is stopped afterwards."""
    program = Didban(tmp_path / "data")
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
