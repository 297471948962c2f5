"""What the stream has said of units and events."""
import time
from datetime import datetime
from typing import Dict, Optional, Set

from .client import Json

MOVE_FIELDS = ("time", "speed", "heading", "altitude", "accuracy", "heard")
MOST_EVENTS = 500


def epoch(text: str) -> float:
    return datetime.fromisoformat(text.replace("Z", "+00:00")).timestamp()


class Fleet:
    def __init__(self) -> None:
        self.units: Dict[str, Json] = {}
        self.events: Dict[int, Json] = {}
        # What the layer has yet to be told: codes that only moved, and codes that changed in any other way.
        self.moved: Set[str] = set()
        self.replaced: Set[str] = set()
        self.roster_version = 0
        self.events_version = 0
        self._taken: Dict[str, float] = {}
        self._clock_ahead = 0.0
        self._stale_after = 300.0

    def apply(self, kind: str, message: Json) -> None:
        self._clock_ahead = epoch(message["time"]) - time.monotonic()
        if kind == "snapshot":
            self._stale_after = message["stale_after_s"]
            message["removed"] = list(self.units)
            self.events.clear()
        for code in message.get("removed", ()):
            self.units.pop(code, None)
            self._taken.pop(code, None)
            self.replaced.add(code)
        for feature in message.get("units", ()):
            code = feature["properties"]["code"]
            self.units[code] = feature
            self._date(code)
            self.replaced.add(code)
        for move in message.get("moves", ()):
            feature = self.units[move["code"]]
            feature["geometry"] = {"type": "Point", "coordinates": [move["lon"], move["lat"]]}
            feature["properties"].update({name: move.get(name) for name in MOVE_FIELDS})
            self._date(move["code"])
            self.moved.add(move["code"])
        self.roster_version += bool(message.get("removed") or message.get("units"))
        self._add_events(kind, message)

    def age(self, code: str) -> Optional[float]:
        """Seconds since the unit's position was taken, by the server's clock."""
        taken = self._taken.get(code)
        return None if taken is None else max(time.monotonic() + self._clock_ahead - taken, 0)

    def notice_stale(self) -> None:
        oldest = time.monotonic() + self._clock_ahead - self._stale_after
        for code, taken in self._taken.items():
            if taken < oldest and not self.units[code]["properties"]["stale"]:
                self.units[code]["properties"]["stale"] = True
                self.moved.add(code)

    def _date(self, code: str) -> None:
        properties = self.units[code]["properties"]
        self._taken.pop(code, None)
        if properties["time"]:
            self._taken[code] = epoch(properties["time"])
        age = self.age(code)
        properties["stale"] = age is None or age > self._stale_after

    def _add_events(self, kind: str, message: Json) -> None:
        events = message.get("events", ())
        self.events.update({event["properties"]["event_id"]: event for event in events})
        self.events_version += bool(events) or kind == "snapshot"
        for number in sorted(self.events)[:-MOST_EVENTS] if events else ():
            if not is_open_alert(self.events[number]):
                del self.events[number]


def is_open_alert(event: Json) -> bool:
    return bool(event["properties"]["alert"] and not event["properties"]["acknowledged"])
