"""Steps that run each Processing tool from its dialog, and that search for an address."""
import qgis.utils
from qgis.core import (QgsFeature, QgsFeedback, QgsGeometry, QgsLayoutItemLabel, QgsLocatorContext, QgsProject, QgsVectorLayer)
from qgis.PyQt.QtWidgets import QTextEdit

from helpers import WORK, call, connect, iface, install, layer, screenshot, store_credentials

TEMPORARY = "TEMPORARY_OUTPUT"


def run(tool, **parameters):
    """Returns the tool's results and its log."""
    import processing
    dialog = processing.createAlgorithmDialog("didban:" + tool, parameters)
    dialog.show()
    screenshot(tool, dialog)
    dialog.runButton().click()
    yield dialog.runButton().isEnabled
    outcome = dialog.results(), dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    return outcome


def result_layer(results, name="OUTPUT"):
    return QgsProject.instance().mapLayer(results[name])


def scratch_layer(definition, *rows):
    made = QgsVectorLayer(definition, "survey", "memory")
    for wkt, *values in rows:
        feature = QgsFeature(made.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(values)
        made.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(made)


def send_a_layer():
    survey = scratch_layer("Point?crs=EPSG:32639&field=نام:string&field=حال:string",
                           ("POINT(537000 3951500)", "شمالی", "سالم"), ("POINT(537300 3951500)", "جنوبی", "بنفش"))
    wanted = {"INPUT": survey.id(), "LAYER": 0, "ASSIGN_CODES": "کش-001", "CLASS": "2", "MAP": ["state", "حال"]}
    _, log = yield from run("send_layer", **wanted)
    assert "Row 2 (feature 2)" in log and "بنفش" in log and "Nothing was stored" in log, log
    results, log = yield from run("send_layer", **wanted, SKIP_BAD=True)
    assert (results["CREATED"], results["BAD"]) == (1, 1) and "The column حال became: State" in log, log
    hydrant = call("/api/v1/hydrants/کش-001#200001")
    assert (hydrant["name"], round(hydrant["lat"], 3), round(hydrant["lon"], 3)) == ("شمالی", 35.707, 51.409)
    yield lambda: layer("hydrants").featureCount() == 4


def load_a_period():
    results, log = yield from run("load_period", FROM="۱۴۰۴/۰۱/۱۵", TO="۱۴۰۴/۰۱/۱۵", TRACKS=TEMPORARY, INCIDENTS=TEMPORARY)
    assert results, log
    [track] = result_layer(results, "TRACKS").getFeatures()
    # The drive is straight, so the tolerance leaves only its ends.
    assert (track["code"], len(track.geometry().asPolyline())) == ("M-6073", 2)
    assert result_layer(results, "INCIDENTS").featureCount() == 1
    _, log = yield from run("load_period", FROM="1404/13/01", TRACKS=TEMPORARY)
    assert "from: " in log and "Traceback" not in log, log


def try_a_site():
    results, log = yield from run("site_coverage", POINT="51.42,35.72 [EPSG:4326]", OUTPUT=TEMPORARY)
    assert results, log
    today = call("/api/v1/coverage/areas")["features"]
    [reached] = [band["properties"]["street_km"] for band in today if band["properties"]["code"] == "fire-4"]
    assert results["KM_4"] > reached + 1 and f"today's stations reach {round(reached, 1)} km" in log, log
    [fast] = [band for band in result_layer(results).getFeatures() if band["minutes"] == 4]
    assert fast.geometry().contains(QgsGeometry.fromWkt("POINT(51.42 35.72)"))
    assert result_layer(results).renderer().type() == "RuleRenderer"


def find_dry_streets():
    results, log = yield from run("dry_streets", DISTANCE=300, OUTPUT=TEMPORARY)
    assert results, log
    streets = [street.geometry() for street in result_layer(results).getFeatures()]
    assert 40 < results["KM"] < 53
    # A stretch may begin ten metres too early, and a degree is at least 90 km here.
    assert all(street.distance(one.geometry()) > 280 / 111_000 for street in streets for one in layer("hydrants").getFeatures())
    screenshot("results")


def print_labels():
    _, log = yield from run("labels", INPUT=layer("hydrants").id(), OUTPUT=f"{WORK}/labels.pdf")
    assert "Select the features" in log, log
    layer("hydrants").selectByExpression("class = '1' AND number <> 2")
    results, log = yield from run("labels", INPUT=layer("hydrants").id(), OUTPUT=f"{WORK}/labels.pdf")
    assert results["COUNT"] == 2, log


def print_a_district():
    districts = scratch_layer("Polygon?crs=EPSG:4326", ["POLYGON((51 35, 52 35, 52 36, 51 36, 51 35))"],
                              ["POLYGON((51.399 35.699, 51.407 35.699, 51.407 35.705, 51.399 35.705, 51.399 35.699))"])
    layer("stations").selectAll()
    results, log = yield from run("district_layout", DISTRICTS=districts.id(), OUTPUT=f"{WORK}/district.pdf")
    assert results.get("LAYOUT") == "District of مرکزی", log
    assert QgsProject.instance().write(f"{WORK}/district.qgz")
    QgsProject.instance().clear()
    iface.addProject(f"{WORK}/district.qgz")
    layout = QgsProject.instance().layoutManager().layoutByName(results["LAYOUT"])
    text = "\n".join(item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))
    assert "Hydrants: 2, of which out of service: 0" in text and "Area: 0.5 km²" in text and "219002" in text, text
    counts = {one.name(): one.featureCount() for one in layout.referenceMap().layers()}
    assert (counts["Hydrants"], counts["District"]) == (2, 1), counts


def find_an_address(plugin):
    found = []
    locator = plugin.locator.clone()
    locator.resultFetched.connect(lambda result: found.append(type(result)(result)))
    locator.prepare("یاس ۵ نبش Column 7", QgsLocatorContext())
    locator.fetchResults("یاس ۵ نبش Column 7", QgsLocatorContext(), QgsFeedback())
    assert "یاس 5" in found[0].displayString and "within" in found[0].description
    plugin.locator.triggerResult(found[0])
    centre = iface.mapCanvas().center()
    # This is 35.71, 51.414 in Web Mercator.
    assert abs(centre.x() - 5_723_380) < 30 and abs(centre.y() - 4_260_790) < 30, centre


def story():
    assert qgis.utils.loadPlugin("processing") and qgis.utils.startPlugin("processing")
    plugin = install()
    plugin.panel.authentication.setConfigId(store_credentials("administrator"))
    connect(plugin)
    yield lambda: layer("hydrants") and layer("hydrants").featureCount() == 3 and iface.mapCanvas().scale() < 100_000
    yield lambda: iface.mapCanvas().mapSettings().destinationCrs().authid() == "EPSG:3857"
    find_an_address(plugin)
    for step in send_a_layer, load_a_period, try_a_site, find_dry_streets, print_labels, print_a_district:
        yield from step()
