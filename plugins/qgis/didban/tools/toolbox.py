"""Lists the tools."""
import pathlib

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..language.translator import Translator
from .district_layout import DistrictLayout
from .dry_streets import DryStreets
from .labels import Labels
from .load_period import LoadPeriod
from .send_layer import SendLayer
from .site_coverage import SiteCoverage

ICON = str(pathlib.Path(__file__).parent.with_name("icon.svg"))


class Toolbox(QgsProcessingProvider):
    def id(self) -> str:
        return "didban"

    def name(self) -> str:
        return Translator()("didban")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        for tool in SendLayer, LoadPeriod, SiteCoverage, DryStreets, Labels, DistrictLayout:
            self.addAlgorithm(tool())
