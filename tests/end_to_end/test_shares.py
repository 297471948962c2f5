"""No choice of regions, brokers, sessions, limits or mappings loses a report that the broker has acknowledged."""
import datetime
import json
import signal
import time

import pytest

from harness import Broker, ago, properties, publish, wait_for
from load import Trackers, wait_for_commits

HERE = {"lat": 35.7, "lon": 51.4}
ENGINE = "کش-001*218001"
DISTRESS = "!AIVDM,1,1,,A,1>M4eTN0003cBV0?PK`00?wp0000,0*17"
GATEWAY = '[[mapping]]\ntopic = "gateway"\nrecords = "/units"\nid = "{/id}"\nlat = "/lat"\nlon = "/lon"\ntime = "/time"\n'


def open_alerts(server):
    return sorted((event["kind"], event["subject"] or "") for event in properties(server.layer("events"))
                  if event["alert"] and not event["acknowledged"])


def untaken(server):
    return [subject for kind, subject in open_alerts(server) if kind == "region_untaken"]


def fixes(server, **query):
    return properties(server.layer("positions", quality="all", **query))


def stored_by(server):
    return sorted(share["stores"] for share in server.call("/api/v1/shares")["shares"] if share["running"])


def seconds_of(text):
    return datetime.datetime.fromisoformat(text.replace("Z", "+00:00")).timestamp()


def test_what_no_node_takes_is_stored_once_and_told(nodes, postgres, broker):
    url = postgres.new_database()
    folders = [nodes(url) for _ in range(3)]
    for folder in folders:
        folder.write_settings(GATEWAY)
    fire = folders[0].serve("--regions", "کش", broker=broker)
    # It overlaps with the first node, and knows the broker by another name.
    south = folders[1].serve("--regions", "کش،S", broker=broker, wait=False, host="localhost")
    wait_for(lambda: stored_by(fire) == ["*,-S", "S"])

    start = time.time()
    publish(broker.port, "avl/m6073/position", HERE, HERE, {**HERE, "time": ago(30)})
    publish(broker.port, "avl/m6073/status", "10-8", "10-8")
    publish(broker.port, "owntracks/crew/phone", {"_type": "location", "tst": int(start), **HERE})
    publish(broker.port, "avl/phone/position", {**HERE, "alarm": "sos"})
    publish(broker.port, "ais/pier", DISTRESS)
    publish(broker.port, "avl/m6073/position", "{broken")
    publish(broker.port, "gateway", {"units": [{"id": name, **HERE} for name in (ENGINE, "S-1013", "M-6083")]})
    for server in fire, south:
        wait_for(lambda: server.metric("didban_messages_total") == 10)
    assert sorted(fix["code"] for fix in fixes(south)) == ["M-6073"] * 3 + ["M-6083", "S-1013", "phone", "phone", ENGINE]
    assert all(start <= seconds_of(fix["time"]) <= time.time() for fix in fixes(south, code="M-6083"))
    assert folders[0].sql("SELECT (SELECT count(*) FROM statuses), (SELECT count(*) FROM rejects)") == "2|1"
    assert open_alerts(south) == [("alarm", "sos"), ("distress", ""), ("region_untaken", ""), ("region_untaken", "M")]
    alert = next(event for event in properties(fire.layer("events")) if event["subject"] == "M")
    assert "region M" in alert["message_en"] and "--regions" in alert["message_en"] and "منطقهٔ M" in alert["message_fa"]
    listed = [json.loads(line) for line in folders[2].run("share", "--json").stdout.splitlines()]
    assert sorted((row["regions"], row["untaken"]) for row in listed) == [("S,کش", ""), ("کش", "(none),M")]
    assert "is running" in folders[2].run("share", "forget", listed[0]["share"], expect=1).stderr

    # Somebody must also send the missions of such a region.
    south.call("/api/v1/incidents", {"scenario": "medical-ambulance", **HERE, "units": ["M-6073"]}, expect=201)
    assert '"incident":1' in broker.retained("avl/m6073/mission")

    folders[2].serve("--except-regions", "کش,S", broker=broker)
    wait_for(lambda: untaken(fire) == [])
    wait_for(lambda: stored_by(fire) == ["*,-S,-کش", "S", "کش"])


def test_shares_that_come_go_and_change_under_load_store_each_fix_once(nodes, postgres, broker):
    url = postgres.new_database()
    fire = nodes(url).serve("--regions", "کش", broker=broker)
    names = [f"{start}{number:02}3" for start in ("M-6", "S-1", "کش-001*218", "phone-") for number in range(1, 11)]
    trackers = Trackers(broker.port, timed=False, names=names, window=1)
    try:
        wait_for(lambda: untaken(fire) == ["", "M", "S"])
        doomed = nodes(url).serve("--regions", "M", broker=broker)
        changing = nodes(url)
        named = changing.serve("--regions", "S", "--share", "south", broker=broker)
        wait_for(lambda: untaken(fire) == [""])
        wait_for_commits(named, 10)
        # A device joins a unit of another share while its messages are on their way.
        changing.import_csv("units", "code\nM-6993\n")
        changing.run("device", "bind", "phone-013", "M-6993")
        doomed.stop(signal.SIGKILL)
        # The same name comes back with other regions, while its session still holds reports of the old ones.
        named.stop()
        trackers.wait_for_more(100)
        changing.serve("--except-regions", "کش,M,S", "--share", "south", broker=broker)
        wait_for(lambda: untaken(fire) == ["M", "S"])
        wait_for(lambda: len(fire.call("/api/v1/shares")["shares"]) == 2)
        wait_for(lambda: [kind for kind, _ in open_alerts(fire)].count("node_stopped") == 1)
        doomed.start()
        wait_for(lambda: untaken(fire) == ["S"])
        wait_for_commits(doomed, 10)
        trackers.expect_each_stored_once(fire)
    finally:
        trackers.stopping = True
    assert {fix["reason"] for fix in fixes(fire)} == {None}
    wait_for(lambda: [kind for kind, _ in open_alerts(fire)] == ["region_untaken"])


def test_a_node_with_a_new_client_id_stores_only_its_own_backlog(nodes, postgres, broker):
    url = postgres.new_database()
    fire, renamed = nodes(url).serve("--except-regions", "M", broker=broker), nodes(url)
    ems = renamed.serve("--regions", "M", broker=broker)
    wait_for(lambda: stored_by(fire) == ["*,-M", "M"])
    ems.publish("avl/M-6083/position", HERE)
    ems.stop()
    fire.publish(f"avl/{ENGINE}/position", HERE)
    # This node would otherwise take the stopped session before the renamed one is back.
    fire.stop()
    publish(broker.port, "avl/M-6073/position", HERE)
    renamed.write_settings('[mqtt]\nclient_id = "renamed"\n')
    ems = renamed.serve("--regions", "M", broker=broker)
    wait_for(lambda: ems.log().count("is stored and ended") == 2)
    assert sorted(fix["code"] for fix in fixes(ems)) == ["M-6073", "M-6083", ENGINE]
    assert len(ems.call("/api/v1/shares")["shares"]) == 1


def test_a_share_name_that_moves_to_another_broker_leaves_no_broker_unread(nodes, postgres, broker, tmp_path):
    other = Broker(tmp_path / "other")
    other.start()
    try:
        url = postgres.new_database()
        moving = nodes(url)
        before = moving.serve("--share", "all", broker=broker)
        wait_for(lambda: before.call("/api/v1/shares")["shares"][0]["regions"])
        before.stop()
        publish(broker.port, "avl/waited/position", HERE)
        holder = moving.serve("--share", "all", broker=other)
        standby = nodes(url).serve("--share", "all", broker=broker)
        assert standby.call("/healthz") == {"status": "standby"}
        wait_for(lambda: "is stored and ended" in standby.log())
        publish(broker.port, "avl/later/position", HERE)
        holder.publish("avl/other/position", HERE)
        wait_for(lambda: sorted(fix["code"] for fix in fixes(holder)) == ["later", "other", "waited"])
    finally:
        other.stop()


def test_a_node_leaves_nothing_to_a_share_that_it_has_not_heard(nodes, postgres, tmp_path):
    """A node with a private broker is alone on it, and so is one whose broker bars the announcements."""
    (tmp_path / "acl").write_text("topic readwrite avl/#\n")
    strict = Broker(tmp_path / "strict", f"acl_file {tmp_path / 'acl'}\n")
    strict.start()
    try:
        url = postgres.new_database()
        servers = [nodes(url).serve("--regions", "M"), nodes(url).serve("--regions", "کش", broker=strict)]
        servers[0].publish(f"avl/{ENGINE}/position", HERE)
        servers[1].publish("avl/M-6073/position", HERE)
        assert sorted(fix["code"] for fix in fixes(servers[0])) == ["M-6073", ENGINE]
    finally:
        strict.stop()


def test_another_client_id_and_a_migration_keep_what_waits_in_the_broker(didban, postgres, broker):
    didban.serve(broker=broker).stop()
    publish(broker.port, "avl/first/position", HERE)
    didban.write_settings('[mqtt]\nclient_id = "renamed"\n')
    didban.serve(broker=broker).stop()

    url = postgres.new_database()
    didban.run("migrate", "--store", url)
    publish(broker.port, "avl/second/position", HERE)
    server = didban.serve("--store", url, broker=broker)
    server.publish("avl/third/position", HERE)
    assert sorted(fix["code"] for fix in fixes(server)) == ["first", "second", "third"]
    assert "Give it --store" in didban.run("check").stderr and didban.run("check", "--store", url).stderr == ""
    assert open_alerts(server) == []


def test_a_queue_that_is_lost_or_left_behind_raises_an_alert(didban, broker):
    server = didban.serve(broker=broker)
    broker.stop()
    (broker.settings.parent / "mosquitto.db").unlink()
    broker.start()
    wait_for(lambda: open_alerts(server) == [("session_lost", "")])
    server.stop()
    private = didban.serve()
    wait_for(lambda: open_alerts(private) == [("broker_changed", ""), ("session_lost", "")])


@pytest.mark.both_stores
def test_what_a_setting_refuses_is_held_until_the_setting_is_mended(didban):
    didban.write_settings("[limits]\nunregistered = 0\n" + GATEWAY.replace('"/lat"', '"/latitude"'))
    didban.import_csv("units", "code\nM-6073\nM-6083\n")
    server = didban.serve()
    start = time.time()
    server.publish("avl/imei-1/position", {**HERE, "time": ago(60), "speed": 12.5, "battery": 40}, HERE, HERE)
    server.publish("avl/imei-1/status", {"radio": "10-8", "time": ago(50)})
    server.call("/osmand", id="imei-1", timestamp=ago(40), alarm="sos", **HERE)
    server.publish("avl/junk/position", HERE)
    server.publish("gateway", {"units": [{"id": name, **HERE} for name in ("M-6083", "stranger")]})
    end = time.time()
    wait_for(lambda: open_alerts(server) == [("messages_held", "")])
    assert fixes(server) == []

    def held():
        rows = map(json.loads, didban.run("device", "held", "--json").stdout.splitlines())
        return sorted((row["device"] or row["topic"], row["held"]) for row in rows)
    assert held() == [("gateway", 1), ("imei-1", 1), ("imei-1", 1), ("imei-1", 3), ("junk", 1)]

    server.stop()
    didban.write_settings("[limits]\nunregistered = 0\n" + GATEWAY)
    didban.run("device", "bind", "imei-1", "M-6073")
    server.start()
    wait_for(lambda: len(fixes(server)) == 5)
    stored = fixes(server, code="M-6073")
    assert [fix["speed"] for fix in stored] == [12.5, None, None, None] and {fix["reason"] for fix in stored} == {None}
    assert all(start <= seconds_of(fix["time"]) <= end for fix in stored[2:] + fixes(server, code="M-6083"))
    assert didban.sql("SELECT said FROM statuses") == "10-8" and ("alarm", "sos") in open_alerts(server)
    assert held() == [("junk", 1), ("stranger", 1)]
    didban.run("device", "discard")
    assert held() == []
