"""The data provider of the registry's layers.

It reads from a memory layer, so drawing needs neither Python nor the network. It writes to the server. A provider is the
only part of a plugin that can make QGIS's saving fail, and QGIS then keeps the edits.
"""
import importlib
from typing import Any, Callable, Dict, Iterable, List, Optional, Tuple
from urllib.parse import parse_qsl, urlencode

from qgis.core import (QgsAbstractFeatureSource, QgsCoordinateReferenceSystem, QgsFeature, QgsFeatureIterator,
                       QgsFeatureRequest, QgsField, QgsFields, QgsGeometry, QgsProviderMetadata, QgsProviderRegistry,
                       QgsRectangle, QgsVectorDataProvider)

from ..language.translator import Translator
from ..layers.features import geojson_of, json_value, memory_layer
from ..layers.mirror import Mirror
from ..server.client import Failure, Json
from .editor import GEOMETRY, Editor

PROVIDER_KEY = "didban"


def source_of(layer_name: str, geometry_type: str, types: Dict[str, str]) -> str:
    """The source lists the fields, so that a saved project has them before the server answers."""
    return urlencode([("layer", layer_name), ("geometry", geometry_type), *((kind, name) for name, kind in types.items())])


class RegistryProvider(QgsVectorDataProvider):
    def __init__(self, source: str) -> None:
        super().__init__(source)
        parts = parse_qsl(source)
        named = dict(parts)
        types = {name: kind for kind, name in parts if kind not in ("layer", "geometry", "subset")}
        self.mirror = Mirror(memory_layer("", named.get("geometry", "Point"), types))
        # The layer must end with the provider. Python might otherwise delete it after QGIS has shut down, and crash.
        self.mirror.layer.setParent(self)
        self.editor = Editor(named.get("layer", ""), self.mirror)
        self._memory = self.mirror.layer.dataProvider()
        self.setNativeTypes(self._memory.nativeTypes())
        self._memory.setSubsetString(named.get("subset", ""))

    def name(self) -> str:
        return PROVIDER_KEY

    def description(self) -> str:
        return "Didban"

    def storageType(self) -> str:
        return "Didban"

    def isValid(self) -> bool:
        return bool(self._memory.isValid())

    def capabilities(self) -> Any:
        can = QgsVectorDataProvider.Capability
        return (can.AddFeatures | can.DeleteFeatures | can.ChangeAttributeValues | can.ChangeGeometries | can.ChangeFeatures
                | can.AddAttributes | can.SelectAtId)

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self._memory.crs()

    def wkbType(self) -> Any:
        return self._memory.wkbType()

    def fields(self) -> QgsFields:
        return self._memory.fields()

    def extent(self) -> QgsRectangle:
        return self._memory.extent()

    def featureCount(self) -> int:
        return int(self._memory.featureCount())

    def featureSource(self) -> QgsAbstractFeatureSource:
        return self._memory.featureSource()

    def getFeatures(self, request: Optional[QgsFeatureRequest] = None) -> QgsFeatureIterator:
        return self._memory.getFeatures(QgsFeatureRequest() if request is None else request)

    def minimumValue(self, index: int) -> Any:
        return self._memory.minimumValue(index)

    def maximumValue(self, index: int) -> Any:
        return self._memory.maximumValue(index)

    def supportsSubsetString(self) -> bool:
        return True

    def subsetString(self) -> str:
        return str(self._memory.subsetString())

    def setSubsetString(self, subset: str, updateFeatureCount: bool = True) -> bool:
        is_changed = subset != self.subsetString()
        is_valid = bool(self._memory.setSubsetString(subset, updateFeatureCount))
        if is_valid and is_changed:
            # A project saves the layer's filter as a part of its source.
            others = [part for part in parse_qsl(self.dataSourceUri()) if part[0] != "subset"]
            self.setDataSourceUri(urlencode([*others, ("subset", subset)]))
            self.dataChanged.emit()
        return is_valid

    def defaultValueClause(self, index: int) -> str:
        return Translator()("next_free_code") if index == self.fields().indexOf("code") else ""

    def addAttributes(self, attributes: List[QgsField]) -> bool:
        return bool(self._memory.addAttributes(attributes))

    def addFeatures(self, features: List[QgsFeature], _flags: Any = None) -> Tuple[bool, List[QgsFeature]]:
        def add() -> None:
            new = [{**self._named(dict(enumerate(feature.attributes()))), GEOMETRY: geojson_of(feature.geometry())}
                   for feature in features]
            for feature, code in zip(features, self.editor.add(new)):
                feature.setId(self.mirror.ids[code])

        return self._attempt(add), features

    def deleteFeatures(self, ids: Iterable[int]) -> bool:
        codes = self._codes()
        return self._attempt(lambda: self.editor.retire([codes[number] for number in ids if number in codes]))

    def changeAttributeValues(self, attributes: Dict[int, Dict[int, Any]]) -> bool:
        return self.changeFeatures(attributes, {})

    def changeGeometryValues(self, geometries: Dict[int, QgsGeometry]) -> bool:
        return self.changeFeatures({}, geometries)

    def changeFeatures(self, attributes: Dict[int, Dict[int, Any]], geometries: Dict[int, QgsGeometry]) -> bool:
        codes = self._codes()
        changes = {codes[number]: self._named(values) for number, values in attributes.items() if number in codes}
        for number, geometry in geometries.items():
            if number in codes:
                changes.setdefault(codes[number], {})[GEOMETRY] = geojson_of(geometry)
        return self._attempt(lambda: self.editor.change(changes))

    def _codes(self) -> Dict[int, str]:
        return {number: code for code, number in self.mirror.ids.items()}

    def _named(self, values: Dict[int, Any]) -> Json:
        names = self.fields().names()
        return {names[index]: json_value(value) for index, value in values.items() if index < len(names)}

    def _attempt(self, save: Callable[[], None]) -> bool:
        try:
            save()
        except Failure as failure:
            # QGIS shows this text both as plain text and as HTML, so it cannot be escaped, and must have no tags.
            self.pushError(str(failure).replace("<", "‹"))
            return False
        return True


def create_provider(source: str, _options: Any, _flags: Any = None) -> QgsVectorDataProvider:
    # QGIS cannot unregister a provider. After an upgrade of the plugin, this finds the new class.
    return importlib.import_module(__name__).RegistryProvider(source)


def register_provider() -> None:
    registry = QgsProviderRegistry.instance()
    if PROVIDER_KEY not in registry.providerList():
        registry.registerProvider(QgsProviderMetadata(PROVIDER_KEY, "Didban", create_provider))
