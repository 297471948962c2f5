"""Makes QR labels for the selected features."""
import pathlib
from typing import List

from qgis.core import (QgsProcessing, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback,
                       QgsProcessingOutputNumber, QgsProcessingParameterBoolean, QgsProcessingParameterField,
                       QgsProcessingParameterFileDestination, QgsProcessingParameterVectorLayer)

from ..language.phrases import PHRASES
from ..layers.features import json_value
from .tool import Parameters, Tool


class Labels(Tool):
    key = "labels"

    def add_parameters(self) -> None:
        translate = self.translate
        self.addParameter(QgsProcessingParameterVectorLayer("INPUT", translate("layer_with_selection"),
                                                            [QgsProcessing.SourceType.TypeVector]))
        self.addParameter(QgsProcessingParameterField("FIELD", translate("code_field"), "code", "INPUT"))
        self.addParameter(QgsProcessingParameterBoolean("PERSIAN", translate("persian_labels"), False))
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", translate("label_file"),
                                                                "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)"))
        self.addOutput(QgsProcessingOutputNumber("COUNT", translate("label_count")))

    def prepare_on_main_thread(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        layer = self.parameterAsVectorLayer(parameters, "INPUT", context)
        if layer is None or not layer.selectedFeatureCount():
            raise QgsProcessingException(self.translate("select_first"))
        index = layer.fields().lookupField(self.parameterAsString(parameters, "FIELD", context))
        self._codes: List[str] = []
        for feature in layer.getSelectedFeatures():
            code = json_value(feature.attribute(index)) if index >= 0 else None
            if not code or code in PHRASES["next_free_code"]:
                raise QgsProcessingException(self.translate("no_code", feature.id()))
            self._codes.append(str(code))

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        path = pathlib.Path(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        codes = sorted(set(self._codes))
        body = {"codes": codes, "format": path.suffix[1:].lower(),
                "persian": self.parameterAsBoolean(parameters, "PERSIAN", context)}
        content = self.client.download("/api/v1/labels", body=body, feedback=feedback)
        try:
            path.write_bytes(content)
        except OSError:
            raise QgsProcessingException(self.translate("not_written", str(path))) from None
        feedback.pushInfo(self.translate("found_count", self.translate("label_count"), len(codes)))
        return {"OUTPUT": str(path), "COUNT": len(codes)}
