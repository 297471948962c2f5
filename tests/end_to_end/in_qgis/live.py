"""Steps that watch the fleet."""
import time

import qgis.utils
from qgis.core import (QgsExpression, QgsExpressionContext, QgsFeatureRequest, QgsFeedback, QgsLocatorContext,
                       QgsNetworkAccessManager, QgsNetworkRequestParameters, QgsProject, QgsVectorLayer,
                       QgsVectorLayerTemporalContext)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox

from helpers import URL, WORK, ask, connect, iface, install, layer, store_credentials


def units():
    found = layer("units").getFeatures() if layer("units") else []
    return {unit["code"]: unit for unit in found}


def latitude(code):
    return code in units() and units()[code].geometry().asPoint().y()


def story():
    plugin = install()
    auth_id = store_credentials("dispatcher")
    plugin.panel.authentication.setConfigId(auth_id)
    connect(plugin)
    yield lambda: all(layer(name) for name in ("units", "stations", "hydrants", "hospitals", "zones"))
    yield lambda: layer("stations").featureCount() == 1 and "Live" in plugin.panel.state.text()
    assert units() == {}

    yield ask("move 35.7")
    yield lambda: latitude("M-6073") == 35.7
    yield ask("move 35.701")
    yield lambda: latitude("M-6073") == 35.701
    assert (units()["M-6073"]["speed"], units()["M-6073"]["stale"]) == (12.5, False)

    context = QgsExpressionContext()
    context.setFeature(next(layer("stations").getFeatures()))
    assert "&lt;img src=x>" in QgsExpression.replaceExpressionText(layer("stations").mapTipTemplate(), context)

    plain = QgsVectorLayer(f"authcfg={auth_id} url='{URL}' typename='units'", "plain", "OAPIF")
    assert [unit["code"] for unit in plain.getFeatures()] == ["M-6073"]

    yield ask("stop")
    yield lambda: "CONNECTION LOST" in plugin.panel.state.text()
    yield ask("start")
    yield ask("move 35.702")
    yield lambda: latitude("M-6073") == 35.702 and "Live" in plugin.panel.state.text()

    plugin.panel.search.setText("۶۰۷۴")
    assert plugin.panel.units.codes == []
    plugin.panel.search.setText("m ۶۰۷۳")
    plugin.panel.table.selectRow(0)
    plugin.panel.follow.setChecked(True)
    before = iface.mapCanvas().center().y()
    yield ask("move 35.703")
    yield lambda: iface.mapCanvas().center().y() > before

    yield ask("alert")
    yield plugin.panel.acknowledge.isEnabled
    plugin.panel.acknowledge.click()
    yield lambda: not plugin.panel.acknowledge.isEnabled()

    for typed, code in ("۰۰۱۰۰۴-ك ش", "001004"), ("m۶۰۷۳", "6073"):
        found = []
        locator = plugin.locator.clone()
        locator.resultFetched.connect(lambda result: found.append(result.displayString))
        locator.prepare(typed, QgsLocatorContext())
        locator.fetchResults(typed, QgsLocatorContext(), QgsFeedback())
        assert len(found) == 1 and code in found[0], found

    plugin.panel.start.setText("۱۴۰۳/۱۲/۳۰")
    plugin.panel.track_button.click()
    yield lambda: len(QgsProject.instance().mapLayers()) == 8
    [replay] = [one for one in QgsProject.instance().mapLayers().values() if one.name().startswith("Replay")]
    controller = iface.mapCanvas().temporalController()
    temporal = QgsVectorLayerTemporalContext()
    temporal.setLayer(replay)
    for frame, expected in (0, 35.7), (controller.totalFrameCount() - 1, 35.703):
        shown = replay.temporalProperties().createFilterString(temporal, controller.dateTimeRangeForFrameNumber(frame))
        assert [fix.geometry().asPoint().y() for fix in replay.getFeatures(QgsFeatureRequest(QgsExpression(shown)))] == [expected]

    plugin.tabs.setCurrentIndex(1)
    yield plugin.advice.scenario.count
    plugin.advice.scenario.setCurrentIndex(plugin.advice.scenario.findText("medical request: ambulance"))
    yield ask("free")
    plugin.advice.aim.click()
    QTest.mouseClick(iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton)
    yield lambda: "M\u200e-6073" in plugin.advice.reply.toPlainText() and plugin.advice.routes.numberOfVertices() == 2
    yield ask("incident")
    yield lambda: [one["units"] for one in layer("incidents").getFeatures()] == ["M-6073"]

    plugin.panel.language_button.click()
    yield lambda: "زنده" in plugin.panel.state.text()

    layer("units").setOpacity(0.5)
    assert QgsProject.instance().write(f"{WORK}/centre.qgs")
    with open(f"{WORK}/centre.qgs", encoding="utf-8") as project:
        saved = project.read()
    assert auth_id in saved and "made-up-secret" not in saved
    QgsProject.instance().clear()
    assert plugin.session is None
    iface.addProject(f"{WORK}/centre.qgs")
    yield ask("move 35.704")
    yield lambda: latitude("M-6073") == 35.704 and layer("stations").featureCount() == 1
    assert (layer("units").opacity(), len(QgsProject.instance().mapLayers())) == (0.5, 8)

    yield ask("gps_only")
    yield lambda: "M-6074" in units() and units()["M-6074"]["status"] == "at_base"
    for code, is_inferred in ("M-6073", False), ("M-6074", True):
        context.setFeature(units()[code])
        assert ("(inferred)" in QgsExpression.replaceExpressionText(layer("units").mapTipTemplate(), context)) == is_inferred
    plugin.panel.search.setText("استنباطی")
    yield lambda: plugin.panel.units.codes == ["M-6074"]
    assert qgis.utils.unloadPlugin("didban")


def open_message(text):
    boxes = iface.mainWindow().findChildren(QMessageBox)
    return next((box for box in boxes if box.isVisible() and text in box.text()), None)


def positions():
    plugin = install()
    panel = plugin.panel
    connect(plugin)
    yield lambda: latitude("M-6071") == 35.74 and panel.events.count()
    assert not panel.false_alarm.isEnabled()
    panel.events.setCurrentRow(0)
    panel.false_alarm.click()
    question = open_message("will move their markers")
    assert question.defaultButton().text() == "Cancel"
    next(button for button in question.buttons() if button.text() == "Believe the units").click()
    yield lambda: open_message("Units believed again: 3.") and latitude("M-6071") == 35.7
    open_message("Units believed again").defaultButton().click()

    panel.search.setText("6074")
    panel.table.selectRow(0)
    panel.track_button.click()
    yield lambda: any(one.name().startswith("Replay") for one in QgsProject.instance().mapLayers().values())
    [replay] = [one for one in QgsProject.instance().mapLayers().values() if one.name().startswith("Replay")]
    assert {fix.geometry().asPoint().y() for fix in replay.getFeatures()} == {35.8}


def whole_world():
    asked = []
    QgsNetworkAccessManager.instance().requestAboutToBeCreated[QgsNetworkRequestParameters].connect(
        lambda parameters: asked.append(parameters.request().url().path()))
    connect(install())
    canvas = iface.mapCanvas()
    yield lambda: canvas.mapSettings().destinationCrs().authid() == "EPSG:3857" and canvas.scale() < 100_000
    yield lambda: any(path.startswith("/tiles/") for path in asked)
    drawn = []
    canvas.mapCanvasRefreshed.connect(lambda: drawn.append(canvas.scale()))
    canvas.zoomScale(100_000_000)
    yield lambda: drawn and drawn[-1] > 50_000_000
    return {"tiles": sum(path.startswith("/tiles/") for path in asked)}


def cost():
    """For the benchmark: how QGIS's own thread fares with a large fleet."""
    plugin = install()
    connect(plugin)
    yield lambda: layer("units") and layer("units").featureCount() >= 10_000
    pauses, spent = [], [0.0]
    writer = plugin.session._writer
    stream = plugin.session._stream

    def timed(function):
        def run(*arguments):
            start = time.perf_counter()
            result = function(*arguments)
            spent[0] += time.perf_counter() - start
            return result
        return run

    writer.write_some, stream._on_message = timed(writer.write_some), timed(stream._on_message)
    start = last = time.perf_counter()
    while last - start < 15:
        yield lambda: True
        pauses.append(time.perf_counter() - last)
        last = time.perf_counter()
    return {"update_ms": spent[0] / (last - start) * 100, "longest_pause_ms": max(pauses) * 1000}
