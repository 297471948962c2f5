"""Keeps the units layer in step with the live stream."""
import time
from typing import Dict, List, Tuple

from qgis.core import QgsVectorLayer

from ..server.fleet import MOVE_FIELDS, Fleet
from .features import add_features, columns_of, geometry_of, value_of

# Writing units stops after this many seconds and continues at the next tick, so that QGIS stays responsive.
WRITE_LIMIT_S = 0.03


class UnitWriter:
    """Copies the fleet's changes to the units layer. A unit keeps its feature, so that it stays selected."""

    def __init__(self, layer: QgsVectorLayer, fleet: Fleet) -> None:
        self.layer = layer
        self._fleet = fleet
        self._ids: Dict[str, int] = {}
        layer.dataProvider().truncate()
        fleet.replaced.update(fleet.units)

    def write_some(self) -> bool:
        """Writes as many changes as the time limit allows. Returns True if it wrote any."""
        deadline = time.monotonic() + WRITE_LIMIT_S
        columns = list(enumerate(columns_of(self.layer.dataProvider().fields())))
        moving = [entry for entry in columns if entry[1][0] in (*MOVE_FIELDS, "stale")]
        changed = False
        for codes, wanted in (self._fleet.replaced, columns), (self._fleet.moved, moving):
            while codes and time.monotonic() < deadline:
                self._write([codes.pop() for _ in range(min(len(codes), 100))], wanted)
                changed = True
        return changed

    def _write(self, codes: List[str], columns: List[Tuple[int, Tuple[str, bool]]]) -> None:
        units = self._fleet.units
        provider = self.layer.dataProvider()
        provider.deleteFeatures([self._ids.pop(code) for code in codes if code in self._ids and code not in units])
        known = {self._ids[code]: units[code] for code in codes if code in self._ids}
        provider.changeGeometryValues({number: geometry_of(unit["geometry"]) for number, unit in known.items()})
        provider.changeAttributeValues({number: {index: value_of(unit["properties"], *column) for index, column in columns}
                                        for number, unit in known.items()})
        new = [code for code in codes if code in units and code not in self._ids]
        if new:
            self._ids.update(zip(new, add_features(self.layer, [units[code] for code in new])))
