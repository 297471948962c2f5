"""Connects to one server, and keeps the project's layers up to date."""
import time
from functools import partial
from typing import Callable, List, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject, QgsRectangle,
                       QgsVectorLayer)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QTimer

from .editing.registry_layer import EDITABLE_LAYERS, RegistryLayer, new_registry_layer
from .language.translator import Translator
from .layers.basemap import basemap_layer
from .layers.features import WGS84, declare_fields, field_types_of, geometry_of, new_layer
from .layers.field_names import name_fields
from .layers.mirror import Mirror, deselect
from .layers.project_layers import ORDER, add_layer, find_layer
from .layers.styles import STYLES, set_map_tip
from .layers.units import UnitWriter
from .server.client import Client, Json
from .server.fleet import Fleet
from .server.stream import Stream

TICK_MS = 100
REDRAW_S = 1.0
METRES_PER_DEGREE = 111_000


class Session:
    def __init__(self, client: Client, canvas: QgsMapCanvas, translate: Translator, add_layers: bool,
                 on_refresh: Callable[[], None], on_added: Callable[[List[str]], None]) -> None:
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
        self._incidents: Optional[Mirror] = None
        self._registry = {name: RegistryLayer(name, client, translate, on_added, partial(self._on_filled, name))
                          for name in EDITABLE_LAYERS}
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
        for layer in self._registry.values():
            layer.close()

    def centre_on(self, geometry: Optional[Json]) -> None:
        if geometry:
            self._canvas.setCenter(self._to_canvas().transform(QgsPointXY(geometry_of(geometry).boundingBox().center())))
            self._canvas.refresh()

    def show_place(self, geometry: Json, radius_m: float) -> None:
        """Zooms to the geometry with that much around it, and makes it flash."""
        shape = geometry_of(geometry)
        self._canvas.setExtent(self._to_canvas().transformBoundingBox(shape.boundingBox().buffered(radius_m / METRES_PER_DEGREE)))
        self._canvas.refresh()
        self._canvas.flashGeometries([shape], QgsCoordinateReferenceSystem(WGS84))

    def _to_canvas(self) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(QgsCoordinateReferenceSystem(WGS84),
                                      self._canvas.mapSettings().destinationCrs(), QgsProject.instance())

    def _on_message(self, kind: str, message: Json) -> None:
        self.state = "failing" if message["problem"] else "live"
        self.detail = self._translate.member(message, "problem") or ""
        self.fleet.apply(kind, message)
        for name in ORDER if kind == "snapshot" else message.get("layers", ()):
            if name == "basemap":
                self.client.fetch("/api/v1/basemap", self._show_basemap)
            elif name in STYLES:
                self.client.fetch(f"/layers/{name}.schema.json", partial(self._apply_schema, name))

    def _on_lost(self, reason: str) -> None:
        self.state, self.detail = "lost", reason
        self._on_refresh()

    def _new_layer(self, name: str, schema: Json) -> QgsVectorLayer:
        title = self._translate("incidents") if name == "incidents" else self._translate.term("layer", name)
        if name in EDITABLE_LAYERS:
            layer = new_registry_layer(title, name, schema)
        else:
            layer = new_layer(title, schema)
            name_fields(layer, name, self._translate)
        set_map_tip(layer)
        STYLES[name](layer, self._translate)
        return layer

    def _apply_schema(self, name: str, schema: Json) -> None:
        if name in self._to_add and find_layer(name) is None:
            add_layer(name, self._new_layer(name, schema), self._translate("didban"))
        self._to_add.discard(name)
        layer = find_layer(name)
        if name in self._registry:
            self._registry[name].update(schema)
        elif layer is not None:
            declare_fields(layer, field_types_of(schema))
            if name == "incidents":
                self.client.fetch("/layers/incidents.geojson", self._show_incidents, state="open")
            elif self._writer is None or self._writer.layer is not layer:
                self._writer = UnitWriter(layer, self.fleet)

    def _show_incidents(self, collection: Json) -> None:
        layer = find_layer("incidents")
        if layer is None:
            return
        if self._incidents is None or self._incidents.layer is not layer:
            self._incidents = Mirror(layer)
        self._incidents.put(self._incidents.differing(collection["features"]))
        deselect(layer, self._incidents.remove(self._incidents.missing_from(collection["features"])))
        layer.dataChanged.emit()
        layer.triggerRepaint()

    def _on_filled(self, name: str, features: List[Json]) -> None:
        if name == "stations" and self._needs_zoom:
            self._needs_zoom = False
            places = [feature["geometry"] for feature in [*features, *self.fleet.units.values()]]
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
            add_layer("basemap", layer, self._translate("didban"))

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
        for layer in self._registry.values():
            layer.tick()
        # A new redraw interrupts the one in progress, so drawing would never finish if this did not wait.
        if self._writer and not self._is_drawn and not self._canvas.isDrawing():
            self._is_drawn = True
            self._writer.layer.updateExtents()
            self._writer.layer.triggerRepaint()
            if self.followed in self.fleet.units:
                self.centre_on(self.fleet.units[self.followed]["geometry"])
