"""Lays out a station's district on an A3 page. The page keeps the data of its day, in layers that the project saves."""
from typing import Dict, List

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsDistanceArea, QgsLayoutItem,
                       QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLayoutItemMap, QgsLayoutItemPage, QgsLayoutItemPicture,
                       QgsLayoutItemScaleBar, QgsLayoutPoint, QgsLayoutSize, QgsLegendRenderer, QgsLegendStyle, QgsMapLayer,
                       QgsPrintLayout, QgsProject, QgsScaleBarSettings, QgsVectorLayer, QgsVectorLayerSimpleLabeling)
from qgis.PyQt.QtCore import QCalendar, QDate, Qt

from ..compatibility import set_label_format, set_legend_format, stop_following_project
from ..language.translator import Translator, left_to_right
from ..layers import styles
from ..layers.features import WGS84, geojson_of, geometry_of
from ..layers.project_layers import find_layer
from ..layers.snapshots import snapshot_layer
from ..server.client import Json
from .district import District

# All measures are millimetres.
MAP_BOX = (10, 26, 310, 254)
SIDE_LEFT, SIDE_WIDTH = 326, 84
MOST_UNITS_LISTED = 12
MOST_HYDRANTS_LABELLED = 100
HYDRANT_FIELDS = {"code": "string", "name": "string", "state": "string", "mounting": "string", "special_wrench": "boolean"}
SITE_FIELDS = {"code": "string", "name": "string", "kind": "string"}
RIGHT_TO_LEFT_MARK = "\u200f"


def show_at_any_scale(hydrants: QgsVectorLayer) -> None:
    """The hydrants also keep the names of streets off themselves. Their codes are printed only if there is room."""
    hydrants.setScaleBasedVisibility(False)
    settings = hydrants.labeling().settings()
    settings.scaleVisibility = False
    settings.drawLabels = hydrants.featureCount() <= MOST_HYDRANTS_LABELLED
    settings.dist = 1.5
    hydrants.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def district_layers(district: District, translate: Translator) -> List[QgsVectorLayer]:
    """Returns the layers from the top down."""
    layers = []

    def add(title: str, geometry_type: str, types: Dict[str, str], features: List[Json]) -> QgsVectorLayer:
        layers.append(snapshot_layer(title, geometry_type, types, features))
        return layers[-1]

    styles.style_stations(add(translate.term("layer", "stations"), "Point", SITE_FIELDS, district.stations), translate)
    styles.style_hospitals(add(translate.term("layer", "hospitals"), "Point", SITE_FIELDS, district.hospitals), translate)
    if district.hydrants is not None:
        styles.style_hydrants(add(translate.term("layer", "hydrants"), "Point", HYDRANT_FIELDS, district.hydrants), translate)
        show_at_any_scale(layers[-1])
    outline: List[Json] = [{"geometry": geojson_of(district.outline), "properties": {}}]
    styles.style_district(add(translate("district"), "MultiPolygon", {}, outline), translate)
    if district.dry_streets is not None:
        styles.style_dry_streets(add(translate("dry_streets"), "MultiLineString", {"street": "string"}, district.dry_streets),
                                 translate)
    styles.style_coverage(add(translate.term("layer", "coverage"), "MultiPolygon", {"minutes": "integer"}, district.bands),
                          translate, has_gaps=False)
    return layers


def describe(district: District, project: QgsProject, translate: Translator) -> List[str]:
    measure = QgsDistanceArea()
    measure.setSourceCrs(QgsCoordinateReferenceSystem(WGS84), project.transformContext())
    measure.setEllipsoid("WGS84")
    station = district.station
    lines = [f"{translate.term('field', 'code')}: {left_to_right(station['code'])}"]
    if station["address"]:
        lines.append(f"{translate.term('field', 'address')}: {station['address']}")
    if station["phone"]:
        lines.append(f"{translate.term('field', 'phone')}: {left_to_right(translate.digits(station['phone']))}")
    lines += ["", district.basis, translate("area", round(measure.measureArea(district.outline) / 1e6, 1))]
    if district.hydrants is not None:
        broken = sum(hydrant["properties"]["state"] == "out_of_service" for hydrant in district.hydrants)
        lines.append(translate("hydrant_counts", len(district.hydrants), broken))
    if district.dry_streets is not None:
        metres = sum(measure.measureLength(geometry_of(street["geometry"])) for street in district.dry_streets)
        lines.append(translate("dry_km", district.hydrant_distance_m, round(metres / 1000, 1)))
    codes = [left_to_right(code) for code in district.unit_codes[:MOST_UNITS_LISTED]]
    if len(district.unit_codes) > MOST_UNITS_LISTED:
        codes.append("…")
    lines += ["", translate("found_count", translate.term("layer", "units"), len(district.unit_codes))]
    # Two codes fit on a line. QGIS's own wrapping could break a line inside a code.
    return lines + [" · ".join(codes[start:start + 2]) for start in range(0, len(codes), 2)]


def today(translate: Translator) -> str:
    date = QDate.currentDate()
    if not translate.is_persian:
        return str(date.toString(Qt.DateFormat.ISODate))
    jalali = QCalendar(QCalendar.System.Jalali)
    return translate.digits(f"{date.year(jalali)}/{date.month(jalali):02}/{date.day(jalali):02}")


def place(layout: QgsPrintLayout, item: QgsLayoutItem, left: float, top: float, width: float, height: float) -> None:
    layout.addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(width, height))
    item.attemptMove(QgsLayoutPoint(left, top))


def new_label(layout: QgsPrintLayout, lines: List[str], size: float, translate: Translator,
              bold: bool = False) -> QgsLayoutItemLabel:
    label = QgsLayoutItemLabel(layout)
    start = RIGHT_TO_LEFT_MARK if translate.is_persian else ""
    # QGIS runs what stands between [% and %] as an expression, and a name must stay text.
    label.setText("\n".join(start + line.replace("[%", "[ %") for line in lines))
    set_label_format(label, styles.text_format(size, "#111111", bold))
    label.setHAlign(Qt.AlignmentFlag.AlignRight if translate.is_persian else Qt.AlignmentFlag.AlignLeft)
    return label


def add_map(layout: QgsPrintLayout, district: District, layers: List[QgsMapLayer]) -> QgsLayoutItemMap:
    # The station's UTM zone keeps the scale true.
    zone = min(int((district.station["lon"] + 180) // 6) + 1, 60)
    crs = QgsCoordinateReferenceSystem(f"EPSG:{(32600 if district.station['lat'] >= 0 else 32700) + zone}")
    transform = QgsCoordinateTransform(QgsCoordinateReferenceSystem(WGS84), crs, layout.project())
    extent = transform.transformBoundingBox(district.outline.boundingBox())
    extent.scale(1.06)
    item = QgsLayoutItemMap(layout)
    place(layout, item, *MAP_BOX)
    item.setCrs(crs)
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.zoomToExtent(extent)
    item.setFrameEnabled(True)
    layout.setReferenceMap(item)
    return item


def add_legend(layout: QgsPrintLayout, map_item: QgsLayoutItemMap, layers: List[QgsVectorLayer], translate: Translator) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setLinkedMap(map_item)
    stop_following_project(legend)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    parts = QgsLegendStyle.Style
    for layer in layers:
        if layer.renderer().type() == "singleSymbol":
            root.addLayer(layer)
        else:
            QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), parts.Subgroup)
    for part, is_bold in (parts.Subgroup, True), (parts.SymbolLabel, False):
        set_legend_format(legend, part, styles.text_format(10, "#111111", is_bold))
        if translate.is_persian:
            legend.rstyle(part).setAlignment(Qt.AlignmentFlag.AlignRight)
    if translate.is_persian:
        legend.setSymbolAlignment(Qt.AlignmentFlag.AlignRight)
    legend.setResizeToContents(False)
    place(layout, legend, SIDE_LEFT, 122, SIDE_WIDTH, 158)


def add_scale_and_north(layout: QgsPrintLayout, map_item: QgsLayoutItemMap, translate: Translator) -> None:
    left, top, width, height = MAP_BOX
    scale = QgsLayoutItemScaleBar(layout)
    scale.setLinkedMap(map_item)
    scale.setStyle("Single Box")
    scale.setUnitLabel(translate("metres"))
    scale.setNumberOfSegments(2)
    scale.setNumberOfSegmentsLeft(0)
    scale.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    scale.setMinimumBarWidth(35)
    scale.setMaximumBarWidth(70)
    scale.setTextFormat(styles.text_format(9, "#111111"))
    scale.setBackgroundEnabled(True)
    place(layout, scale, left + 3, top + height - 16, 80, 13)
    scale.resizeToMinimumWidth()
    north = QgsLayoutItemPicture(layout)
    north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    north.setLinkedMap(map_item)
    place(layout, north, left + width - 16, top + 4, 12, 16)


def unused_name(project: QgsProject, name: str, translate: Translator) -> str:
    """An earlier layout is never replaced, because the user may have changed it."""
    number, candidate = 1, name
    while project.layoutManager().layoutByName(candidate) is not None:
        number += 1
        candidate = f"{name} ({translate.digits(number)})"
    return candidate


def add_district_layout(project: QgsProject, district: District, translate: Translator) -> QgsPrintLayout:
    title = translate("district_of", district.station["name"] or left_to_right(district.station["code"]))
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(unused_name(project, title, translate))
    layout.pageCollection().page(0).setPageSize("A3", QgsLayoutItemPage.Orientation.Landscape)

    layers = district_layers(district, translate)
    group = project.layerTreeRoot().addGroup(layout.name())
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in layers:
        group.addLayer(project.addMapLayer(layer, False))
    basemap = find_layer("basemap", project)
    background = [] if basemap is None else [basemap]

    map_item = add_map(layout, district, layers + background)
    place(layout, new_label(layout, [title], 22, translate, bold=True), 10, 8, 400, 16)
    place(layout, new_label(layout, describe(district, project, translate), 10, translate), SIDE_LEFT, 26, SIDE_WIDTH, 94)
    add_legend(layout, map_item, layers, translate)
    add_scale_and_north(layout, map_item, translate)
    credits = [right for layer in background for right in layer.metadata().rights()]
    footer = " ".join([translate("made_on", today(translate)), *map(left_to_right, credits)])
    place(layout, new_label(layout, [footer], 9, translate), 10, 282, 400, 8)
    project.layoutManager().addLayout(layout)
    return layout
