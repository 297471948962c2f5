"""Makes and fills memory layers. Their fields come from the server's schemas, so that an empty layer has them too."""
import time
from typing import Dict, Iterable, List, Optional, Tuple

from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QDateTime, Qt, QVariant

from .client import Json
from .fleet import MOVE_FIELDS, Fleet

TYPES = {"string": QVariant.String, "integer": QVariant.LongLong, "number": QVariant.Double,
         "boolean": QVariant.Bool, "date-time": QVariant.DateTime}
# An age is not stored, because it would be out of date a second after it was written.
OMITTED_FIELDS = {"age_s"}
# Writing units stops after this many seconds and continues at the next tick, so that QGIS stays responsive.
WRITE_LIMIT_S = 0.03


def new_layer(title: str, schema: Json) -> QgsVectorLayer:
    geometry = schema["properties"]["geometry"]["properties"]["type"]["const"]
    layer = QgsVectorLayer(f"{geometry}?crs=EPSG:4326", title, "memory")
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    declare_fields(layer, schema)
    return layer


def declare_fields(layer: QgsVectorLayer, schema: Json) -> None:
    fields = schema["properties"]["properties"]["properties"]
    layer.dataProvider().addAttributes([QgsField(name, TYPES[field.get("format", field["type"][0])])
                                        for name, field in fields.items()
                                        if name not in OMITTED_FIELDS and layer.fields().indexOf(name) < 0])
    layer.updateFields()


def geometry_of(geometry: Optional[Json]) -> QgsGeometry:
    if not geometry:
        return QgsGeometry()
    coordinates = geometry["coordinates"]
    if geometry["type"] == "Point":
        return QgsGeometry.fromPointXY(QgsPointXY(*coordinates))
    if geometry["type"] == "LineString":
        return QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in coordinates])
    return QgsGeometry.fromMultiPolygonXY([[[QgsPointXY(*point) for point in ring] for ring in polygon]
                                           for polygon in coordinates])


def columns_of(layer: QgsVectorLayer) -> List[Tuple[str, bool]]:
    """Returns the name of each field, and whether the field is a time."""
    return [(field.name(), field.type() == QVariant.DateTime) for field in layer.dataProvider().fields()]


def value_of(properties: Json, name: str, is_time: bool) -> object:
    value = properties.get(name)
    return QDateTime.fromString(value, Qt.ISODateWithMs) if is_time and value else value


def add_features(layer: QgsVectorLayer, features: Iterable[Json]) -> List[int]:
    columns = columns_of(layer)
    added = []
    for source in features:
        feature = QgsFeature()
        feature.setGeometry(geometry_of(source["geometry"]))
        feature.setAttributes([value_of(source["properties"], *column) for column in columns])
        added.append(feature)
    return [feature.id() for feature in layer.dataProvider().addFeatures(added)[1]]


def fill(layer: QgsVectorLayer, features: Iterable[Json]) -> None:
    layer.dataProvider().truncate()
    add_features(layer, features)
    layer.updateExtents()
    layer.triggerRepaint()


class UnitWriter:
    """Copies the fleet's changes to the units layer. A unit keeps its feature, so that it stays selected."""

    def __init__(self, layer: QgsVectorLayer, fleet: Fleet) -> None:
        self.layer = layer
        self._fleet = fleet
        self._ids: Dict[str, int] = {}
        layer.dataProvider().truncate()
        fleet.replaced.update(fleet.units)

    def write_some(self) -> bool:
        """Writes as many changes as the time limit allows. Returns True if it wrote any."""
        deadline = time.monotonic() + WRITE_LIMIT_S
        columns = list(enumerate(columns_of(self.layer)))
        moving = [entry for entry in columns if entry[1][0] in (*MOVE_FIELDS, "stale")]
        changed = False
        for codes, wanted in (self._fleet.replaced, columns), (self._fleet.moved, moving):
            while codes and time.monotonic() < deadline:
                self._write([codes.pop() for _ in range(min(len(codes), 100))], wanted)
                changed = True
        return changed

    def _write(self, codes: List[str], columns: List[Tuple[int, Tuple[str, bool]]]) -> None:
        units = self._fleet.units
        provider = self.layer.dataProvider()
        provider.deleteFeatures([self._ids.pop(code) for code in codes if code in self._ids and code not in units])
        known = {self._ids[code]: units[code] for code in codes if code in self._ids}
        provider.changeGeometryValues({number: geometry_of(unit["geometry"]) for number, unit in known.items()})
        provider.changeAttributeValues({number: {index: value_of(unit["properties"], *column) for index, column in columns}
                                        for number, unit in known.items()})
        new = [code for code in codes if code in units and code not in self._ids]
        if new:
            self._ids.update(zip(new, add_features(self.layer, [units[code] for code in new])))
