"""Joins a crew's device to a unit as its page does, and makes a town for it."""
import http.client
import json

import grid_town

AMBULANCE, OTHER, ENGINE = "M-6073", "M-6074", "کش-001*218001"


def invite(didban, server, unit, *options):
    return json.loads(didban.run("crew", "invite", unit, "--url", server.url, "--json", *options).stdout)


def join_crew(didban, server, unit):
    """Returns the headers with which the device acts."""
    connection = http.client.HTTPConnection("127.0.0.1", server.http_port, timeout=60)
    connection.request("POST", "/api/v1/crew/join", json.dumps({"code": invite(didban, server, unit)["code"]}))
    reply = connection.getresponse()
    assert reply.status == 200, reply.read()
    return {"Cookie": reply.headers["Set-Cookie"].split(";")[0]}


def set_up_town(didban):
    """A grid of streets with two ambulances, an engine, two hydrants, two hospitals and three people, all made up."""
    didban.run("import", "roads", grid_town.write(didban.data.parent / "town.osm"))
    didban.import_csv("stations", f"code,lat,lon\nM-607,{grid_town.text(0, 0)}\nکش-001001,{grid_town.text(11, 0)}\n")
    didban.import_csv("units", f"code,station,roles\n{AMBULANCE},,\n{OTHER},,\n{ENGINE},کش-001001,fire\n")
    didban.import_csv("hydrants", f"code,lat,lon,state\nکش-001#100001,{grid_town.text(5, 5)},out_of_service\n"
                                  f"کش-001#100002,{grid_town.text(5, 6)},in_service\n")
    didban.import_csv("hospitals", f"code,name,lat,lon\nnear,Near,{grid_town.text(7, 7)}\nfar,Far,{grid_town.text(11, 11)}\n")
    didban.import_csv("personnel", "code,name,rank\nP52128,Made-up One,advanced\nI52129,Made-up Two,\n"
                                   "B52130,Made-up Three,basic\n")


def dispatch(server, *units, row=5, **more):
    """Opens an incident, and returns its number."""
    lat, lon = grid_town.point(row, 5)
    body = {"scenario": "vehicle", "lat": lat, "lon": lon, "units": list(units), **more}
    return server.call("/api/v1/incidents", body, expect=201)["id"]
