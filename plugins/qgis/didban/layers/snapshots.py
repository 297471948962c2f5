"""Makes memory layers whose features are saved inside the project, where QGIS would lose those of other memory layers."""
import json
from typing import Dict, List

from qgis.core import QgsProject, QgsVectorLayer

from ..server.client import Json
from .features import add_features, memory_layer

FEATURES_PROPERTY = "didban/features"


def snapshot_layer(title: str, geometry_type: str, types: Dict[str, str], features: List[Json]) -> QgsVectorLayer:
    layer = memory_layer(title, geometry_type, types)
    kept = [{"geometry": feature["geometry"], "properties": {name: feature["properties"].get(name) for name in types}}
            for feature in features]
    layer.setCustomProperty(FEATURES_PROPERTY, json.dumps(kept, ensure_ascii=False, separators=(",", ":")))
    add_features(layer, kept)
    layer.updateExtents()
    return layer


def restore_snapshots(project: QgsProject) -> None:
    for layer in project.mapLayers().values():
        kept = layer.customProperty(FEATURES_PROPERTY)
        if kept and layer.providerType() == "memory" and layer.featureCount() == 0:
            add_features(layer, json.loads(kept))
            layer.updateExtents()
