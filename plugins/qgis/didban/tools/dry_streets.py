"""Finds the streets that are far from a working hydrant."""
from qgis.core import (QgsProcessing, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingOutputNumber,
                       QgsProcessingParameterExtent, QgsProcessingParameterFeatureSink, QgsProcessingParameterNumber)

from ..language.translator import Translator
from ..layers.styles import style_dry_streets
from .tool import Parameters, Styler, Tool

FIELDS = {"street": "string", "length_m": "number"}


def distance_parameter(translate: Translator) -> QgsProcessingParameterNumber:
    return QgsProcessingParameterNumber("DISTANCE", translate("distance"), defaultValue=150, minValue=10, maxValue=5000)


class DryStreets(Tool):
    key = "dry_streets"

    def add_parameters(self) -> None:
        self.addParameter(distance_parameter(self.translate))
        self.addParameter(QgsProcessingParameterExtent("EXTENT", self.translate("extent"), optional=True))
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", self.translate("dry_streets"),
                                                            QgsProcessing.SourceType.TypeVectorLine))
        self.addOutput(QgsProcessingOutputNumber("KM", self.translate("total_km")))

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        distance = self.parameterAsInt(parameters, "DISTANCE", context)
        query = {"distance": distance, **self.extent_query(parameters, context)}
        streets = self.client.call("/api/v1/coverage/streets", query, feedback=feedback)["features"]
        km = round(sum(street["properties"]["length_m"] for street in streets) / 1000, 1)
        feedback.pushInfo(self.translate("dry_km", distance, km))
        layer_id = self.write_layer(parameters, context, "OUTPUT", "LineString", FIELDS, streets,
                                    lambda: Styler("dry_streets", style_dry_streets))
        return {"OUTPUT": layer_id, "KM": km}
