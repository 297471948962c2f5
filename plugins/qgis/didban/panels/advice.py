"""Shows which units the server recommends for a place that is clicked on the map."""
import html
from typing import Callable, List, Optional

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QSpinBox, QTextBrowser, QVBoxLayout, QWidget

from ..server.client import Client, Json
from ..layers.features import WGS84, geometry_of
from ..language.translator import Translator, left_to_right


class AdvicePanel(QWidget):
    """This panel sends no units. A dispatcher does that in the web map."""

    def __init__(self, translate: Translator, canvas: QgsMapCanvas, client: Callable[[], Optional[Client]]) -> None:
        super().__init__()
        self._translate = translate
        self._canvas = canvas
        self._client = client
        self._clicks: List[QgsPointXY] = []
        self._facts: List[QCheckBox] = []
        self._latest_request = 0
        self.scenario = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon,
                                  minimumContentsLength=20)
        self.floors = QSpinBox(maximum=300, prefix=translate("floors") + " ", specialValueText=translate("floors") + " –")
        self.aim = QPushButton(translate("click_place"), checkable=True)
        self.reply = QTextBrowser(openLinks=False)
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.setButton(self.aim)
        self.routes = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self.places = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PointGeometry)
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
        self.aim.clicked.connect(self._toggle_map_tool)
        self.tool.canvasClicked.connect(self._on_map_click)
        self.scenario.currentIndexChanged.connect(self._show_facts)
        self.floors.valueChanged.connect(self._request_recommendation)

    def load(self) -> None:
        if (client := self._client()) and not self.scenario.count():
            client.fetch("/api/v1/scenarios", self._list_scenarios)

    def remove_marks(self) -> None:
        self._latest_request += 1
        self._canvas.unsetMapTool(self.tool)
        for band in self.routes, self.places:
            self._canvas.scene().removeItem(band)
            # Python might otherwise delete it after the canvas has gone.
            sip.delete(band)
        self.tool.deleteLater()

    def _localized(self, reply: Json, name: str) -> List[str]:
        """Returns a bilingual member of a reply in the user's language, always as a list."""
        value = self._translate.member(reply, name)
        return value if isinstance(value, list) else [value]

    def _list_scenarios(self, reply: Json) -> None:
        self.scenario.clear()
        for scenario in reply["scenarios"]:
            title = ": ".join(self._localized(scenario, "group") + self._localized(scenario, "situation"))
            self.scenario.addItem(title, scenario)

    def _show_facts(self) -> None:
        for box in self._facts:
            box.deleteLater()
        facts = (self.scenario.currentData() or {}).get("facts", [])
        self._facts = [QCheckBox(self._localized(fact, "title")[0], objectName=fact["fact"]) for fact in facts]
        for box in self._facts:
            self._fact_rows.addWidget(box)
            box.toggled.connect(self._request_recommendation)
        del self._clicks[1:]
        self._request_recommendation()

    def _toggle_map_tool(self, is_on: bool) -> None:
        self._clicks.clear()
        self._request_recommendation()
        if is_on:
            self._canvas.setMapTool(self.tool)
        else:
            self._canvas.unsetMapTool(self.tool)

    def _on_map_click(self, point: QgsPointXY, _button: Qt.MouseButton) -> None:
        """The first click is the place. In a metro scenario, the next two clicks are the stations."""
        is_stage = (self.scenario.currentData() or {}).get("staged") and len(self._clicks) < 3
        transform = QgsCoordinateTransform(self._canvas.mapSettings().destinationCrs(), QgsCoordinateReferenceSystem(WGS84),
                                           QgsProject.instance())
        self._clicks = (self._clicks if is_stage else []) + [transform.transform(point)]
        self._request_recommendation()

    def _request_recommendation(self) -> None:
        self._latest_request += 1
        request, client = self._latest_request, self._client()
        self.reply.clear()
        self.routes.reset(QgsWkbTypes.GeometryType.LineGeometry)
        self.places.reset(QgsWkbTypes.GeometryType.PointGeometry)
        if not client or not self._clicks or not self.scenario.currentData():
            return
        facts = [box.objectName() for box in self._facts if box.isChecked()] + [f"floors={self.floors.value()}"]

        def show_if_latest(advice: Json) -> None:
            if request == self._latest_request:
                self._show(advice)

        client.fetch("/api/v1/recommendation", show_if_latest,
                     scenario=self.scenario.currentData()["scenario"], facts=",".join(facts),
                     lat=f"{self._clicks[0].y():.7f}", lon=f"{self._clicks[0].x():.7f}",
                     stages=";".join(f"{stage.y():.7f},{stage.x():.7f}" for stage in self._clicks[1:]))

    def _describe_trip(self, candidate: Json) -> str:
        if candidate["eta_s"] is None:
            return left_to_right(candidate["code"])
        minutes, seconds = divmod(int(candidate["eta_s"]), 60)
        trip = self._translate("trip_" + candidate["basis"], self._translate.digits(f"{minutes}:{seconds:02}"),
                               round(candidate["distance_m"] / 1000, 1))
        return f"{left_to_right(candidate['code'])} · {trip}"

    def _show(self, advice: Json) -> None:
        lines: List[str] = []

        def add(texts: List[str], style: str = "") -> None:
            direction = "rtl" if self._translate.is_persian else "ltr"
            lines.extend(f'<div dir="{direction}" style="{style}">{html.escape(text)}</div>' for text in texts)

        heading, warning = "font-weight: bold; margin-top: 8px", "background: #fdf1cf; color: #7c3d06"
        for shortfall in advice["shortfalls"]:
            title, reason = self._localized(shortfall, "title")[0], self._localized(shortfall, "reason")[0]
            add([self._translate("shortfall", shortfall["count"], title, reason)],
                "background: #c62828; color: white; margin-top: 2px")
        add(self._localized(advice, "notes"), warning)
        for pick in advice["picks"]:
            add(self._localized(pick, "title"), heading)
            add([self._describe_trip(pick)] + self._localized(pick, "reason"))
            add(self._localized(pick, "warnings"), warning)
            add([f"{self._translate('or')} {self._describe_trip(other)}" for other in pick["runners_up"]], "color: gray")
            if pick["route"]:
                self.routes.addGeometry(geometry_of(pick["route"]), QgsCoordinateReferenceSystem(WGS84))
        add([self._translate.term("layer", "hydrants")] if advice["hydrants"] else [], heading)
        for hydrant in advice["hydrants"]:
            add([self._translate(
                "hydrant_line", left_to_right(hydrant["code"]), int(hydrant["distance_m"]),
                hydrant["outlets_2_5_inch"], hydrant["outlets_4_inch"])])
            add(self._localized(hydrant, "warnings"), warning)
        add([self._translate.term("layer", "hospitals")] if advice["hospitals"] else [], heading)
        add([self._describe_trip({**hospital, "code": hospital["name"] or hospital["code"]}) for hospital in advice["hospitals"]])
        add([self._translate("notify")] if advice["notify"] else [], heading)
        add(self._localized(advice, "notify"))
        add([self._translate("estimates")], "color: gray; margin-top: 8px")
        self.reply.setHtml("".join(lines))
        for click in self._clicks:
            self.places.addGeometry(geometry_of({"type": "Point", "coordinates": [click.x(), click.y()]}),
                                    QgsCoordinateReferenceSystem(WGS84))
