"""Imports any vector layer into the registry."""
import json
from typing import List, Tuple

from qgis.core import (QgsProcessing, QgsProcessingContext, QgsProcessingException, QgsProcessingFeatureSource,
                       QgsProcessingFeedback, QgsProcessingOutputNumber, QgsProcessingParameterBoolean,
                       QgsProcessingParameterEnum, QgsProcessingParameterFeatureSource, QgsProcessingParameterMatrix,
                       QgsProcessingParameterString)

from ..layers.features import geojson_of, json_value
from ..server.client import Json
from .tool import Parameters, Tool

TARGETS = ["hydrants", "stations", "hospitals", "zones", "units", "places"]
COUNTS = ["created", "updated", "unchanged", "bad"]


class SendLayer(Tool):
    key = "send_layer"

    def add_parameters(self) -> None:
        translate = self.translate
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", translate("layer_to_send"),
                                                              [QgsProcessing.SourceType.TypeVector]))
        self.addParameter(QgsProcessingParameterEnum("LAYER", translate("what_it_holds"),
                                                     [translate.term("layer", name) for name in TARGETS], defaultValue=0))
        self.addParameter(QgsProcessingParameterString("ASSIGN_CODES", translate("assign_codes"), optional=True))
        self.addParameter(QgsProcessingParameterString("CLASS", translate("class_of_rows"), optional=True))
        self.addParameter(QgsProcessingParameterBoolean("DRY_RUN", translate("dry_run"), False))
        self.addParameter(QgsProcessingParameterBoolean("SKIP_BAD", translate("skip_bad"), False))
        self.add_advanced(QgsProcessingParameterMatrix("MAP", translate("column_map"), 1, False,
                                                       [translate("field"), translate("column")], optional=True))
        for name in COUNTS:
            self.addOutput(QgsProcessingOutputNumber(name.upper(), translate(name + "_count")))

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        source = self.parameterAsSource(parameters, "INPUT", context)
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(parameters, "INPUT"))
        content, ids = self._as_geojson(source, context)
        if feedback.isCanceled():
            return {}
        query = {"name": source.sourceName() + ".geojson", **self._options(parameters, context)}
        reply = self.client.call("/api/v1/imports", query, content, feedback)
        self._report(reply, ids, feedback)
        if "dry_run" in query:
            feedback.pushWarning(self.translate("nothing_stored"))
        elif not reply["imported"]:
            raise QgsProcessingException(self.translate("bad_rows", reply["bad_count"]))
        counts = [{**reply["counts"], "bad": reply["bad_count"]}[name] for name in COUNTS]
        feedback.pushInfo(self.translate("import_counts", *counts))
        return {name.upper(): count for name, count in zip(COUNTS, counts)}

    def _as_geojson(self, source: QgsProcessingFeatureSource, context: QgsProcessingContext) -> Tuple[bytes, List[int]]:
        """Returns the file, and the feature id of each of its rows."""
        names = source.fields().names()
        features, ids = [], []
        for feature in self.features_in_degrees(source, context):
            features.append({"type": "Feature", "geometry": geojson_of(feature.geometry()),
                             "properties": dict(zip(names, map(json_value, feature.attributes())))})
            ids.append(feature.id())
        return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode(), ids

    def _options(self, parameters: Parameters, context: QgsProcessingContext) -> Json:
        options: Json = {"layer": TARGETS[self.parameterAsEnum(parameters, "LAYER", context)]}
        for name in "ASSIGN_CODES", "CLASS":
            if text := self.parameterAsString(parameters, name, context).strip():
                options[name.lower()] = text
        for name in "DRY_RUN", "SKIP_BAD":
            if self.parameterAsBoolean(parameters, name, context):
                options[name.lower()] = "true"
        cells = [json_value(cell) or "" for cell in self.parameterAsMatrix(parameters, "MAP", context)]
        options["map"] = [f"{field}={column}" for field, column in zip(cells[::2], cells[1::2]) if field]
        return options

    def _report(self, reply: Json, ids: List[int], feedback: QgsProcessingFeedback) -> None:
        translate = self.translate
        for column in reply["columns"]:
            field = translate.term("field", column["field"]) if column["field"] else translate("own_column")
            unit = f" [{column['unit']}]" if column["unit"] else ""
            feedback.pushInfo(translate("column_became", column["heading"], field + unit))
        for warning in reply["warnings"]:
            feedback.pushWarning(translate.member(warning, "text"))
        for bad in reply["bad"]:
            feature_id = ids[bad["row"] - 1] if 1 <= bad["row"] <= len(ids) else "?"
            feedback.reportError(translate("bad_row", bad["row"], feature_id, translate.member(bad, "reason")))
