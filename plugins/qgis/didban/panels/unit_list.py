"""The dock's table of units. It makes only the rows that are on screen."""
from typing import Any, Dict, List, Optional, Tuple

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from qgis.PyQt.QtGui import QColor

from ..server.fleet import Fleet
from ..layers.styles import STATUS_COLOURS
from ..language.translator import Translator, left_to_right, search_key

COLUMNS = ("code", "status", "position", "name")


def describe_status(unit: Dict[str, Any], translate: Translator) -> str:
    status = translate.term("status", unit["status"])
    return f"{status} ({translate('inferred')})" if unit.get("status_inferred") else status


def matching_codes(fleet: Fleet, translate: Translator, text: str) -> List[str]:
    """Each group of the text must be there, in any order, since right-to-left typing reorders a code's groups."""
    groups = [search_key(group) for group in text.translate(str.maketrans("-*#", "   ")).split()]

    def matches(code: str) -> bool:
        unit = fleet.units[code]["properties"]
        key = search_key(f"{code}{unit['name'] or ''}{unit['device'] or ''}{describe_status(unit, translate)}")
        return all(group in key for group in groups)

    return sorted(filter(matches, fleet.units) if groups else fleet.units)


class UnitList(QAbstractTableModel):
    def __init__(self, translate: Translator) -> None:
        super().__init__()
        self.codes: List[str] = []
        self._translate = translate
        self._fleet = Fleet()
        self._shown: Optional[Tuple[Fleet, int, str]] = None

    def show(self, fleet: Fleet, search: str) -> None:
        self._fleet = fleet
        if self._shown != (fleet, fleet.units_version, search):
            self._shown = fleet, fleet.units_version, search
            codes = matching_codes(fleet, self._translate, search)
            if codes != self.codes:
                self.beginResetModel()
                self.codes = codes
                self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.codes) - 1, len(COLUMNS) - 1))

    def rowCount(self, parent: QModelIndex = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.codes)

    def columnCount(self, _parent: QModelIndex = QModelIndex()) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Optional[str]:
        if role != Qt.ItemDataRole.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        if COLUMNS[section] == "position":
            return self._translate("position")
        return self._translate.term("field", COLUMNS[section])

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        code, column = self.codes[index.row()], COLUMNS[index.column()]
        if code not in self._fleet.units:
            return None
        unit = self._fleet.units[code]["properties"]
        if role == Qt.ItemDataRole.DecorationRole and column == "status":
            return QColor(STATUS_COLOURS.get(unit["status"], "grey"))
        if role == Qt.ItemDataRole.ForegroundRole and column == "position" and (unit["stale"] or unit["quality"] == "suspect"):
            return QColor("#c62828")
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return {"code": left_to_right(code), "status": describe_status(unit, self._translate), "name": unit["name"],
                "position": self._describe_position(code)}[column]

    def _describe_position(self, code: str) -> str:
        unit = self._fleet.units[code]["properties"]
        age = self._fleet.age(code)
        notes = []
        if age is not None:
            notes.append(self._translate("seconds", round(age)) if age < 120 else self._translate("minutes", int(age // 60)))
        warnings = {"stale": unit["stale"] and age is not None, "manual": unit["manual"],
                    "suspect": unit["quality"] == "suspect", "no_fix": unit["quality"] == "no_fix"}
        return " · ".join(notes + [self._translate(name) for name, applies in warnings.items() if applies])
