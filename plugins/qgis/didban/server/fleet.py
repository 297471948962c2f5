"""Holds the units and events as the live stream last described them."""
import time
from datetime import datetime
from typing import Dict, Optional, Set

from .client import Json

MOVE_FIELDS = ("time", "speed", "heading", "altitude", "accuracy", "heard")
MAX_EVENTS = 500


def epoch(text: str) -> float:
    return datetime.fromisoformat(text.replace("Z", "+00:00")).timestamp()


class Fleet:
    def __init__(self) -> None:
        self.units: Dict[str, Json] = {}
        self.events: Dict[int, Json] = {}
        # These units are not yet written to the layer: those that only moved, and those that changed in another way.
        self.moved: Set[str] = set()
        self.replaced: Set[str] = set()
        self.units_version = 0
        self.events_version = 0
        self._fix_times: Dict[str, float] = {}
        self._clock_offset = 0.0
        self._stale_after = 300.0

    def apply(self, kind: str, message: Json) -> None:
        self._clock_offset = epoch(message["time"]) - time.monotonic()
        if kind == "snapshot":
            self._stale_after = message["stale_after_s"]
            message["removed"] = list(self.units)
            self.events.clear()
        for code in message.get("removed", ()):
            self.units.pop(code, None)
            self._fix_times.pop(code, None)
            self.replaced.add(code)
        for feature in message.get("units", ()):
            code = feature["properties"]["code"]
            self.units[code] = feature
            self._update_fix_time(code)
            self.replaced.add(code)
        for move in message.get("moves", ()):
            feature = self.units[move["code"]]
            feature["geometry"] = {"type": "Point", "coordinates": [move["lon"], move["lat"]]}
            feature["properties"].update({name: move.get(name) for name in MOVE_FIELDS})
            self._update_fix_time(move["code"])
            self.moved.add(move["code"])
        self.units_version += bool(message.get("removed") or message.get("units"))
        self._add_events(kind, message)

    def age(self, code: str) -> Optional[float]:
        """Returns the seconds since the unit's position was recorded, by the server's clock."""
        fix_time = self._fix_times.get(code)
        return None if fix_time is None else max(time.monotonic() + self._clock_offset - fix_time, 0)

    def mark_stale_units(self) -> None:
        oldest = time.monotonic() + self._clock_offset - self._stale_after
        for code, fix_time in self._fix_times.items():
            if fix_time < oldest and not self.units[code]["properties"]["stale"]:
                self.units[code]["properties"]["stale"] = True
                self.moved.add(code)

    def _update_fix_time(self, code: str) -> None:
        properties = self.units[code]["properties"]
        self._fix_times.pop(code, None)
        if properties["time"]:
            self._fix_times[code] = epoch(properties["time"])
        age = self.age(code)
        properties["stale"] = age is None or age > self._stale_after

    def _add_events(self, kind: str, message: Json) -> None:
        events = message.get("events", ())
        for event in events:
            if event["properties"].get("withdrawn"):
                self.events.pop(event["properties"]["event_id"], None)
            else:
                self.events[event["properties"]["event_id"]] = event
        self.events_version += bool(events) or kind == "snapshot"
        for number in sorted(self.events)[:-MAX_EVENTS] if events else ():
            if not is_open_alert(self.events[number]):
                del self.events[number]


def is_open_alert(event: Json) -> bool:
    return bool(event["properties"]["alert"] and not event["properties"]["acknowledged"])
