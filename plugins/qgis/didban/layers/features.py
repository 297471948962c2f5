"""Turns the server's schemas and GeoJSON into QGIS's fields and features, and QGIS's values into JSON."""
import json
import math
from typing import Any, Dict, Iterable, List, Optional, Tuple

from qgis.core import NULL, QgsFeature, QgsField, QgsFields, QgsGeometry, QgsPointXY, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ..compatibility import FIELD_TYPES
from ..server.client import Json

WGS84 = "EPSG:4326"
# An age is not stored, because it would be out of date a second after it was written.
OMITTED_FIELDS = {"age_s"}


def geometry_type_of(schema: Json) -> str:
    return str(schema["properties"]["geometry"]["properties"]["type"]["const"])


def field_types_of(schema: Json) -> Dict[str, str]:
    """Returns each field's key in FIELD_TYPES."""
    fields = schema["properties"]["properties"]["properties"]
    return {name: field.get("format", field["type"][0]) for name, field in fields.items() if name not in OMITTED_FIELDS}


def make_fields(types: Dict[str, str]) -> QgsFields:
    fields = QgsFields()
    for name, kind in types.items():
        fields.append(QgsField(name, FIELD_TYPES[kind]))
    return fields


def memory_layer(title: str, geometry_type: str, types: Dict[str, str]) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{geometry_type}?crs={WGS84}", title, "memory")
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    declare_fields(layer, types)
    return layer


def new_layer(title: str, schema: Json) -> QgsVectorLayer:
    """The fields come from the schema, so that an empty layer has them too."""
    return memory_layer(title, geometry_type_of(schema), field_types_of(schema))


def declare_fields(layer: QgsVectorLayer, types: Dict[str, str]) -> None:
    present = layer.dataProvider().fields().names()
    missing = {name: kind for name, kind in types.items() if name not in present}
    if missing:
        layer.dataProvider().addAttributes(make_fields(missing).toList())
        layer.updateFields()


def geometry_of(geometry: Optional[Json]) -> QgsGeometry:
    if not geometry:
        return QgsGeometry()
    coordinates = geometry["coordinates"]
    if geometry["type"] == "Point":
        return QgsGeometry.fromPointXY(QgsPointXY(*coordinates[:2]))
    if geometry["type"] == "LineString":
        return QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in coordinates])
    if geometry["type"] == "MultiLineString":
        return QgsGeometry.fromMultiPolylineXY([[QgsPointXY(*point) for point in line] for line in coordinates])
    polygons = [coordinates] if geometry["type"] == "Polygon" else coordinates
    return QgsGeometry.fromMultiPolygonXY([[[QgsPointXY(*point[:2]) for point in ring] for ring in polygon]
                                           for polygon in polygons])


def geojson_of(geometry: QgsGeometry) -> Optional[Json]:
    """Curves become straight segments. Seven decimals of a degree are what the server keeps."""
    if geometry.isEmpty():
        return None
    straight = QgsGeometry(geometry)
    straight.convertToStraightSegment()
    return dict(json.loads(straight.asJson(7)))


def bbox_of(box: QgsRectangle) -> str:
    return ",".join(f"{edge:.6f}" for edge in (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()))


def columns_of(fields: QgsFields) -> List[Tuple[str, bool]]:
    """Returns the name of each field, and whether the field is a time."""
    return [(field.name(), field.isDateOrTime()) for field in fields]


def value_of(properties: Json, name: str, is_time: bool) -> object:
    """A time becomes local time. QGIS's expressions ignore time zones, and their own times are local."""
    value = properties.get(name)
    return QDateTime.fromString(value, Qt.DateFormat.ISODateWithMs).toLocalTime() if is_time and value else value


def json_value(value: Any) -> object:
    if isinstance(value, (QDateTime, QDate, QTime)):
        if not value.isValid():
            return None
        if isinstance(value, QDateTime):
            return value.toUTC().toString(Qt.DateFormat.ISODateWithMs)
        return value.toString(Qt.DateFormat.ISODate)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, (bool, int, str)):
        return value
    # Newer versions of QGIS have this class for a value that was left to the provider.
    if value is None or value == NULL or type(value).__name__ == "QgsUnsetAttributeValue":
        return None
    if isinstance(value, list):
        return ";".join(str(item) for item in value)
    return str(value)


def make_features(fields: QgsFields, sources: Iterable[Json]) -> List[QgsFeature]:
    columns = columns_of(fields)
    features = []
    for source in sources:
        feature = QgsFeature()
        feature.setGeometry(geometry_of(source["geometry"]))
        feature.setAttributes([value_of(source["properties"], *column) for column in columns])
        features.append(feature)
    return features


def add_features(layer: QgsVectorLayer, sources: Iterable[Json]) -> List[int]:
    """Returns the ids of the new features."""
    provider = layer.dataProvider()
    return [feature.id() for feature in provider.addFeatures(make_features(provider.fields(), sources))[1]]
