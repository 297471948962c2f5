"""Holds what differs between the versions of QGIS. Every other file uses only names that all versions have."""
from typing import Any

from qgis.core import (Qgis, QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLocatorResult, QgsMapLayer, QgsTextFormat,
                       QgsVectorLayerTemporalProperties)
from qgis.PyQt.QtCore import QMetaType, QVariant

# The keys are the types and formats of JSON Schema.
if Qgis.QGIS_VERSION_INT >= 33800:
    FIELD_TYPES = {"string": QMetaType.Type.QString, "integer": QMetaType.Type.LongLong, "number": QMetaType.Type.Double,
                   "boolean": QMetaType.Type.Bool, "date-time": QMetaType.Type.QDateTime}
else:
    FIELD_TYPES = {"string": QVariant.String, "integer": QVariant.LongLong, "number": QVariant.Double,
                   "boolean": QVariant.Bool, "date-time": QVariant.DateTime}

if Qgis.QGIS_VERSION_INT >= 33800:
    START_AND_END_FIELDS = Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromFields
else:
    START_AND_END_FIELDS = QgsVectorLayerTemporalProperties.ModeFeatureDateTimeStartAndEndFromFields


def locator_data(result: QgsLocatorResult) -> Any:
    if hasattr(result, "getUserData"):
        return result.getUserData()
    return result.userData


def set_attribution(layer: QgsMapLayer, text: str) -> None:
    if Qgis.QGIS_VERSION_INT >= 33800:
        layer.serverProperties().setAttribution(text)
    else:
        layer.setAttribution(text)


def set_label_format(label: QgsLayoutItemLabel, text: QgsTextFormat) -> None:
    if Qgis.QGIS_VERSION_INT >= 32400:
        label.setTextFormat(text)
    else:
        label.setFont(text.toQFont())
        label.setFontColor(text.color())


def set_legend_format(legend: QgsLayoutItemLegend, part: Any, text: QgsTextFormat) -> None:
    if Qgis.QGIS_VERSION_INT >= 33000:
        legend.rstyle(part).setTextFormat(text)
    else:
        legend.setStyleFont(part, text.toQFont())


def stop_following_project(legend: QgsLayoutItemLegend) -> None:
    """After this, the legend keeps its own list of layers."""
    if hasattr(legend, "setSyncMode"):
        legend.setSyncMode(Qgis.LegendSyncMode.Manual)
    else:
        legend.setAutoUpdateModel(False)
