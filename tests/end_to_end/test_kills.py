"""Each fix that the broker acknowledged is stored exactly once, however often the server is killed."""
import random
import signal
import time

import pytest

from load import Trackers, wait_for_commits


@pytest.mark.parametrize("outside, timed", [(False, True), (True, True), (True, False)],
                         ids=["private", "outside", "outside-untimed"])
def test_twenty_kills_under_load(didban, broker, outside, timed):
    server = didban.serve(broker=broker if outside else None)
    trackers = Trackers(server.mqtt_port, timed)
    pauses = random.Random(1403)
    for _ in range(20):
        wait_for_commits(server, 200)
        time.sleep(pauses.uniform(0, 0.15))
        server.restart(signal.SIGKILL)
    trackers.expect_each_stored_once(server)
    assert len(trackers.acknowledged) > 4000
