"""Keeps a memory layer equal to one of the server's layers."""
from typing import Dict, Iterable, List

from qgis.core import QgsVectorLayer

from ..server.client import Json
from .features import add_features, columns_of, geometry_of, value_of


def deselect(layer: QgsVectorLayer, ids: List[int]) -> None:
    """QGIS announces every call as a new selection, so it is called only if that is true."""
    if selected := set(ids).intersection(layer.selectedFeatureIds()):
        layer.deselect(list(selected))


class Mirror:
    """A code keeps its feature id for as long as it exists, so that selections and unsaved edits stay on it."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.layer = layer
        # Both are by code. The features are the GeoJSON that the server last gave.
        self.features: Dict[str, Json] = {}
        self.ids: Dict[str, int] = {}
        layer.dataProvider().truncate()

    def differing(self, features: Iterable[Json]) -> List[Json]:
        """Returns those that are new or have changed."""
        return [feature for feature in features if self.features.get(feature["properties"]["code"]) != feature]

    def missing_from(self, features: Iterable[Json]) -> List[str]:
        return list(self.features.keys() - {feature["properties"]["code"] for feature in features})

    def put(self, features: Iterable[Json]) -> None:
        by_code = {feature["properties"]["code"]: feature for feature in features}
        provider = self.layer.dataProvider()
        columns = list(enumerate(columns_of(provider.fields())))
        known = {self.ids[code]: feature for code, feature in by_code.items() if code in self.ids}
        provider.changeGeometryValues({number: geometry_of(feature["geometry"]) for number, feature in known.items()})
        provider.changeAttributeValues({number: {index: value_of(feature["properties"], *column) for index, column in columns}
                                        for number, feature in known.items()})
        new = [code for code in by_code if code not in self.ids]
        if new:
            self.ids.update(zip(new, add_features(self.layer, [by_code[code] for code in new])))
        self.features.update(by_code)
        self.layer.updateExtents()

    def remove(self, codes: List[str]) -> List[int]:
        """Returns the ids that the features had."""
        removed = [self.ids.pop(code) for code in codes]
        for code in codes:
            del self.features[code]
        self.layer.dataProvider().deleteFeatures(removed)
        self.layer.updateExtents()
        return removed
