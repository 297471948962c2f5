"""Adds a print layout of a station's district to the project."""
from typing import Optional
from urllib.parse import quote

from qgis.core import (QgsGeometry, QgsLayoutExporter, QgsProcessing, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsProcessingFeedback, QgsProcessingOutputString,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterFileDestination,
                       QgsProcessingParameterString, QgsProject)

from ..language.translator import left_to_right
from ..layers.project_layers import find_layer
from ..printing.district import District, point_of, read_district
from ..printing.district_page import add_district_layout
from .dry_streets import distance_parameter
from .tool import Parameters, Tool


class DistrictLayout(Tool):
    key = "district_layout"

    def add_parameters(self) -> None:
        translate = self.translate
        self.addParameter(QgsProcessingParameterString("STATION", translate("station_code"), optional=True))
        self.addParameter(QgsProcessingParameterFeatureSource("DISTRICTS", translate("district_polygons"),
                                                              [QgsProcessing.SourceType.TypeVectorPolygon], optional=True))
        self.add_advanced(distance_parameter(translate))
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", translate("layout_file"), "PDF (*.pdf)",
                                                                optional=True, createByDefault=False))
        self.addOutput(QgsProcessingOutputString("LAYOUT", translate("layout_name")))

    def prepare_on_main_thread(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        self._district: Optional[District] = None
        self._path = self.parameterAsFileOutput(parameters, "OUTPUT", context)
        self._code = self.parameterAsString(parameters, "STATION", context).strip()
        if not self._code:
            stations = find_layer("stations", context.project())
            if stations is None or stations.selectedFeatureCount() != 1:
                raise QgsProcessingException(self.translate("select_station"))
            self._code = str(stations.selectedFeatures()[0]["code"])

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        station = self.client.call("/api/v1/stations/" + quote(self._code, safe=""), feedback=feedback)
        if station["retired"]:
            raise QgsProcessingException(self.translate("station_retired", left_to_right(station["code"])))
        outline, basis = None, self.translate("district_is_reach")
        if (source := self.parameterAsSource(parameters, "DISTRICTS", context)) is not None:
            outline = self._smallest_around(point_of(station), source, context)
            basis = self.translate("district_is_polygon", source.sourceName())
        distance = self.parameterAsInt(parameters, "DISTANCE", context)
        self._district = read_district(self.client, station, outline, basis, distance, feedback)
        return {}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        """QGIS calls this on the main thread, where the project may be changed."""
        if self._district is None:
            return {}
        layout = add_district_layout(context.project() or QgsProject.instance(), self._district, self.translate)
        feedback.pushInfo(self.translate("layout_added", layout.name()))
        if self._path:
            exporter = QgsLayoutExporter(layout)
            if exporter.exportToPdf(self._path, QgsLayoutExporter.PdfExportSettings()) != QgsLayoutExporter.ExportResult.Success:
                raise QgsProcessingException(self.translate("not_written", self._path))
        return {"LAYOUT": layout.name(), "OUTPUT": self._path}

    def _smallest_around(self, point: QgsGeometry, source: QgsProcessingFeatureSource,
                         context: QgsProcessingContext) -> QgsGeometry:
        outlines = [feature.geometry().makeValid() for feature in self.features_in_degrees(source, context)
                    if feature.geometry().boundingBoxIntersects(point)]
        around = [outline for outline in outlines if outline.intersects(point)]
        if not around:
            raise QgsProcessingException(self.translate("no_district"))
        return min(around, key=lambda outline: float(outline.area()))
