"""Finds codes, names and addresses from QGIS's locator bar."""
import json
from typing import Callable, List, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsFeedback, QgsLocatorContext,
                       QgsLocatorFilter, QgsLocatorResult, QgsProject)

from .compatibility import locator_data
from .language.translator import Translator, left_to_right
from .layers.features import WGS84
from .panels.unit_list import matching_codes
from .server.client import Client, Failure, Json
from .session import Session

MAX_RESULTS = 15
MAX_ADDRESSES = 8
LEAST_VIEW_RADIUS_M = 200


def map_centre(context: QgsLocatorContext) -> Optional[str]:
    """Returns the middle of the map as LAT,LON, if the map has one."""
    if context.targetExtent.isEmpty() or not context.targetExtentCrs.isValid():
        return None
    transform = QgsCoordinateTransform(context.targetExtentCrs, QgsCoordinateReferenceSystem(WGS84), QgsProject.instance())
    try:
        centre = transform.transform(context.targetExtent.center())
    except QgsCsException:
        return None
    return f"{centre.y():.5f},{centre.x():.5f}" if abs(centre.y()) <= 90 and abs(centre.x()) <= 180 else None


class Locator(QgsLocatorFilter):
    def __init__(self, session: Callable[[], Optional[Session]], translate: Translator) -> None:
        super().__init__()
        self._session = session
        self._translate = translate
        self._client: Optional[Client] = None
        self._near: Optional[str] = None
        self._found: List[Json] = []

    def name(self) -> str:
        return "didban"

    def displayName(self) -> str:
        return self._translate("didban")

    def prefix(self) -> str:
        return "didban"

    def clone(self) -> "Locator":
        return Locator(self._session, self._translate)

    def prepare(self, text: str, context: QgsLocatorContext) -> List[str]:
        """Searches the fleet, which has unregistered units too. QGIS calls this on the main thread, where that is safe."""
        if (session := self._session()) and len(text) > 1:
            self._client = session.client
            self._near = map_centre(context)
            self._found = [{**session.fleet.units[code]["properties"], "layer": "units"}
                           for code in matching_codes(session.fleet, self._translate, text)[:MAX_RESULTS]]
        return []

    def fetchResults(self, text: str, _context: QgsLocatorContext, feedback: QgsFeedback) -> None:
        assets = self._ask("/api/v1/search", {"q": text, "limit": MAX_RESULTS}, "assets", feedback)
        unique = {(one["layer"], one["code"]): one for one in self._found + assets if not one.get("retired")}
        for found in unique.values():
            result = QgsLocatorResult(self, f"{left_to_right(found['code'])}  {found['name'] or ''}", json.dumps(found))
            result.description = self._translate.term("item", found["layer"])
            self.resultFetched.emit(result)

        query = {"q": text, "limit": MAX_ADDRESSES, **({"near": self._near} if self._near else {})}
        listed = {code for _, code in unique}
        for rank, place in enumerate(self._ask("/api/v1/places", query, "places", feedback)):
            if place.get("code") not in listed:
                self._offer_address(place, rank)

    def triggerResult(self, result: QgsLocatorResult) -> None:
        found = json.loads(locator_data(result))
        if not (session := self._session()):
            return
        if found.get("layer") == "units":
            session.centre_on(session.fleet.units.get(found["code"], {}).get("geometry"))
        else:
            geometry = found.get("geometry") or {"type": "Point", "coordinates": [found["lon"], found["lat"]]}
            session.show_place(geometry, max(2 * (found.get("radius_m") or 0), LEAST_VIEW_RADIUS_M))

    def _ask(self, path: str, query: Json, member: str, feedback: QgsFeedback) -> List[Json]:
        if not self._client or feedback.isCanceled():
            return []
        try:
            return list(self._client.call(path, query, feedback=feedback)[member])
        except Failure:
            # Half-typed text is often refused, and the panel already says when the connection is lost.
            return []

    def _offer_address(self, place: Json, rank: int) -> None:
        """The description says how exact the place is, and what part of the text it does not explain."""
        result = QgsLocatorResult(self, place["name"], json.dumps(place))
        notes = [place.get("area"), self._translate("within_metres", round(place["radius_m"]))]
        if place.get("unmatched"):
            notes.append(self._translate("not_matched", "، ".join(place["unmatched"])))
        result.description = " · ".join(note for note in notes if note)
        result.group = self._translate("addresses")
        # QGIS sorts by score, and the server's order is the best one.
        result.score = 0.4 - rank / 100
        self.resultFetched.emit(result)
