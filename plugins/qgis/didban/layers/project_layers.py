"""Finds the live layers in the project, and adds them in their order."""
from typing import Dict, List, Optional

from qgis.core import QgsMapLayer, QgsProject

from .styles import STYLES

LAYER_PROPERTY = "didban/layer"
ORDER = [*STYLES, "basemap"]


def find_layers(name: str, project: Optional[QgsProject] = None) -> List[QgsMapLayer]:
    """There are several if the user has duplicated one."""
    layers = (project or QgsProject.instance()).mapLayers().values()
    return [layer for layer in layers if layer.customProperty(LAYER_PROPERTY) == name]


def find_layer(name: str, project: Optional[QgsProject] = None) -> Optional[QgsMapLayer]:
    return next(iter(find_layers(name, project)), None)


def add_layer(name: str, layer: QgsMapLayer, group_title: str) -> None:
    project = QgsProject.instance()
    others: Dict[str, QgsMapLayer] = {other: found for other in ORDER if (found := find_layer(other)) is not None}
    nodes = [project.layerTreeRoot().findLayer(other) for other in others.values()]
    group = next((node.parent() for node in nodes if node), None)
    if group is None:
        group = project.layerTreeRoot().insertGroup(0, group_title)
    layer.setCustomProperty(LAYER_PROPERTY, name)
    project.addMapLayer(layer, False)
    above = sum(ORDER.index(other) < ORDER.index(name) for other in others)
    group.insertLayer(min(above, len(group.children())), layer)
