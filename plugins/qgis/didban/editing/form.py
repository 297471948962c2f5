"""Sets up the attribute form of a layer of the registry."""
import json
from typing import Dict, Optional

from qgis.core import QgsAttributeEditorField, QgsEditFormConfig, QgsEditorWidgetSetup, QgsVectorLayer

from ..language.translator import Translator
from ..layers.field_names import name_field, value_list
from ..server.client import Json

# The fields that were set up. Each is set up only once, so the user's own changes to the form are kept.
DONE_PROPERTY = "didban/form_fields"
# These fields come from the code, so the server lists no choices for them, but their values have names.
VALUES_FROM_CODE = {"mounting": ["pillar", "underground"], "kind": ["hydrant"]}


def class_names(form: Json, translate: Translator) -> Dict[str, str]:
    names = {}
    for row in form["classes"]:
        name = translate("hydrant_class", int(row["class"]), translate.term("value", row["mounting"]),
                         int(row["outlets_2_5_inch"]), int(row["outlets_4_inch"]))
        if row["special_wrench"]:
            name += " · " + translate.term("field", "special_wrench")
        names[row["class"]] = name
    return names


def widget_for(name: str, kind: str, form: Json, translate: Translator) -> Optional[QgsEditorWidgetSetup]:
    blank = translate("not_known")
    if name == "class" and form["classes"]:
        return value_list(class_names(form, translate), blank)
    values = form["choices"].get(name)
    if not values and name in form["read_only"]:
        values = VALUES_FROM_CODE.get(name)
    # A check box cannot say "not known", and it would turn that into "no".
    if kind == "boolean":
        values = ["true", "false"]
    if values:
        return value_list({value: translate.term("value", value) for value in values}, blank)
    # A spin box would round the number.
    if kind in ("integer", "number"):
        return QgsEditorWidgetSetup("TextEdit", {})
    return None


def set_up_form(layer: QgsVectorLayer, layer_name: str, types: Dict[str, str], form: Json, translate: Translator) -> None:
    done = json.loads(layer.customProperty(DONE_PROPERTY, "[]"))
    indexes = {name: layer.fields().indexOf(name) for name in types if name not in done}
    if not indexes:
        return
    config = layer.editFormConfig()
    own_layout = QgsEditFormConfig.EditorLayout.TabLayout
    can_arrange = config.layout() == (own_layout if done else QgsEditFormConfig.EditorLayout.GeneratedLayout)
    if can_arrange and not done:
        config.setLayout(own_layout)
        config.clearTabs()
    for name, index in indexes.items():
        name_field(layer, layer_name, index, translate)
        if (widget := widget_for(name, types[name], form, translate)) is not None:
            layer.setEditorWidgetSetup(index, widget)
        # The code and its type can be chosen for a new feature.
        is_editable = name not in form["read_only"] or name in ("code", form["code_type"])
        config.setReadOnly(index, not is_editable)
        root = config.invisibleRootContainer()
        if can_arrange and is_editable and name not in [element.name() for element in root.children()]:
            root.addChildElement(QgsAttributeEditorField(name, index, root))
    layer.setEditFormConfig(config)
    layer.setCustomProperty(DONE_PROPERTY, json.dumps([*done, *indexes]))
