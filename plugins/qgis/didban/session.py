"""Connects to one server, and keeps the project's layers up to date."""
import time
from functools import partial
from typing import Callable, Dict, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsLayerTreeGroup, QgsMapLayer, QgsPointXY,
                       QgsProject, QgsRectangle)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QTimer

from .basemap import basemap_layer
from .client import Client, Json, Stream
from .fleet import Fleet
from .layers import UnitWriter, declare_fields, fill, geometry_of, new_layer
from .styles import STYLES, set_map_tip
from .translations import Translator

LAYER_PROPERTY = "didban/layer"
ORDER = [*STYLES, "basemap"]
TICK_MS = 100
REDRAW_S = 1.0


def find_layer(name: str) -> Optional[QgsMapLayer]:
    layers = QgsProject.instance().mapLayers().values()
    return next((layer for layer in layers if layer.customProperty(LAYER_PROPERTY) == name), None)


class Session:
    def __init__(self, client: Client, canvas: QgsMapCanvas, translate: Translator, add_layers: bool,
                 on_refresh: Callable[[], None]) -> None:
        """Without `add_layers`, a layer that the user took out of a saved project stays out."""
        self.client = client
        self.fleet = Fleet()
        self.state = "connecting"
        self.detail = ""
        self.followed: Optional[str] = None
        self._canvas = canvas
        self._translate = translate
        self._to_add = set(ORDER if add_layers else ())
        self._needs_zoom = add_layers and not QgsProject.instance().mapLayers()
        self._on_refresh = on_refresh
        self._writer: Optional[UnitWriter] = None
        self._is_drawn = True
        self._refreshed = 0.0
        self._timer = QTimer()
        self._timer.timeout.connect(self._tick)
        self._timer.start(TICK_MS)
        self._stream = Stream(client, self._on_message, self._on_lost)

    def close(self) -> None:
        self._timer.stop()
        self._stream.close()
        self.client.close()

    def centre_on(self, geometry: Optional[Json]) -> None:
        if geometry:
            self._canvas.setCenter(self._to_canvas().transform(QgsPointXY(geometry_of(geometry).boundingBox().center())))
            self._canvas.refresh()

    def _to_canvas(self) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"),
                                      self._canvas.mapSettings().destinationCrs(), QgsProject.instance())

    def _on_message(self, kind: str, message: Json) -> None:
        self.state, self.detail = "failing" if message["problem"] else "live", message["problem"] or ""
        self.fleet.apply(kind, message)
        for name in ORDER if kind == "snapshot" else message.get("layers", ()):
            if name == "basemap":
                self.client.fetch("/api/v1/basemap", self._show_basemap)
            elif name in STYLES:
                self.client.fetch(f"/layers/{name}.schema.json", partial(self._apply_schema, name))

    def _on_lost(self, reason: str) -> None:
        self.state, self.detail = "lost", reason
        self._on_refresh()

    def _add(self, name: str, layer: QgsMapLayer) -> None:
        project = QgsProject.instance()
        others: Dict[str, QgsMapLayer] = {other: found for other in ORDER if (found := find_layer(other))}
        nodes = [project.layerTreeRoot().findLayer(other) for other in others.values()]
        group: QgsLayerTreeGroup = next((node.parent() for node in nodes if node), None)
        if group is None:
            group = project.layerTreeRoot().insertGroup(0, self._translate("didban"))
        layer.setCustomProperty(LAYER_PROPERTY, name)
        project.addMapLayer(layer, False)
        above = sum(ORDER.index(other) < ORDER.index(name) for other in others)
        group.insertLayer(min(above, len(group.children())), layer)

    def _apply_schema(self, name: str, schema: Json) -> None:
        layer = find_layer(name)
        if layer is None and name in self._to_add:
            layer = new_layer(self._translate(name), schema)
            set_map_tip(layer)
            STYLES[name](layer, self._translate)
            self._add(name, layer)
        self._to_add.discard(name)
        if layer is None:
            return
        declare_fields(layer, schema)
        if name == "units":
            self._writer = self._writer if self._writer and self._writer.layer is layer else UnitWriter(layer, self.fleet)
        else:
            self.client.fetch(f"/layers/{name}.geojson", partial(self._fill, name), state="open")

    def _fill(self, name: str, collection: Json) -> None:
        if (layer := find_layer(name)) is not None:
            fill(layer, collection["features"])
        if name == "stations" and self._needs_zoom:
            self._needs_zoom = False
            places = [feature["geometry"] for feature in [*collection["features"], *self.fleet.units.values()]]
            points = [place["coordinates"] for place in places if place] or [[44, 25], [63, 40]]
            # The delay lets QGIS zoom to the first layer of the project before this zoom replaces that one.
            QTimer.singleShot(300, partial(self._zoom_to, *(pick(axis) for pick in (min, max) for axis in zip(*points))))

    def _zoom_to(self, west: float, south: float, east: float, north: float) -> None:
        QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
        self._canvas.setExtent(self._to_canvas().transformBoundingBox(QgsRectangle(west, south, east, north).buffered(0.004)))
        self._canvas.refresh()

    def _show_basemap(self, tiles: Json) -> None:
        layer = basemap_layer(self._translate("basemap"), tiles, self.client.auth_id)
        if layer is not None and "basemap" in self._to_add and find_layer("basemap") is None:
            self._to_add.discard("basemap")
            self._add("basemap", layer)

    def _tick(self) -> None:
        if self._writer and self._writer.layer is not find_layer("units"):
            self._writer = None
        if self._writer and self._writer.write_some():
            self._is_drawn = False
        if time.monotonic() - self._refreshed < REDRAW_S:
            return
        self._refreshed = time.monotonic()
        self.fleet.mark_stale_units()
        self._on_refresh()
        # A new redraw interrupts the one in progress, so drawing would never finish if this did not wait.
        if self._writer and not self._is_drawn and not self._canvas.isDrawing():
            self._is_drawn = True
            self._writer.layer.updateExtents()
            self._writer.layer.triggerRepaint()
            if self.followed in self.fleet.units:
                self.centre_on(self.fleet.units[self.followed]["geometry"])
