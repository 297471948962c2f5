"""Styles new layers. Colour is never the only sign: a shape or a word says the same."""
from typing import Dict, Iterable, Optional, Tuple

from qgis.core import (QgsExpression, QgsFillSymbol, QgsFontMarkerSymbolLayer, QgsLineSymbol, QgsMarkerSymbol,
                       QgsPalLayerSettings, QgsProperty, QgsRuleBasedRenderer, QgsSingleSymbolRenderer, QgsSymbol,
                       QgsSymbolLayer, QgsTextFormat, QgsVectorLayer, QgsVectorLayerSimpleLabeling)
from qgis.PyQt.QtGui import QColor, QFont

from ..language.translator import Translator

STATUS_COLOURS = {"at_base": "#2e7d32", "available": "#43a047", "dispatched": "#f9a825", "en_route": "#ef6c00",
                  "on_scene": "#c62828", "transporting": "#8e24aa", "at_hospital": "#1565c0",
                  "out_of_service": "#424242", "unknown": "#78909c"}

CODE = "char(8234) || replace(code, '-', char(8206) || '-') || char(8236)"
IS_UNRELIABLE = "(stale OR quality IN ('suspect', 'no_fix'))"
# Fire vehicles are squares, ambulances circles with a cross, and anything else a diamond.
UNIT_SHAPE = "CASE WHEN kind = 'fire_vehicle' THEN 'square' WHEN kind LIKE 'ems%' THEN 'circle' ELSE 'diamond' END"


def marker(shape: str, colour: str, size: float, outline: str = "white") -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "size": str(size),
                                         "outline_color": outline, "outline_width": "0.35"})


def with_letter(symbol: QgsMarkerSymbol, letter: str, size: float) -> QgsMarkerSymbol:
    text = QgsFontMarkerSymbolLayer("Noto Sans", letter, size, QColor("white"))
    text.setFontStyle("Bold")
    symbol.appendSymbolLayer(text)
    return symbol


def set_expressions(layer: QgsSymbolLayer, expressions: Dict[object, str]) -> None:
    for key, expression in expressions.items():
        layer.setDataDefinedProperty(key, QgsProperty.fromExpression(expression))


def unit_symbol(colour: str) -> QgsMarkerSymbol:
    symbol = marker("circle", colour, 4.4)
    set_expressions(symbol.symbolLayer(0), {
        QgsSymbolLayer.Property.PropertyName: UNIT_SHAPE,
        QgsSymbolLayer.Property.PropertySize: "if(kind LIKE 'ems%', 5.2, 4.4)",
        # A unit whose position is unreliable is drawn hollow.
        QgsSymbolLayer.Property.PropertyFillColor: f"if({IS_UNRELIABLE}, '#ffffff', '{colour}')",
        QgsSymbolLayer.Property.PropertyStrokeColor: f"if({IS_UNRELIABLE}, '{colour}', '#ffffff')"})
    arrow = QgsMarkerSymbol.createSimple({"name": "equilateral_triangle", "color": "#212121", "size": "2.8",
                                          "outline_color": "white", "offset": "0,-3.9"}).takeSymbolLayer(0)
    set_expressions(arrow, {
        QgsSymbolLayer.Property.PropertyAngle: "heading",
        QgsSymbolLayer.Property.PropertyLayerEnabled:
            f"coalesce(heading IS NOT NULL AND coalesce(speed, 9) > 2 AND NOT {IS_UNRELIABLE}, false)"})
    symbol.appendSymbolLayer(arrow)
    cross = marker("cross", "white", 2.8).takeSymbolLayer(0)
    cross.setStrokeWidth(0.7)
    set_expressions(cross, {
        QgsSymbolLayer.Property.PropertyLayerEnabled: "kind LIKE 'ems%'",
        QgsSymbolLayer.Property.PropertyStrokeColor: f"if({IS_UNRELIABLE}, '{colour}', '#ffffff')"})
    symbol.appendSymbolLayer(cross)
    return symbol


def set_rules(layer: QgsVectorLayer, rules: Iterable[Tuple[str, str, QgsSymbol]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for title, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, title))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def text_format(size: float, colour: str, bold: bool = False) -> QgsTextFormat:
    font = QFont("Noto Sans")
    font.setBold(bold)
    text = QgsTextFormat()
    text.setFont(font)
    text.setSize(size)
    text.setColor(QColor(colour))
    return text


def label(expression: str, size: float, colour: str, bold: bool = False) -> QgsPalLayerSettings:
    text = text_format(size, colour, bold)
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.8)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName = expression
    settings.isExpression = True
    return settings


def set_label(layer: QgsVectorLayer, settings: QgsPalLayerSettings, from_scale: float, priority: int) -> None:
    settings.dist = 3.2
    settings.priority = priority
    settings.scaleVisibility = True
    settings.minimumScale = from_scale
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def set_map_tip(layer: QgsVectorLayer, note: Optional[str] = None, name: str = "name") -> None:
    """Map tips are HTML, so every value is escaped."""
    lines = [CODE, name, *([note] if note else [])]
    layer.setDisplayExpression("code")
    layer.setMapTipTemplate("<br>".join(
        f"[% replace(replace(coalesce({line}, ''), '&', '&amp;'), '<', '&lt;') %]" for line in lines))


def style_units(layer: QgsVectorLayer, translate: Translator) -> None:
    set_rules(layer, [(translate.term("status", status), f"status = '{status}'", unit_symbol(colour))
                      for status, colour in STATUS_COLOURS.items()])
    status = " ".join(f"WHEN status = '{name}' THEN {QgsExpression.quotedString(translate.term('status', name))}"
                      for name in STATUS_COLOURS)
    warnings = {"manual": "manual", "suspect": "quality = 'suspect'", "no_fix": "quality = 'no_fix'", "stale": "stale"}
    # attribute() gives NULL for a missing field, so the label also works with an older server.
    notes = f"CASE {status} END || if(attribute('status_inferred'), ' ({translate('inferred')})', '')"
    notes += "".join(f" || if({condition}, ' · {translate(name)}', '')" for name, condition in warnings.items())
    set_label(layer, label(f"{CODE} || '\\n' || {notes}", 8.5, "#111111", bold=True), 150_000, 10)
    set_map_tip(layer, notes)


def style_stations(layer: QgsVectorLayer, translate: Translator) -> None:
    set_rules(layer, [
        (translate.term("value", "fire_station"), "kind = 'fire_station'",
         with_letter(marker("pentagon", "#8e1b1b", 8.5), "F", 3.2)),
        (translate.term("value", "ems_base"), "ELSE", with_letter(marker("pentagon", "#00695c", 8.5), "E", 3.2))])
    set_label(layer, label("coalesce(name, code)", 8, "#5d4037"), 30_000, 5)


def style_hydrants(layer: QgsVectorLayer, translate: Translator) -> None:
    working = "state IS NOT 'out_of_service'"
    set_rules(layer, [
        (translate.term("value", "out_of_service"), "state = 'out_of_service'", marker("cross2", "#616161", 2.6, "#616161")),
        (translate.term("field", "special_wrench"), f"{working} AND special_wrench", marker("triangle", "#0277bd", 3.2)),
        (translate.term("value", "underground"), f"{working} AND mounting = 'underground'", marker("diamond", "#0277bd", 3)),
        (translate.term("value", "pillar"), "ELSE", marker("circle", "#0277bd", 2.4))])
    set_label(layer, label(CODE, 7, "#01579b"), 3000, 2)
    set_map_tip(layer, f"if(special_wrench, {QgsExpression.quotedString(translate.term('field', 'special_wrench'))}, '')")
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(60_000)


def style_hospitals(layer: QgsVectorLayer, _translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(with_letter(marker("circle", "#1565c0", 7.5), "H", 3.6)))
    set_label(layer, label("coalesce(name, code)", 8, "#0d47a1"), 30_000, 5)


def style_zones(layer: QgsVectorLayer, _translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(
        {"color": "126,87,194,28", "outline_color": "#7e57c2", "outline_style": "dash", "outline_width": "0.4"})))
    set_label(layer, label("coalesce(name, code)", 8, "#5e35b1"), 60_000, 1)


def style_incidents(layer: QgsVectorLayer, translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(with_letter(marker("star", "#dc2626", 11), "!", 3.2)))
    title = "title_fa" if translate.is_persian else "title_en"
    set_label(layer, label(f"code || ' · ' || {title}", 9, "#b71c1c", bold=True), 150_000, 9)
    set_map_tip(layer, "address", name=title)


def style_track(layer: QgsVectorLayer, _translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "#d81b60", "width": "0.7"})))


def style_replay(layer: QgsVectorLayer) -> None:
    """The marker is a yellow disc with a dark ring, so it differs from its track in colour, brightness and shape."""
    symbol = marker("circle", "#ffea00", 8, "#111111")
    symbol.symbolLayer(0).setStrokeWidth(0.8)
    arrow = marker("arrow", "#111111", 5.2, "#111111").takeSymbolLayer(0)
    set_expressions(arrow, {
        QgsSymbolLayer.Property.PropertyAngle: "coalesce(heading, 0)",
        QgsSymbolLayer.Property.PropertyName: "if(heading IS NULL, 'circle', 'arrow')",
        QgsSymbolLayer.Property.PropertySize: "if(heading IS NULL, 2.2, 5.2)"})
    symbol.appendSymbolLayer(arrow)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def style_coverage(layer: QgsVectorLayer, translate: Translator, has_gaps: bool = True) -> None:
    def area(colour: str, style: str = "solid") -> QgsFillSymbol:
        return QgsFillSymbol.createSimple({"color": colour, "style": style, "outline_style": "no"})

    rules = [(translate("within_minutes", 4), "minutes = 4", area("46,125,50,75")),
             (translate("within_minutes", 8), "minutes = 8", area("255,213,79,70"))]
    if has_gaps:
        rules.append((translate("gap"), "gap", area("198,40,40,150", "b_diagonal")))
    set_rules(layer, rules)


def style_dry_streets(layer: QgsVectorLayer, _translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "#c62828", "width": "0.6"})))


def style_past_incidents(layer: QgsVectorLayer, translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("star", "#7f1d1d", 5)))
    set_map_tip(layer, "address", name="title_fa" if translate.is_persian else "title_en")


def style_district(layer: QgsVectorLayer, _translate: Translator) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(
        {"style": "no", "outline_color": "#311b92", "outline_width": "0.9"})))


# The layers are listed from the top of their group down.
STYLES = {"units": style_units, "incidents": style_incidents, "stations": style_stations, "hospitals": style_hospitals,
          "hydrants": style_hydrants, "zones": style_zones}
