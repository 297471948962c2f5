"""Shows what stations at chosen points would reach."""
from typing import List

from qgis.core import (QgsCoordinateReferenceSystem, QgsPointXY, QgsProcessing, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeedback, QgsProcessingOutputNumber, QgsProcessingParameterBoolean,
                       QgsProcessingParameterEnum, QgsProcessingParameterExtent, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterPoint)

from ..layers.features import WGS84, field_types_of, geometry_type_of
from ..layers.styles import style_coverage
from ..server.client import Json
from .tool import Parameters, Styler, Tool

SERVICES = ["fire", "ems"]
MINUTES = [4, 8]
MOST_SITES = 100


def km_within(bands: List[Json], minutes: int, field: str) -> float:
    """Each band leaves out the faster one, so they are added up."""
    rows = [band["properties"] for band in bands]
    return round(float(sum(row[field] or 0 for row in rows if row["minutes"] and row["minutes"] <= minutes)), 1)


class SiteCoverage(Tool):
    key = "site_coverage"

    def add_parameters(self) -> None:
        translate = self.translate
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", translate("sites"),
                                                              [QgsProcessing.SourceType.TypeVectorPoint], optional=True))
        self.addParameter(QgsProcessingParameterPoint("POINT", translate("one_site"), optional=True))
        self.addParameter(QgsProcessingParameterEnum("SERVICE", translate("service"),
                                                     [translate.term("service", name) for name in SERVICES], defaultValue=0))
        self.addParameter(QgsProcessingParameterBoolean("STATIONS", translate("with_stations"), True))
        self.addParameter(QgsProcessingParameterBoolean("P90", translate("nine_in_ten"), False))
        self.addParameter(QgsProcessingParameterExtent("EXTENT", translate("extent"), optional=True))
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", translate.term("layer", "coverage"),
                                                            QgsProcessing.SourceType.TypeVectorPolygon))
        for minutes in MINUTES:
            self.addOutput(QgsProcessingOutputNumber(f"KM_{minutes}", translate("km_within", minutes)))

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        has_stations = self.parameterAsBoolean(parameters, "STATIONS", context)
        is_p90 = self.parameterAsBoolean(parameters, "P90", context)
        query = {"service": SERVICES[self.parameterAsEnum(parameters, "SERVICE", context)], "percentile": 90 if is_p90 else 50,
                 "stations": str(has_stations).lower(), **self.extent_query(parameters, context)}
        sites = ";".join(f"{site.y():.6f},{site.x():.6f}" for site in self._sites(parameters, context))
        bands = self.client.call("/api/v1/coverage/areas", {**query, "sites": sites}, feedback=feedback)["features"]
        schema = self.client.call("/layers/coverage.schema.json", feedback=feedback)
        results: Parameters = {"OUTPUT": self.write_layer(parameters, context, "OUTPUT", geometry_type_of(schema),
                                                          field_types_of(schema), bands,
                                                          lambda: Styler("coverage", style_coverage))}
        if any(band["properties"]["basis"] != "road" for band in bands):
            feedback.pushWarning(self.translate("no_roads"))
            return results
        today = self.client.call("/api/v1/coverage/areas", query, feedback=feedback)["features"] if has_stations else []
        field = "km_p90" if is_p90 else "street_km"
        for minutes in MINUTES:
            reached = results[f"KM_{minutes}"] = km_within(bands, minutes, field)
            if has_stations:
                feedback.pushInfo(self.translate("km_gained", minutes, reached, km_within(today, minutes, field)))
            else:
                feedback.pushInfo(self.translate("km_reached", minutes, reached))
        return results

    def _sites(self, parameters: Parameters, context: QgsProcessingContext) -> List[QgsPointXY]:
        sites = []
        if (source := self.parameterAsSource(parameters, "INPUT", context)) is not None:
            for feature in self.features_in_degrees(source, context):
                sites += [QgsPointXY(vertex) for vertex in feature.geometry().vertices()]
        if parameters.get("POINT"):
            sites.append(self.parameterAsPoint(parameters, "POINT", context, QgsCoordinateReferenceSystem(WGS84)))
        if not sites:
            raise QgsProcessingException(self.translate("no_sites"))
        if len(sites) > MOST_SITES:
            raise QgsProcessingException(self.translate("too_many_sites", MOST_SITES))
        return sites
