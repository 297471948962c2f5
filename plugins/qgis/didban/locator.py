"""Finds codes and names from QGIS's locator bar."""
import json
from typing import Callable, List, Optional

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback, QgsLocatorContext, QgsLocatorFilter, QgsLocatorResult

from .client import Client, Json
from .session import Session
from .translations import Translator, left_to_right
from .unit_list import matching_codes

MAX_RESULTS = 15


class Locator(QgsLocatorFilter):
    def __init__(self, session: Callable[[], Optional[Session]], translate: Translator) -> None:
        super().__init__()
        self._session = session
        self._translate = translate
        self._client: Optional[Client] = None
        self._found: List[Json] = []

    def name(self) -> str:
        return "didban"

    def displayName(self) -> str:
        return self._translate("didban")

    def prefix(self) -> str:
        return "didban"

    def clone(self) -> "Locator":
        return Locator(self._session, self._translate)

    def prepare(self, text: str, _context: QgsLocatorContext) -> List[str]:
        """Searches the fleet, which has unregistered units too. QGIS calls this on the main thread, where that is safe."""
        if (session := self._session()) and len(text) > 1:
            self._client = session.client
            self._found = [{**session.fleet.units[code]["properties"], "layer": "units"}
                           for code in matching_codes(session.fleet, self._translate, text)[:MAX_RESULTS]]
        return []

    def fetchResults(self, text: str, _context: QgsLocatorContext, feedback: QgsFeedback) -> None:
        if not self._client:
            return
        request = QgsBlockingNetworkRequest()
        request.setAuthCfg(self._client.auth_id)
        failed = request.get(self._client.request("/api/v1/search", q=text, limit=MAX_RESULTS), True, feedback)
        assets = [] if failed else json.loads(bytes(request.reply().content()))["assets"]
        for found in {(one["layer"], one["code"]): one for one in self._found + assets if not one.get("retired")}.values():
            result = QgsLocatorResult(self, f"{left_to_right(found['code'])}  {found['name'] or ''}", json.dumps(found))
            result.description = self._translate(found["layer"])
            self.resultFetched.emit(result)

    def triggerResult(self, result: QgsLocatorResult) -> None:
        found = json.loads(result.getUserData())
        if not (session := self._session()):
            return
        if found["layer"] == "units":
            session.centre_on(session.fleet.units.get(found["code"], {}).get("geometry"))
        else:
            session.centre_on(found.get("geometry") or {"type": "Point", "coordinates": [found["lon"], found["lat"]]})
