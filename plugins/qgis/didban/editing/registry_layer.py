"""Keeps the project's copies of one layer of the registry up to date, without disturbing the user's edits."""
from functools import partial
from typing import Callable, Dict, List, Optional, Set

from qgis.core import QgsDataProvider, QgsVectorLayer
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLineEdit, QPlainTextEdit

from ..language.translator import Translator
from ..layers.features import declare_fields, field_types_of, geometry_type_of
from ..layers.mirror import deselect
from ..layers.project_layers import find_layers
from ..server.client import Client, Json
from .editor import Server
from .form import set_up_form
from .provider import PROVIDER_KEY, source_of

EDITABLE_LAYERS = ("stations", "hydrants", "hospitals", "zones")


def new_registry_layer(title: str, name: str, schema: Json) -> QgsVectorLayer:
    return QgsVectorLayer(source_of(name, geometry_type_of(schema), field_types_of(schema)), title, PROVIDER_KEY)


def edited_ids(layer: QgsVectorLayer) -> Set[int]:
    edits = layer.editBuffer()
    if edits is None:
        return set()
    return {*edits.changedAttributeValues(), *edits.changedGeometries(), *edits.deletedFeatureIds()}


def is_user_typing() -> bool:
    return isinstance(QApplication.focusWidget(), (QLineEdit, QPlainTextEdit, QAbstractSpinBox, QComboBox))


class RegistryLayer:
    def __init__(self, name: str, client: Client, translate: Translator, on_added: Callable[[List[str]], None],
                 on_filled: Callable[[List[Json]], None]) -> None:
        self._name = name
        self._client = client
        self._translate = translate
        self._on_added = on_added
        self._on_filled = on_filled
        self._schema: Optional[Json] = None
        self._form: Optional[Json] = None
        self._latest_request = 0
        # These hold layer ids: the layers that are connected, those with an update that waits for their edits to
        # be saved, and those whose attribute tables have not yet been told of a change.
        self._attached: Set[str] = set()
        self._held_back: Set[str] = set()
        self._unannounced: Set[str] = set()

    def update(self, schema: Json) -> None:
        self._schema = schema
        if self._form is None:
            self._client.fetch(f"/api/v1/edits/{self._name}", self._take_form)
        else:
            self._fetch_features()

    def tick(self) -> None:
        """Does what had to wait for the user."""
        layers = find_layers(self._name)
        is_due = any(layer.id() not in self._attached or layer.id() in self._held_back and not layer.isModified()
                     for layer in layers)
        if is_due:
            self._fetch_features()
        for layer in layers:
            # An attribute table reloads on this signal, which would close the cell in which the user is typing.
            if layer.id() in self._unannounced and not (layer.isEditable() and is_user_typing()):
                self._unannounced.remove(layer.id())
                layer.dataChanged.emit()

    def close(self) -> None:
        for layer in self._connected_layers():
            layer.dataProvider().editor.server = None
            if layer.id() in self._attached:
                layer.editingStarted.disconnect(layer.dataProvider().editor.begin_editing)

    def _connected_layers(self) -> List[QgsVectorLayer]:
        return [layer for layer in find_layers(self._name) if layer.providerType() == PROVIDER_KEY and layer.isValid()]

    def _take_form(self, form: Json) -> None:
        self._form = form
        self._fetch_features()

    def _fetch_features(self) -> None:
        layers = find_layers(self._name)
        if self._schema is None or self._form is None or not layers:
            return
        for layer in layers:
            self._attach(layer, self._schema, self._form)
        self._latest_request += 1
        self._client.fetch(f"/layers/{self._name}.geojson", partial(self._fill, self._latest_request, self._save_counts()))

    def _attach(self, layer: QgsVectorLayer, schema: Json, form: Json) -> None:
        types = field_types_of(schema)
        # A project of an older plugin has a read-only memory layer here. The new source keeps its style.
        if layer.providerType() != PROVIDER_KEY or not layer.isValid():
            source = source_of(self._name, geometry_type_of(schema), types)
            layer.setDataSource(source, layer.name(), PROVIDER_KEY, QgsDataProvider.ProviderOptions())
            layer.setReadOnly(False)
        editor = layer.dataProvider().editor
        editor.server = Server(self._client, form, types, self._on_added)
        if layer.id() not in self._attached:
            self._attached.add(layer.id())
            layer.editingStarted.connect(editor.begin_editing)
        self._held_back.discard(layer.id())
        has_all_fields = types.keys() <= set(layer.dataProvider().fields().names())
        # Unsaved edits name their fields by position, so a new column waits until they are saved.
        if not has_all_fields and layer.isModified():
            self._held_back.add(layer.id())
            return
        if not has_all_fields:
            declare_fields(layer, types)
            editor.mirror.put(list(editor.mirror.features.values()))
        set_up_form(layer, self._name, types, form, self._translate)

    def _save_counts(self) -> Dict[str, int]:
        return {layer.id(): layer.dataProvider().editor.saves for layer in self._connected_layers()}

    def _fill(self, request: int, save_counts: Dict[str, int], collection: Json) -> None:
        if request != self._latest_request:
            return
        # The reply may be older than an edit that was saved while it was on its way.
        if save_counts != self._save_counts():
            self._fetch_features()
            return
        for layer in self._connected_layers():
            self._fill_layer(layer, collection["features"])
        self._on_filled(collection["features"])

    def _fill_layer(self, layer: QgsVectorLayer, features: List[Json]) -> None:
        editor = layer.dataProvider().editor
        changed = editor.mirror.differing(features)
        retired = editor.mirror.missing_from(features)
        # A feature with unsaved edits stays, so that saving can say what happened to it.
        edited = edited_ids(layer)
        removable = [code for code in retired if editor.mirror.ids[code] not in edited]
        if len(removable) < len(retired):
            self._held_back.add(layer.id())
        if not changed and not removable:
            return
        if layer.isEditable():
            editor.remember_seen(changed)
        editor.mirror.put(changed)
        deselect(layer, editor.mirror.remove(removable))
        layer.updateExtents()
        layer.triggerRepaint()
        self._unannounced.add(layer.id())
