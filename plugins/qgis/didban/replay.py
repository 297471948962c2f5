"""A unit's track for a period, set up for the temporal controller."""
from functools import partial
from typing import Callable, Dict

from qgis.core import (QgsDateTimeRange, QgsInterval, QgsProject, QgsTemporalNavigationObject, QgsVectorLayer,
                       QgsVectorLayerTemporalProperties)
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis.PyQt.QtWidgets import QDockWidget

from .client import Client, Json
from .fleet import epoch
from .layers import fill, new_layer
from .styles import style_replay, style_track
from .words import Words, left_to_right

MOST_FIXES = 100_000
FRAMES = 600
# In a longer silence the replay shows no marker, rather than an old one.
HOLD_S = 300


def iso(seconds: float) -> str:
    return str(QDateTime.fromMSecsSinceEpoch(round(seconds * 1000), Qt.UTC).toString(Qt.ISODateWithMs))


class Replay:
    def __init__(self, iface: QgisInterface, client: Client, words: Words, tell: Callable[[str], None]) -> None:
        self._iface, self._client, self._words, self._tell = iface, client, words, tell
        self._parts: Dict[str, Json] = {}

    def load(self, code: str, start: str, end: str) -> None:
        """The server reads the times, so both calendars and any digits work."""
        if not start and not end:
            start = iso(QDateTime.currentSecsSinceEpoch() - 3600)
        query = {name: value for name, value in {"code": code, "from": start, "to": end, "limit": MOST_FIXES}.items() if value}
        for name in "tracks", "positions":
            self._client.fetch(f"/layers/{name}.schema.json", partial(self._take, code, name + " schema"))
            self._client.fetch(f"/layers/{name}.geojson", partial(self._take, code, name), False, **query)

    def _take(self, code: str, part: str, body: Json) -> None:
        self._parts[part] = body
        if len(self._parts) == 4:
            self._show(code)

    def _layer(self, title: str, name: str) -> QgsVectorLayer:
        layer = new_layer(title, self._parts[name + " schema"])
        # Unlike the live layers, these are not fetched again, so QGIS should warn that closing loses them.
        layer.removeCustomProperty("skipMemoryLayersCheck")
        fill(layer, self._parts[name]["features"])
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
        return layer

    def _show(self, code: str) -> None:
        fixes = [feature["properties"] for feature in self._parts["positions"]["features"]]
        if len(fixes) in (0, MOST_FIXES):
            self._tell(self._words("too_many" if fixes else "no_fixes"))
        if not fixes:
            return
        times = [epoch(fix["time"]) for fix in fixes]
        for fix, taken, following in zip(fixes, times, [*times[1:], float("inf")]):
            fix["until"] = iso(min(following, taken + HOLD_S))
        fields = self._parts["positions schema"]["properties"]["properties"]["properties"]
        fields["until"] = fields["time"]

        style_track(self._layer(f"{self._words('track')} {left_to_right(code)}", "tracks"))
        points = self._layer(f"{self._words('replay')} {left_to_right(code)}", "positions")
        style_replay(points)
        temporal = points.temporalProperties()
        temporal.setMode(QgsVectorLayerTemporalProperties.ModeFeatureDateTimeStartAndEndFromFields)
        temporal.setStartField("time")
        temporal.setEndField("until")
        temporal.setIsActive(True)

        first, last = (QDateTime.fromString(iso(moment), Qt.ISODateWithMs).toLocalTime() for moment in (times[0], times[-1] + 1))
        controller = self._iface.mapCanvas().temporalController()
        controller.setNavigationMode(QgsTemporalNavigationObject.Animated)
        controller.setTemporalExtents(QgsDateTimeRange(first, last))
        controller.setFrameDuration(QgsInterval(max(round((times[-1] - times[0]) / FRAMES), 1)))
        controller.setFramesPerSecond(10)
        controller.setCurrentFrameNumber(0)
        if panel := self._iface.mainWindow().findChild(QDockWidget, "Temporal Controller"):
            panel.show()
