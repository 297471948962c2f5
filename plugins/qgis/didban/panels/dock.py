"""The plugin's main panel, which shows the connection, the units, the track form and the events."""
from typing import Callable, Optional, Tuple

from qgis.gui import QgsAuthConfigSelect, QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QDateTime, QLocale, Qt, QTimeZone
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (QAbstractItemView, QCheckBox, QFormLayout, QHBoxLayout, QLabel, QLineEdit, QListWidget,
                                 QListWidgetItem, QPushButton, QTableView, QVBoxLayout, QWidget)

from ..server.client import Json
from .false_alarm import ask_to_dismiss, is_spoofing_alert
from ..server.fleet import Fleet, is_open_alert
from ..session import Session
from ..language.translator import Translator
from .unit_list import UnitList

STATE_COLOURS = {"idle": "#607d8b", "connecting": "#607d8b", "live": "#2e7d32", "lost": "#c62828", "failing": "#e65100"}


def row(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class Panel(QWidget):
    def __init__(self, translate: Translator, connect: Callable[[str, str], None], load_track: Callable[[str, str, str], None],
                 switch_language: Callable[[], None]) -> None:
        super().__init__()
        self._translate = translate
        self._session: Optional[Session] = None
        self._selected: Optional[str] = None
        self._events_shown: Optional[Tuple[Fleet, int]] = None
        self.setLayoutDirection(Qt.LayoutDirection.RightToLeft if translate.is_persian else Qt.LayoutDirection.LeftToRight)
        layout = QVBoxLayout(self)
        self._add_connection(layout, connect, switch_language)
        self._add_units(layout)
        self._add_track(layout, load_track)
        self._add_events(layout)
        self.refresh(None)

    def _add_connection(self, layout: QVBoxLayout, connect: Callable[[str, str], None], switch: Callable[[], None]) -> None:
        self.state = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.address = QLineEdit(placeholderText=self._translate("address"), layoutDirection=Qt.LayoutDirection.LeftToRight)
        self.authentication = QgsAuthConfigSelect()
        self.connect_button = QPushButton(self._translate("connect"))
        self.language_button = QPushButton(self._translate("other_language"))
        self.connect_button.clicked.connect(lambda: connect(self.address.text(), self.authentication.configId()))
        self.address.returnPressed.connect(self.connect_button.click)
        self.language_button.clicked.connect(switch, Qt.ConnectionType.QueuedConnection)
        credentials = QgsCollapsibleGroupBoxBasic(self._translate("sign_in"))
        credentials.setLayout(row(self.authentication))
        credentials.setCollapsed(True)
        layout.addWidget(self.state)
        layout.addLayout(row(self.address, self.connect_button, self.language_button))
        layout.addWidget(credentials)

    def _add_units(self, layout: QVBoxLayout) -> None:
        self.search = QLineEdit(placeholderText=self._translate("search"), clearButtonEnabled=True)
        self.search.textChanged.connect(lambda: self.refresh(self._session))
        self.units = UnitList(self._translate)
        self.table = QTableView(selectionBehavior=QAbstractItemView.SelectionBehavior.SelectRows, wordWrap=False, showGrid=False,
                                selectionMode=QAbstractItemView.SelectionMode.SingleSelection, alternatingRowColors=True)
        self.table.setModel(self.units)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.horizontalHeader().setStretchLastSection(True)
        for column, digits in enumerate((17, 23, 14, 10)):
            self.table.setColumnWidth(column, self.fontMetrics().horizontalAdvance("0" * digits))
        self.table.selectionModel().currentRowChanged.connect(lambda index: self._select(index.row()))
        self.follow = QCheckBox(self._translate("follow"))
        self.follow.toggled.connect(lambda: self.refresh(self._session))
        layout.addWidget(self.search)
        self.telemetry = QLabel(textFormat=Qt.TextFormat.PlainText)
        layout.addWidget(self.table, 3)
        layout.addWidget(self.telemetry)
        layout.addWidget(self.follow)

    def _add_track(self, layout: QVBoxLayout, load_track: Callable[[str, str, str], None]) -> None:
        self.start = QLineEdit(placeholderText=self._translate("period_hint"), toolTip=self._translate("last_hour"))
        self.end = QLineEdit(placeholderText=self._translate("last_hour"))
        self.track_button = QPushButton(self._translate("load_track"))
        self.track_button.clicked.connect(lambda: load_track(self._selected or "", self.start.text(), self.end.text()))
        form = QFormLayout()
        form.addRow(self._translate("from"), self.start)
        form.addRow(self._translate("to"), row(self.end, self.track_button))
        layout.addLayout(form)

    def _add_events(self, layout: QVBoxLayout) -> None:
        # The scroll bar is always shown. One that appeared later would cover rows that were already wrapped.
        self.events = QListWidget(wordWrap=True, horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff,
                                  verticalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOn,
                                  resizeMode=QListWidget.ResizeMode.Adjust)
        self.events.itemActivated.connect(self._go_to_event)
        self.acknowledge = QPushButton(self._translate("acknowledge"))
        self.acknowledge.clicked.connect(self._acknowledge)
        self.false_alarm = QPushButton(self._translate("false_alarm"), enabled=False)
        self.false_alarm.clicked.connect(self._dismiss)
        self.events.currentRowChanged.connect(lambda: self.false_alarm.setEnabled(bool(self._chosen_spoofing_alert())))
        layout.addLayout(row(QLabel(self._translate("events")), self.acknowledge, self.false_alarm))
        layout.addWidget(self.events, 2)

    def refresh(self, session: Optional[Session]) -> None:
        self._session = session
        state = session.state if session else "idle"
        self.state.setText(f"{self._translate(state)}\n{session.detail if session else ''}".strip())
        self.state.setStyleSheet(f"background: {STATE_COLOURS[state]}; color: white; font-weight: bold; padding: 6px")
        fleet = session.fleet if session else Fleet()
        self.units.show(fleet, self.search.text())
        if self._selected in self.units.codes and not self.table.currentIndex().isValid():
            self.table.selectRow(self.units.codes.index(self._selected))
        self.track_button.setEnabled(self._selected in fleet.units)
        self._show_telemetry(fleet.units.get(self._selected or "", {}).get("properties", {}))
        if session:
            session.followed = self._selected if self.follow.isChecked() else None
        if self._events_shown != (fleet, fleet.events_version):
            self._events_shown = fleet, fleet.events_version
            self._show_events(fleet)

    def _select(self, position: int) -> None:
        if position >= 0 and self._session and self._selected != self.units.codes[position]:
            self._selected = self.units.codes[position]
            self._session.centre_on(self._session.fleet.units.get(self._selected, {}).get("geometry"))
            self.refresh(self._session)

    def _show_telemetry(self, unit: Json) -> None:
        notes = []
        if unit.get("ignition") is not None:
            notes.append(self._translate("ignition_on" if unit["ignition"] else "ignition_off"))
        if unit.get("battery") is not None:
            notes.append(self._translate("battery", unit["battery"]))
        self.telemetry.setText(" · ".join(notes))
        self.telemetry.setVisible(bool(notes))

    def _show_events(self, fleet: Fleet) -> None:
        chosen = self.events.currentItem().data(Qt.ItemDataRole.UserRole) if self.events.currentItem() else None
        self.events.clear()
        newest_first = sorted(fleet.events.items(), key=lambda entry: (is_open_alert(entry[1]), entry[0]), reverse=True)
        for number, event in newest_first:
            moment = QDateTime.fromString(event["properties"]["time"], Qt.DateFormat.ISODateWithMs)
            clock = QLocale.c().toString(moment.toTimeZone(QTimeZone(b"Asia/Tehran")), "HH:mm:ss")
            message = event["properties"]["message_fa" if self._translate.is_persian else "message_en"]
            if event["properties"].get("late"):
                message = f"({self._translate('late')}) {message}"
            mark = "⚠ " if is_open_alert(event) else ""
            item = QListWidgetItem(f"{mark}{self._translate.digits(clock)}  {message}", self.events)
            item.setData(Qt.ItemDataRole.UserRole, number)
            if mark:
                item.setBackground(QColor("#c62828"))
                item.setForeground(QColor("white"))
            if number == chosen:
                self.events.setCurrentItem(item)
        self.acknowledge.setEnabled(any(map(is_open_alert, fleet.events.values())))

    def _go_to_event(self, item: QListWidgetItem) -> None:
        if self._session:
            self._session.centre_on(self._session.fleet.events.get(item.data(Qt.ItemDataRole.UserRole), {}).get("geometry"))

    def _chosen_spoofing_alert(self) -> Optional[Json]:
        item = self.events.currentItem()
        event = self._session.fleet.events.get(item.data(Qt.ItemDataRole.UserRole)) if self._session and item else None
        return event if event and is_spoofing_alert(event) else None

    def _dismiss(self) -> None:
        alert = self._chosen_spoofing_alert()
        if self._session and alert:
            ask_to_dismiss(self.window(), self._session.client, self._translate, alert)

    def _acknowledge(self) -> None:
        """Acknowledges the selected alert, or else the one at the top of the list."""
        for item in self.events.currentItem(), self.events.item(0):
            number = item.data(Qt.ItemDataRole.UserRole) if item else 0
            if self._session and number in self._session.fleet.events and is_open_alert(self._session.fleet.events[number]):
                self._session.client.fetch(f"/api/v1/events/{number}/acknowledge", lambda _: None, post=True)
                return
