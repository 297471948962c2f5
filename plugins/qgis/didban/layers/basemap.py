"""Makes a QGIS layer from the server's basemap."""
import html
import re
from typing import Optional

from qgis.core import (QgsDataSourceUri, QgsFillSymbol, QgsLineSymbol, QgsMapLayer, QgsPalLayerSettings, QgsRasterLayer,
                       QgsVectorTileBasicLabeling, QgsVectorTileBasicLabelingStyle, QgsVectorTileBasicRenderer,
                       QgsVectorTileBasicRendererStyle, QgsVectorTileLayer, QgsWkbTypes)

from ..compatibility import set_attribution
from ..server.client import Json
from .styles import label

AREAS = {"landuse": "#f1eee8", "landcover": "#dcebd0", "park": "#d2e8c4", "water": "#b5d5ec", "building": "#e9e5df"}
LINES = [("waterway", "true", "#b5d5ec", 1.6),
         ("transportation", "class IN ('minor', 'service', 'track')", "#cfcac2", 0.5),
         ("transportation", "class IN ('secondary', 'tertiary')", "#c2bbb0", 0.9),
         ("transportation", "class IN ('motorway', 'trunk', 'primary')", "#e8bf7a", 1.4)]


def basemap_layer(title: str, tiles: Json, auth_id: str) -> Optional[QgsMapLayer]:
    if not tiles["tiles"]:
        return None
    uri = QgsDataSourceUri()
    # Below a vector layer's minimum zoom, QGIS asks for every tile in view and draws nothing until they arrive.
    min_zoom = 0 if tiles["format"] == "pbf" else tiles["minzoom"]
    for name, value in {"type": "xyz", "url": tiles["tiles"][0], "zmin": min_zoom, "zmax": tiles["maxzoom"]}.items():
        uri.setParam(name, str(value))
    uri.setAuthConfigId(auth_id)
    source = bytes(uri.encodedUri()).decode()
    layer = vector_tiles(source, title) if tiles["format"] == "pbf" else QgsRasterLayer(source, title, "wms")
    set_attribution(layer, tiles["attribution"])
    # A print layout takes its credits from here.
    metadata = layer.metadata()
    metadata.setRights([html.unescape(re.sub("<[^>]*>", "", tiles["attribution"] or ""))])
    layer.setMetadata(metadata)
    return layer


def vector_tiles(source: str, title: str) -> QgsVectorTileLayer:
    area, line = QgsWkbTypes.GeometryType.PolygonGeometry, QgsWkbTypes.GeometryType.LineGeometry
    parts = [(name, "true", area, QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"}))
             for name, colour in AREAS.items()]
    parts += [(name, condition, line, QgsLineSymbol.createSimple({"color": colour, "width": str(width)}))
              for name, condition, colour, width in LINES]
    styles = []
    for name, condition, geometry, symbol in parts:
        style = QgsVectorTileBasicRendererStyle(name, name, geometry)
        style.setFilterExpression(condition)
        style.setSymbol(symbol)
        styles.append(style)
    renderer = QgsVectorTileBasicRenderer()
    renderer.setStyles(styles)

    text = label("name", 7.5, "#6d665c")
    text.placement = QgsPalLayerSettings.Placement.Line
    text.priority = 0
    names = QgsVectorTileBasicLabelingStyle()
    names.setLayerName("transportation_name")
    names.setGeometryType(line)
    names.setLabelSettings(text)
    labeling = QgsVectorTileBasicLabeling()
    labeling.setStyles([names])

    layer = QgsVectorTileLayer(source, title)
    layer.setRenderer(renderer)
    layer.setLabeling(labeling)
    return layer
