"""Steps that edit the registry with QGIS's own tools."""
import pathlib

import qgis.utils
from qgis.core import (QgsCoordinateTransform, QgsFeatureRequest, QgsField, QgsGeometry, QgsPointXY, QgsProject,
                       QgsVectorLayerUtils)
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QLineEdit, QTableView

from helpers import WORK, ask, call, connect, iface, install, layer, screenshot, store_credentials

FIRST, SECOND, THIRD, NEW = "کش-001#100001", "کش-001#100002", "کش-001#100003", "کش-001#400001"


def feature(code, name="hydrants"):
    return next((one for one in layer(name).getFeatures() if one["code"] == code), None)


def stored(code, name="hydrants"):
    return call(f"/api/v1/{name}/{code}")


def change(code, field, value):
    hydrants = layer("hydrants")
    hydrants.changeAttributeValue(feature(code).id(), hydrants.fields().indexOf(field), value)


def add(name, wkt, /, **values):
    target = layer(name)
    indexed = {target.fields().indexOf(field): value for field, value in values.items()}
    assert target.addFeature(QgsVectorLayerUtils.createFeature(target, QgsGeometry.fromWkt(wkt), indexed))


def refusal(name="hydrants"):
    """Tries to save, and returns what the user is told."""
    assert not layer(name).commitChanges(False) and layer(name).isModified()
    return "\n".join(layer(name).commitErrors())


def save(name="hydrants"):
    assert layer(name).commitChanges(False), layer(name).commitErrors()


def click(lon, lat):
    """The click is sent from a timer, because it may open a dialog that does not return until it is closed."""
    canvas = iface.mapCanvas()
    transform = QgsCoordinateTransform(layer("hydrants").crs(), canvas.mapSettings().destinationCrs(), QgsProject.instance())
    pixel = canvas.getCoordinateTransform().transform(transform.transform(QgsPointXY(lon, lat))).toQPointF().toPoint()
    QTimer.singleShot(0, lambda: QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixel))


def open_form():
    windows = QApplication.topLevelWidgets()
    return next((one for one in windows if one.inherits("QgsAttributeDialog") and one.isVisible()), None)


def cells_of(table):
    rows = table.findChild(QTableView, "mTableView").model()
    return [rows.index(row, column).data() for row in range(rows.rowCount()) for column in range(rows.columnCount())]


def open_released_project(plugin):
    project = pathlib.Path(WORK, "released.qgs")
    entry = f'<authentication type="QString">{store_credentials("viewer")}<'
    project.write_text(project.read_text().replace('<authentication type="QString"><', entry))
    iface.addProject(str(project))
    yield lambda: layer("hydrants").featureCount() == 3 and layer("stations").featureCount() == 1
    assert layer("hydrants").opacity() == 0.5 and layer("hydrants").renderer().type() == "RuleRenderer"
    assert len(QgsProject.instance().mapLayers()) == 6 and layer("units").readOnly()
    plugin.session.show_place({"type": "Point", "coordinates": [51.404, 35.704]}, 400)

    assert layer("hydrants").startEditing()
    change(FIRST, "address", "کوچهٔ لاله")
    assert "administrator" in refusal()
    plugin.panel.authentication.setConfigId(store_credentials("administrator"))
    connect(plugin)
    yield lambda: layer("hydrants").dataProvider().editor.server
    save()
    assert stored(FIRST)["address"] == "کوچهٔ لاله"


def add_move_and_retire():
    hydrants = layer("hydrants")
    iface.setActiveLayer(hydrants)
    iface.actionAddFeature().trigger()
    click(51.406, 35.704)
    yield open_form
    form = open_form()
    assert "(next free code)" in [box.text() for box in form.findChildren(QLineEdit)]
    for text in "4: Underground, 1 × 2.5 inch, 0 × 4 inch", "In service":
        [box] = [box for box in form.findChildren(QComboBox) if box.isVisible() and box.findText(text) >= 0]
        box.setCurrentIndex(box.findText(text))
    screenshot("form", form)
    form.accept()
    yield lambda: hydrants.featureCount() == 4
    iface.actionSaveActiveLayerEdits().trigger()
    assert not hydrants.isModified() and hydrants.featureCount() == 4
    assert (feature(NEW)["mounting"], stored(NEW)["state"]) == ("underground", "in_service")
    assert abs(stored(NEW)["lon"] - 51.406) < 0.0001
    assert "400001" in iface.messageBar().currentItem().text()
    screenshot("added")

    hydrants.translateFeature(feature(NEW).id(), 0, 0.001)
    change(NEW, "colour", "blue")
    save()
    assert abs(stored(NEW)["lat"] - 35.705) < 0.0001 and stored(NEW)["extra"] == {"colour": "blue"}
    hydrants.deleteFeature(feature(NEW).id())
    save()
    assert stored(NEW)["retired"] and feature(NEW) is None

    # A form that is only opened and closed changes nothing, although its widgets show fewer digits.
    form = iface.getFeatureForm(hydrants, feature(FIRST))
    form.accept()
    assert not hydrants.isModified()


def refusals(plugin):
    hydrants = layer("hydrants")
    add("hydrants", "POINT(51.41 35.71)", **{"class": "4"})
    add("hydrants", "POINT(51.411 35.71)", name="<b>بی‌نوع")
    assert "‹b>بی‌نوع: choose the hydrant's class" in refusal()
    assert call("/layers/hydrants.geojson")["features"][-1]["properties"]["code"] == THIRD
    plugin.panel.language_button.click()
    yield lambda: plugin.translate.is_persian
    assert "نوع شیر را انتخاب کنید" in refusal()
    screenshot("refused")
    plugin.panel.language_button.click()
    yield lambda: not plugin.translate.is_persian
    unclassed = next(hydrants.getFeatures(QgsFeatureRequest().setFilterExpression("class IS NULL")))
    hydrants.changeAttributeValue(unclassed.id(), hydrants.fields().indexOf("class"), "4")
    save()
    assert feature("کش-001#400002") and feature("کش-001#400003") and hydrants.featureCount() == 5

    change(FIRST, "class", "2")
    assert "a code never changes" in refusal()
    hydrants.rollBack()
    hydrants.startEditing()
    change(FIRST, "name", "بی‌سرور")
    yield ask("stop")
    assert "does not answer" in refusal()
    yield ask("start")
    save()


def two_editors():
    hydrants = layer("hydrants")
    table = iface.showAttributeTable(hydrants)
    hydrants.selectByIds([feature(SECOND).id(), feature(THIRD).id()])
    change(FIRST, "name", "mine")
    change(SECOND, "name", "mine")
    call(f"/api/v1/hydrants/{FIRST}", {"name": "theirs"}, "PATCH")
    call(f"/api/v1/hydrants/{SECOND}", {"pressure_bar": 4, "extra": {"owner": "آبفا"}}, "PATCH")
    yield lambda: feature(SECOND)["pressure_bar"] == 4
    assert feature(FIRST)["name"] == "mine" and {one["code"] for one in hydrants.selectedFeatures()} == {SECOND, THIRD}
    assert "somebody else has changed name to 'theirs'" in refusal()
    assert (stored(FIRST)["name"], stored(SECOND)["name"]) == ("theirs", "شیر 2")
    save()
    assert (stored(FIRST)["name"], stored(SECOND)["name"], stored(SECOND)["pressure_bar"]) == ("mine", "mine", 4)
    yield lambda: "owner" in hydrants.fields().names() and feature(SECOND)["owner"] == "آبفا"
    yield lambda: "آبفا" in cells_of(table)
    table.close()

    change(THIRD, "name", "too late")
    call(f"/api/v1/hydrants/{THIRD}", method="DELETE")
    call(f"/api/v1/hydrants/{SECOND}", {"pressure_bar": 5}, "PATCH")
    yield lambda: feature(SECOND)["pressure_bar"] == 5
    assert "is retired" in refusal()
    hydrants.rollBack()
    yield lambda: feature(THIRD) is None
    assert [one["code"] for one in hydrants.selectedFeatures()] == [SECOND]


def other_layers():
    for name in "stations", "hospitals", "zones":
        layer(name).startEditing()
    add("stations", "POINT(51.42 35.72)", kind="fire_station")
    add("stations", "POINT(51.42 35.72)", code="M-6")
    save("stations")
    assert feature("کش-001005", "stations") and feature("M-601", "stations")["kind"] == "ems_base"
    layer("stations").deleteFeature(feature("کش-001004", "stations").id())
    assert "is still the station of" in refusal("stations")

    beds = QgsField(layer("stations").fields().field("number"))
    beds.setName("beds")
    assert layer("hospitals").addAttribute(beds)
    add("hospitals", "POINT(51.41 35.72)", name="امید", emergency="false", beds=120)
    save("hospitals")
    hospital = stored("hospital-00001", "hospitals")
    assert (hospital["emergency"], hospital["helipad"], hospital["extra"]) == (False, None, {"beds": 120})

    add("zones", "MULTIPOLYGON(((51.4 35.7, 51.41 35.71, 51.41 35.7, 51.4 35.71, 51.4 35.7)))")
    assert "cross itself" in refusal("zones")
    [zone] = layer("zones").getFeatures()
    layer("zones").changeGeometry(zone.id(), QgsGeometry.fromWkt("POLYGON((51.4 35.7, 51.4 35.71, 51.41 35.71, 51.4 35.7))"))
    save("zones")
    # The server turned the ring round, and that must not look like somebody else's change.
    layer("zones").translateFeature(feature("zone-00001", "zones").id(), 0.001, 0)
    save("zones")
    for name in "stations", "hospitals", "zones":
        layer(name).rollBack()
    yield lambda: True


def reopen():
    assert layer("hydrants").setSubsetString("class = '4'") and layer("hydrants").featureCount() == 2
    assert QgsProject.instance().write(f"{WORK}/edited.qgz")
    QgsProject.instance().clear()
    iface.addProject(f"{WORK}/edited.qgz")
    yield lambda: layer("hydrants").featureCount() == 2
    hydrants = layer("hydrants")
    assert hydrants.editorWidgetSetup(hydrants.fields().indexOf("state")).type() == "ValueMap" and hydrants.opacity() == 0.5
    copy = QgsProject.instance().addMapLayer(hydrants.clone())
    copy.setSubsetString("")
    yield lambda: copy.featureCount() == 4
    assert qgis.utils.reloadPlugin("didban") is not False
    call(f"/api/v1/hydrants/{FIRST}", method="DELETE")
    yield lambda: copy.featureCount() == 3


def story():
    plugin = install()
    yield from open_released_project(plugin)
    yield from add_move_and_retire()
    yield from refusals(plugin)
    yield from two_editors()
    yield from other_layers()
    yield from reopen()
