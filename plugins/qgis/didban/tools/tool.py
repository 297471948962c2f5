"""What the tools share: their names, their connection, and the reading and writing of layers."""
from typing import Any, Callable, Dict, Iterator, List, Optional

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsFeature, QgsFeatureRequest,
                       QgsMapLayer, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface,
                       QgsProcessingParameterAuthConfig, QgsProcessingParameterDefinition, QgsProcessingParameterString,
                       QgsProject, QgsVectorLayer, QgsWkbTypes)

from ..language.translator import Translator
from ..layers.features import WGS84, bbox_of, make_features, make_fields
from ..layers.field_names import name_fields
from ..server.client import Client, Failure, Json
from ..server.saved_connection import saved_connection

Parameters = Dict[str, Any]
Style = Callable[[QgsVectorLayer, Translator], None]


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Styles a result when QGIS adds it to the project."""

    # QGIS keeps only the C++ half of a post-processor, so the Python half must be kept here until it has run.
    waiting: List["Styler"] = []

    def __init__(self, layer_name: str, style: Style) -> None:
        super().__init__()
        self._layer_name = layer_name
        self._style = style
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> None:
        name_fields(layer, self._layer_name, Translator())
        self._style(layer, Translator())
        layer.triggerRepaint()
        Styler.waiting = [other for other in Styler.waiting if other is not self]


class Tool(QgsProcessingAlgorithm):
    # The tool's id, which is also the key of its title among the phrases.
    key = ""

    def __init__(self) -> None:
        super().__init__()
        self.translate = Translator()

    def add_parameters(self) -> None:
        raise NotImplementedError

    def prepare_on_main_thread(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        """Reads from the project's layers, which work() must not touch."""

    def work(self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        """Runs on another thread, and may raise Failure."""
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.translate(self.key)

    def shortHelpString(self) -> str:
        return self.translate(self.key + "_help")

    def createInstance(self) -> "Tool":
        return type(self)()

    def initAlgorithm(self, _configuration: Optional[Parameters] = None) -> None:
        self.add_parameters()
        self.add_advanced(QgsProcessingParameterString("ADDRESS", self.translate("other_address"), optional=True))
        self.add_advanced(QgsProcessingParameterAuthConfig("AUTHENTICATION", self.translate("sign_in"), optional=True))

    def add_advanced(self, parameter: QgsProcessingParameterDefinition) -> None:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def prepareAlgorithm(self, parameters: Parameters, context: QgsProcessingContext, _feedback: QgsProcessingFeedback) -> bool:
        address = self.parameterAsString(parameters, "ADDRESS", context)
        auth_id = self.parameterAsString(parameters, "AUTHENTICATION", context)
        # The project's credentials go only to the project's server.
        if not address:
            address, saved_auth_id = saved_connection(context.project() or QgsProject.instance())
            auth_id = auth_id or saved_auth_id
        if not address:
            raise QgsProcessingException(self.translate("connect_first"))
        self.client = Client(address, auth_id, self.translate)
        self.prepare_on_main_thread(parameters, context)
        return True

    def processAlgorithm(self, parameters: Parameters, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> Parameters:
        try:
            return self.work(parameters, context, feedback)
        except Failure as failure:
            if feedback.isCanceled():
                return {}
            raise QgsProcessingException(str(failure)) from None

    def extent_query(self, parameters: Parameters, context: QgsProcessingContext) -> Json:
        if not parameters.get("EXTENT"):
            return {}
        return {"bbox": bbox_of(self.parameterAsExtent(parameters, "EXTENT", context, QgsCoordinateReferenceSystem(WGS84)))}

    def features_in_degrees(self, source: QgsProcessingFeatureSource, context: QgsProcessingContext) -> Iterator[QgsFeature]:
        """An invalid geometry is passed on, so that the server can name it among the other bad rows."""
        transform = QgsCoordinateTransform(source.sourceCrs(), QgsCoordinateReferenceSystem(WGS84), context.transformContext())
        for feature in source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks):
            if feature.hasGeometry():
                if not source.sourceCrs().isValid():
                    raise QgsProcessingException(self.translate("no_crs"))
                geometry = feature.geometry()
                try:
                    geometry.transform(transform)
                except QgsCsException:
                    raise QgsProcessingException(self.translate("not_transformed", feature.id())) from None
                feature.setGeometry(geometry)
            yield feature

    def write_layer(self, parameters: Parameters, context: QgsProcessingContext, output: str, geometry_type: str,
                    types: Dict[str, str], features: List[Json], styler: Callable[[], Styler]) -> str:
        """Returns the id of the new layer."""
        fields = make_fields(types)
        sink, layer_id = self.parameterAsSink(parameters, output, context, fields, QgsWkbTypes.parseType(geometry_type),
                                              QgsCoordinateReferenceSystem(WGS84))
        if sink is None or not sink.addFeatures(make_features(fields, features)):
            raise QgsProcessingException(self.translate("not_written", self.parameterDefinition(output).description()))
        if context.willLoadLayerOnCompletion(layer_id):
            context.layerToLoadOnCompletionDetails(layer_id).setPostProcessor(styler())
        return str(layer_id)
