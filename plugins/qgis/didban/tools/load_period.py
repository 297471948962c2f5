"""Loads the tracks and the incidents of a period."""
from functools import partial

from qgis.core import (QgsProcessing, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingParameterExtent,
                       QgsProcessingParameterFeatureSink, QgsProcessingParameterNumber, QgsProcessingParameterString)

from ..layers.features import field_types_of, geometry_type_of
from ..layers.styles import style_past_incidents, style_track
from .tool import Parameters, Styler, Tool

USUAL_TOLERANCE_M = 10


class LoadPeriod(Tool):
    key = "load_period"

    def add_parameters(self) -> None:
        translate = self.translate
        self.addParameter(QgsProcessingParameterString("FROM", translate("from")))
        self.addParameter(QgsProcessingParameterString("TO", translate("to_or_now"), optional=True))
        self.addParameter(QgsProcessingParameterString("UNITS", translate("unit_codes"), optional=True))
        self.addParameter(QgsProcessingParameterExtent("EXTENT", translate("extent"), optional=True))
        self.addParameter(QgsProcessingParameterNumber("TOLERANCE", translate("tolerance"), defaultValue=USUAL_TOLERANCE_M,
                                                       minValue=0, maxValue=1000))
        for name, kind in ("tracks", QgsProcessing.SourceType.TypeVectorLine), (
                "incidents", QgsProcessing.SourceType.TypeVectorPoint):
            self.addParameter(QgsProcessingParameterFeatureSink(name.upper(), translate.term("layer", name), kind, optional=True))

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        period = {name.lower(): self.parameterAsString(parameters, name, context).strip() for name in ("FROM", "TO")}
        period.update(self.extent_query(parameters, context))
        of_tracks = {"code": self.parameterAsString(parameters, "UNITS", context).strip().replace("،", ","),
                     "tolerance": self.parameterAsInt(parameters, "TOLERANCE", context)}
        results = {}
        for name, query, style in (("tracks", {**period, **of_tracks}, style_track),
                                   ("incidents", period, style_past_incidents)):
            if not parameters.get(name.upper()):
                continue
            schema = self.client.call(f"/layers/{name}.schema.json", feedback=feedback)
            given = {key: value for key, value in query.items() if value}
            features = self.client.call(f"/layers/{name}.geojson", given, feedback=feedback)["features"]
            feedback.pushInfo(self.translate("found_count", self.translate.term("layer", name), len(features)))
            results[name.upper()] = self.write_layer(parameters, context, name.upper(), geometry_type_of(schema),
                                                     field_types_of(schema), features, partial(Styler, name, style))
        return results
