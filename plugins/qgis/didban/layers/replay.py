"""Loads a unit's track for a period, and sets up the temporal controller to play it."""
from datetime import datetime, timezone
from functools import partial
from typing import Callable, Dict

from qgis.core import QgsDateTimeRange, QgsInterval, QgsProject, QgsTemporalNavigationObject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QDateTime
from qgis.PyQt.QtWidgets import QDockWidget

from ..compatibility import START_AND_END_FIELDS
from ..server.client import Client, Json
from ..server.fleet import epoch
from .features import add_features, new_layer
from .field_names import name_fields
from .styles import style_replay, style_track
from ..language.translator import Translator, left_to_right

MAX_FIXES = 100_000
FRAMES = 600
# This is less than the error of GPS, so the marker still looks to be on its line.
TRACK_TOLERANCE_M = 2
# A fix is shown for at most this many seconds. In a longer gap, no marker is better than an old one.
MAX_GAP_S = 300


def iso(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Replay:
    def __init__(self, iface: QgisInterface, client: Client, translate: Translator, warn: Callable[[str], None]) -> None:
        self._iface = iface
        self._client = client
        self._translate = translate
        self._warn = warn
        self._replies: Dict[str, Json] = {}

    def load(self, code: str, start: str, end: str) -> None:
        """The server reads the times, so both calendars and any digits work."""
        if not start and not end:
            start = iso(QDateTime.currentSecsSinceEpoch() - 3600)
        query = {name: value for name, value in {"code": code, "from": start, "to": end, "limit": MAX_FIXES}.items() if value}
        queries: Dict[str, Json] = {"tracks": {**query, "tolerance": TRACK_TOLERANCE_M}, "positions": query}
        for name, own_query in queries.items():
            self._client.fetch(f"/layers/{name}.schema.json", partial(self._on_reply, code, name + " schema"))
            self._client.fetch(f"/layers/{name}.geojson", partial(self._on_reply, code, name), False, **own_query)

    def _on_reply(self, code: str, part: str, body: Json) -> None:
        self._replies[part] = body
        if len(self._replies) == 4:
            self._show(code)

    def _layer(self, title: str, name: str) -> QgsVectorLayer:
        layer = new_layer(title, self._replies[name + " schema"])
        # Unlike the live layers, these are not fetched again, so QGIS should warn that closing loses them.
        layer.removeCustomProperty("skipMemoryLayersCheck")
        add_features(layer, self._replies[name]["features"])
        layer.updateExtents()
        name_fields(layer, name, self._translate)
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
        return layer

    def _show(self, code: str) -> None:
        positions = self._replies["positions"]
        is_truncated = len(positions["features"]) == MAX_FIXES
        # The fixes of a device that the unit did not follow are good, but they would make the marker hop.
        positions["features"] = [fix for fix in positions["features"] if fix["properties"]["reason"] != "other_device"]
        fixes = [feature["properties"] for feature in positions["features"]]
        if is_truncated or not fixes:
            self._warn(self._translate("too_many" if fixes else "no_fixes"))
        if not fixes:
            return
        times = [epoch(fix["time"]) for fix in fixes]
        for fix, fix_time, following in zip(fixes, times, [*times[1:], float("inf")]):
            fix["until"] = iso(min(following, fix_time + MAX_GAP_S))
        fields = self._replies["positions schema"]["properties"]["properties"]["properties"]
        fields["until"] = fields["time"]

        style_track(self._layer(f"{self._translate('track')} {left_to_right(code)}", "tracks"), self._translate)
        points = self._layer(f"{self._translate('replay')} {left_to_right(code)}", "positions")
        style_replay(points)
        temporal = points.temporalProperties()
        temporal.setMode(START_AND_END_FIELDS)
        temporal.setStartField("time")
        temporal.setEndField("until")
        temporal.setIsActive(True)

        first, last = (QDateTime.fromMSecsSinceEpoch(round(moment * 1000)) for moment in (times[0], times[-1] + 1))
        controller = self._iface.mapCanvas().temporalController()
        controller.setNavigationMode(QgsTemporalNavigationObject.NavigationMode.Animated)
        controller.setTemporalExtents(QgsDateTimeRange(first, last))
        controller.setFrameDuration(QgsInterval(max(round((times[-1] - times[0]) / FRAMES), 1)))
        controller.setFramesPerSecond(10)
        controller.setCurrentFrameNumber(0)
        if panel := self._iface.mainWindow().findChild(QDockWidget, "Temporal Controller"):
            panel.show()
