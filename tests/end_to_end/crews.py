"""Joins a crew's device to a unit, as its page does."""
import http.client
import json


def invite(didban, server, unit, *options):
    return json.loads(didban.run("crew", "invite", unit, "--url", server.url, "--json", *options).stdout)


def join_crew(didban, server, unit):
    """Returns the headers with which the device acts."""
    connection = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=60)
    connection.request("POST", "/api/v1/crew/join", json.dumps({"code": invite(didban, server, unit)["code"]}))
    reply = connection.getresponse()
    assert reply.status == 200, reply.read()
    return {"Cookie": reply.headers["Set-Cookie"].split(";")[0]}
