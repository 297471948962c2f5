"""Shows fields and their values by their names in the user's language. The stored names and values stay the server's."""
from typing import Dict, Optional

from qgis.core import QgsEditorWidgetSetup, QgsValueMapFieldFormatter, QgsVectorLayer

from ..language.translator import Translator, terms

# These fields hold the keys of a group of terms.
VALUE_GROUPS = {"status": "status", "reason": "reason", "service": "service"}
# In these layers, a field does not mean what its usual term says.
OTHER_TERMS = {("incidents", "time"): ("timeline", "call")}


def value_list(names: Dict[str, str], blank: Optional[str] = None) -> QgsEditorWidgetSetup:
    """`names` has the name of each value. With `blank`, the list begins with an entry of that name for no value."""
    entries = [{name: value} for value, name in names.items()]
    if blank:
        entries.insert(0, {blank: QgsValueMapFieldFormatter.NULL_VALUE})
    return QgsEditorWidgetSetup("ValueMap", {"map": entries})


def name_field(layer: QgsVectorLayer, layer_name: str, index: int, translate: Translator) -> None:
    name = layer.fields().at(index).name()
    alias = translate.find_term(*OTHER_TERMS.get((layer_name, name), ("field", name)))
    if alias and not layer.attributeAlias(index):
        layer.setFieldAlias(index, alias)
    if name in VALUE_GROUPS:
        keys = [key for group, key in terms() if group == VALUE_GROUPS[name]]
        layer.setEditorWidgetSetup(index, value_list({key: translate.term(VALUE_GROUPS[name], key) for key in keys}))


def name_fields(layer: QgsVectorLayer, layer_name: str, translate: Translator) -> None:
    for index in range(layer.fields().count()):
        name_field(layer, layer_name, index, translate)
