"""Layers in memory, with fields declared from the server's schemas, so that an empty one works too."""
import time
from typing import Dict, Iterable, List, Optional, Tuple

from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QDateTime, Qt, QVariant

from .client import Json
from .fleet import MOVE_FIELDS, Fleet

TYPES = {"string": QVariant.String, "integer": QVariant.LongLong, "number": QVariant.Double,
         "boolean": QVariant.Bool, "date-time": QVariant.DateTime}
# It would be out of date a second after it was written.
LEFT_OUT = {"age_s"}
# Work on units stops after this long, and goes on at the next tick.
SLICE_S = 0.03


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
                                        if name not in LEFT_OUT and layer.fields().indexOf(name) < 0])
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
    """Each field's name, and whether it is a time."""
    return [(field.name(), field.type() == QVariant.DateTime) for field in layer.dataProvider().fields()]


def value_of(properties: Json, name: str, is_time: bool) -> object:
    value = properties.get(name)
    return QDateTime.fromString(value, Qt.ISODateWithMs) if is_time and value else value


def add_features(layer: QgsVectorLayer, features: Iterable[Json]) -> List[int]:
    columns = columns_of(layer)
    made = []
    for source in features:
        feature = QgsFeature()
        feature.setGeometry(geometry_of(source["geometry"]))
        feature.setAttributes([value_of(source["properties"], *column) for column in columns])
        made.append(feature)
    return [feature.id() for feature in layer.dataProvider().addFeatures(made)[1]]


def fill(layer: QgsVectorLayer, features: Iterable[Json]) -> None:
    layer.dataProvider().truncate()
    add_features(layer, features)
    layer.updateExtents()
    layer.triggerRepaint()


class UnitWriter:
    """Keeps the units layer like the fleet, a slice at a time. A unit keeps its feature, and so its selection."""

    def __init__(self, layer: QgsVectorLayer, fleet: Fleet) -> None:
        self.layer = layer
        self._fleet = fleet
        self._ids: Dict[str, int] = {}
        layer.dataProvider().truncate()
        fleet.replaced.update(fleet.units)

    def write_some(self) -> bool:
        """True if anything changed."""
        deadline = time.monotonic() + SLICE_S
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
