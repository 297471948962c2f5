"""Tables, mappings and certificates that change while servers run."""
import http.client
import shutil
import socket
import ssl
import time

from harness import Didban, free_port, properties, publish, wait_for
from load import Trackers
from test_tracker_access import Tracker, add
from test_uploads import upload

TOWNS = "province,code,name_fa,name_en\nکش,777,ساختگی,{}\n"
SCENARIO = ("scenario,source,group_fa,group_en,situation_fa,situation_en,priority,resources,notify\n"
            "made-up,ours,آزمایش,test,ساختگی,made up,2,{},\n")


def mapping(topic, name):
    return f'[[mapping]]\ntopic = "{topic}"\nid = "{name}"\nlat = "/y"\nlon = "/x"\n'


def load(didban, table, text):
    (didban.data.parent / "table.csv").write_text(text)
    didban.run("tables", "load", table, didban.data.parent / "table.csv")


def alerts(events, kind):
    return [event["message_en"] for event in properties(events) if event["kind"] == kind and event["alert"]]


def names_town(server, name):
    return name in server.request("/api/v1/codes/%DA%A9%D8%B4-777001")[1]


def has_scenario(server):
    return "made-up" in [row["scenario"] for row in server.call("/api/v1/scenarios")["scenarios"]]


def wait_for_mapping(server, topic, name):
    def is_read():
        publish(server.mqtt_port, topic, {"y": 35.7, "x": 51.4})
        time.sleep(0.2)
        return server.layer("units", code=name)
    wait_for(is_read)


def test_tables_and_mappings_change_under_load_and_bad_ones_are_left_out(didban):
    didban.import_csv("stations", "code,lat,lon\nکش-777001,35.7,51.4\n")
    server = didban.serve()
    trackers = Trackers(server.mqtt_port, window=1)
    load(didban, "municipalities", TOWNS.format("Firstville"))
    load(didban, "dispatch-protocol", SCENARIO.format("1 fire"))
    didban.write_settings(mapping("own/one", "first"))
    wait_for(lambda: names_town(server, "Firstville") and has_scenario(server))
    wait_for_mapping(server, "own/one", "first")
    server.call("/api/v1/incidents", {"scenario": "made-up", "lat": 35.7, "lon": 51.4}, expect=201)

    tables = didban.data / "tables"
    (tables / "dispatch-protocol.csv").write_text(SCENARIO.format("1 unicorn"))
    (tables / "radio-codes.csv").write_text("code,meaning_fa,meaning_en,sets_status,handling\n10-8,آماده,ready,flying,\n")
    (tables / "provinces.csv").write_text("code,name_fa,name_en\nزز,سا")
    (tables / "municipalities.csv").write_text(TOWNS.format("Secondville"))
    didban.write_settings(mapping("own/one", "second")[:-4])
    wait_for(lambda: len(alerts(server.layer("events"), "table_refused")) == 4)
    for cause in "unicorn", "sets_status cannot be 'flying'", "provinces.csv, line 2", "didban.toml, line 5":
        assert cause in server.log() and cause in " ".join(alerts(server.layer("events"), "table_refused"))
    assert names_town(server, "Secondville") and has_scenario(server)
    server.publish("own/one", {"y": 35.7, "x": 51.4})
    assert server.metric("didban_messages_rejected_total") == 0
    didban.write_settings(mapping("own/one", "first"))
    assert upload(server, "hydrants", "hydrants.csv", "code,lat,lon\nکش-777#100001,35.7,51.4\n")["imported"]
    assert "provinces.csv" in didban.run("check", expect=1).stderr

    shutil.rmtree(tables)
    wait_for(lambda: not has_scenario(server))
    assert len(server.call("/api/v1/queue")["incidents"]) == 1
    assert len(alerts(server.layer("events"), "table_refused")) == 4
    wait_for(lambda: len(trackers.acknowledged) > 1000)
    trackers.stopping = True
    trackers.join()
    wait_for(lambda: trackers.acknowledged <= {round((fix["altitude"] or 0) * 100)
                                               for fix in properties(server.layer("positions", quality="all"))})


def test_a_change_through_one_node_takes_effect_on_all(nodes, postgres):
    url = postgres.new_database()
    one, two, laptop = nodes(url), nodes(url), nodes(url)
    one.write_settings(mapping("own/one", "first"))
    two.write_settings(mapping("own/one", "first") + mapping("own/two", "other"))
    for node, town in (one, "Firstville"), (two, "Oldville"):
        (node.data / "tables").mkdir()
        (node.data / "tables" / "municipalities.csv").write_text(TOWNS.format(town))
    servers = [one.serve(), two.serve()]
    assert all(names_town(server, "Firstville") for server in servers)
    assert ["Oldville" in file.read_text() for file in (two.data / "tables").glob("*.before-*")] == [True]

    load(laptop, "dispatch-protocol", SCENARIO.format("1 fire"))
    (two.data / "tables" / "municipalities.csv").write_text(TOWNS.format("Secondville"))
    one.write_settings(mapping("own/one", "second"))
    wait_for(lambda: all(has_scenario(server) and names_town(server, "Secondville") for server in servers))
    wait_for_mapping(servers[1], "own/one", "second")
    wait_for_mapping(servers[0], "own/two", "other")
    assert "Secondville" in laptop.run("code", "کش-777").stdout

    # A node that was stopped meanwhile does not bring its old copies back.
    servers[1].stop()
    load(one, "municipalities", TOWNS.format("Thirdville"))
    servers[1].start()
    wait_for(lambda: all(names_town(server, "Thirdville") for server in servers))
    assert "second" in (two.data / "mappings-in-use.toml").read_text()


def test_a_renewed_certificate_is_served_and_half_a_renewal_is_not(didban, tmp_path):
    didban.run("certificate", "127.0.0.1")
    port, tls = free_port(), didban.data / "tls"
    didban.write_settings(f'[tls]\ncertificate = "tls/server.crt"\nkey = "tls/server.key"\n'
                          f'[mqtt]\ntls_listen = "127.0.0.1:{port}"\n')
    login = add(didban, "M-6073")
    server = didban.serve(wait=False)
    wait_for(lambda: "https://" in server.log())
    trust = ssl.create_default_context(cafile=tls / "authority.crt")

    def served():
        names = set()
        for listener in server.http_port, port:
            with trust.wrap_socket(socket.create_connection(("127.0.0.1", listener)), server_hostname="127.0.0.1") as secure:
                names.add(secure.getpeercert()["subject"][0][0][1])
        return names
    tracker = Tracker(port, *login, ca_certs=tls / "authority.crt")
    browser = http.client.HTTPSConnection("127.0.0.1", server.http_port, context=trust)
    browser.connect()

    outside = Didban(tmp_path / "outside")
    shutil.copytree(tls, outside.data / "tls")
    outside.run("certificate", "renewed", "127.0.0.1")
    shutil.copy(outside.data / "tls" / "server.crt", tls)
    wait_for(lambda: "earlier certificate stays in use" in server.log())
    assert served() == {"127.0.0.1"} and didban.export("events") == []
    wait_for(lambda: "Tell the administrator" in server.log())
    shutil.copy(outside.data / "tls" / "server.key", tls)
    wait_for(lambda: served() == {"renewed"})

    browser.request("GET", "/healthz")
    assert browser.getresponse().status == 200 and tracker.send("avl/M-6073/position")
    wait_for(lambda: didban.export("positions"))
    assert ["is not the PEM key" in alert for alert in alerts(didban.export("events"), "certificate_refused")] == [True]
    assert didban.run("device", "rejects", "--json").stdout == ""
