"""A recommendation from a click on the map."""
import html
from typing import Callable, List, Optional

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QSpinBox, QTextBrowser, QVBoxLayout, QWidget

from .client import Client, Json
from .layers import geometry_of
from .words import Words, left_to_right

WGS84 = "EPSG:4326"


class AdvicePanel(QWidget):
    """It only advises: a dispatcher confirms in the web map."""

    def __init__(self, words: Words, canvas: QgsMapCanvas, client: Callable[[], Optional[Client]]) -> None:
        super().__init__()
        self._words = words
        self._canvas = canvas
        self._client = client
        self._clicks: List[QgsPointXY] = []
        self._facts: List[QCheckBox] = []
        self._turn = 0
        self.scenario = QComboBox(sizeAdjustPolicy=QComboBox.AdjustToMinimumContentsLengthWithIcon, minimumContentsLength=20)
        self.floors = QSpinBox(maximum=300, prefix=words("floors") + " ", specialValueText=words("floors") + " –")
        self.aim = QPushButton(words("click_place"), checkable=True)
        self.reply = QTextBrowser(openLinks=False)
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.setButton(self.aim)
        self.routes = QgsRubberBand(canvas, QgsWkbTypes.LineGeometry)
        self.places = QgsRubberBand(canvas, QgsWkbTypes.PointGeometry)
        self.routes.setColor(QColor("#ea580c"))
        self.routes.setWidth(4)
        self.places.setColor(QColor("#dc2626"))
        self.places.setIconSize(18)

        row = QHBoxLayout()
        row.addWidget(self.aim, 1)
        row.addWidget(self.floors)
        self._fact_rows = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.addWidget(self.scenario)
        layout.addLayout(self._fact_rows)
        layout.addLayout(row)
        layout.addWidget(self.reply, 1)
        self.aim.clicked.connect(self._start)
        self.tool.canvasClicked.connect(self._take_click)
        self.scenario.currentIndexChanged.connect(self._show_facts)
        self.floors.valueChanged.connect(self._ask)

    def load(self) -> None:
        if (client := self._client()) and not self.scenario.count():
            client.fetch("/api/v1/scenarios", self._list_scenarios)

    def remove_marks(self) -> None:
        self._turn += 1
        self._canvas.unsetMapTool(self.tool)
        for band in self.routes, self.places:
            self._canvas.scene().removeItem(band)

    def _own(self, holder: Json, name: str) -> List[str]:
        """The member in the user's language, as a list."""
        value = holder[name + "_fa" if self._words.is_persian else name]
        return value if isinstance(value, list) else [value]

    def _list_scenarios(self, reply: Json) -> None:
        self.scenario.clear()
        for scenario in reply["scenarios"]:
            self.scenario.addItem(": ".join(self._own(scenario, "group") + self._own(scenario, "situation")), scenario)

    def _show_facts(self) -> None:
        for box in self._facts:
            box.deleteLater()
        facts = (self.scenario.currentData() or {}).get("facts", [])
        self._facts = [QCheckBox(self._own(fact, "title")[0], objectName=fact["fact"]) for fact in facts]
        for box in self._facts:
            self._fact_rows.addWidget(box)
            box.toggled.connect(self._ask)
        del self._clicks[1:]
        self._ask()

    def _start(self, is_on: bool) -> None:
        self._clicks.clear()
        self._ask()
        self._canvas.setMapTool(self.tool) if is_on else self._canvas.unsetMapTool(self.tool)

    def _take_click(self, point: QgsPointXY, _button: Qt.MouseButton) -> None:
        """In the metro, the two clicks after the first are the stations."""
        is_stage = (self.scenario.currentData() or {}).get("staged") and len(self._clicks) < 3
        transform = QgsCoordinateTransform(self._canvas.mapSettings().destinationCrs(), QgsCoordinateReferenceSystem(WGS84),
                                           QgsProject.instance())
        self._clicks = (self._clicks if is_stage else []) + [transform.transform(point)]
        self._ask()

    def _ask(self) -> None:
        self._turn += 1
        turn, client = self._turn, self._client()
        self.reply.clear()
        self.routes.reset(QgsWkbTypes.LineGeometry)
        self.places.reset(QgsWkbTypes.PointGeometry)
        if not client or not self._clicks or not self.scenario.currentData():
            return
        facts = [box.objectName() for box in self._facts if box.isChecked()] + [f"floors={self.floors.value()}"]
        client.fetch("/api/v1/recommendation", lambda advice: self._show(advice) if turn == self._turn else None,
                     scenario=self.scenario.currentData()["scenario"], facts=",".join(facts),
                     lat=f"{self._clicks[0].y():.7f}", lon=f"{self._clicks[0].x():.7f}",
                     stages=";".join(f"{stage.y():.7f},{stage.x():.7f}" for stage in self._clicks[1:]))

    def _trip(self, offer: Json) -> str:
        if offer["eta_s"] is None:
            return left_to_right(offer["code"])
        minutes, seconds = divmod(int(offer["eta_s"]), 60)
        trip = self._words("trip_" + offer["basis"]).format(f"{minutes}:{seconds:02}", f"{offer['distance_m'] / 1000:.1f}")
        return f"{left_to_right(offer['code'])} · {trip}"

    def _show(self, advice: Json) -> None:
        lines: List[str] = []

        def add(texts: List[str], style: str = "") -> None:
            direction = "rtl" if self._words.is_persian else "ltr"
            lines.extend(f'<div dir="{direction}" style="{style}">{html.escape(text)}</div>' for text in texts)

        heading, doubt = "font-weight: bold; margin-top: 8px", "background: #fdf1cf; color: #7c3d06"
        for missing in advice["shortfalls"]:
            add([self._words("shortfall").format(missing["count"], *self._own(missing, "title"), *self._own(missing, "reason"))],
                "background: #c62828; color: white; margin-top: 2px")
        add(self._own(advice, "notes"), doubt)
        for pick in advice["picks"]:
            add(self._own(pick, "title"), heading)
            add([self._trip(pick)] + self._own(pick, "reason"))
            add(self._own(pick, "warnings"), doubt)
            add([f"{self._words('or')} {self._trip(other)}" for other in pick["runners_up"]], "color: gray")
            if pick["route"]:
                self.routes.addGeometry(geometry_of(pick["route"]), QgsCoordinateReferenceSystem(WGS84))
        add([self._words("hydrants")] if advice["hydrants"] else [], heading)
        for hydrant in advice["hydrants"]:
            add([self._words("hydrant_line").format(left_to_right(hydrant["code"]), int(hydrant["distance_m"]),
                                                    hydrant["outlets_2_5_inch"], hydrant["outlets_4_inch"])])
            add(self._own(hydrant, "warnings"), doubt)
        add([self._words("hospitals")] if advice["hospitals"] else [], heading)
        add([self._trip({**hospital, "code": hospital["name"] or hospital["code"]}) for hospital in advice["hospitals"]])
        add([self._words("notify")] if advice["notify"] else [], heading)
        add(self._own(advice, "notify"))
        add([self._words("estimates")], "color: gray; margin-top: 8px")
        self.reply.setHtml("".join(lines))
        for click in self._clicks:
            self.places.addGeometry(geometry_of({"type": "Point", "coordinates": [click.x(), click.y()]}),
                                    QgsCoordinateReferenceSystem(WGS84))
