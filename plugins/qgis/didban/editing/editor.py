"""Turns QGIS's edits of one layer into the server's, and saves them."""
from typing import Callable, Dict, Iterable, List, Optional

from ..language.phrases import PHRASES
from ..language.translator import Translator, left_to_right
from ..layers.mirror import Mirror
from ..server.client import Client, Failure, Json

MOST_REFUSALS_SHOWN = 10
MOST_CODES_IN_A_URL = 50
GEOMETRY = "geometry"


def values_of(feature: Json) -> Json:
    return {**feature["properties"], GEOMETRY: feature["geometry"]}


def feature_with(values: Json) -> Json:
    properties = {name: value for name, value in values.items() if name != GEOMETRY}
    return {"type": "Feature", "geometry": values.get(GEOMETRY), "properties": properties}


class Server:
    """What a layer needs in order to save. It lasts as long as the connection."""

    def __init__(self, client: Client, form: Json, types: Dict[str, str], on_added: Callable[[List[str]], None]) -> None:
        self.client = client
        self.form = form
        self.types = types
        self.on_added = on_added


class Editor:
    """Each edit goes with the value that it replaces, so the server refuses one that would undo somebody else's."""

    def __init__(self, layer_name: str, mirror: Mirror) -> None:
        self.layer_name = layer_name
        self.mirror = mirror
        self.server: Optional[Server] = None
        self.saves = 0
        # For each code, the values that others have changed since editing began. A form that was open
        # meanwhile still shows the old value, so the old one is what the user may have decided on.
        self._seen: Dict[str, Json] = {}

    def begin_editing(self) -> None:
        self._seen.clear()

    def remember_seen(self, changed: Iterable[Json]) -> None:
        """Call this before a live update is put in a layer that is being edited."""
        for feature in changed:
            code = feature["properties"]["code"]
            if code in self.mirror.features:
                old = values_of(self.mirror.features[code])
                for name, value in values_of(feature).items():
                    if old.get(name) != value:
                        self._seen.setdefault(code, {}).setdefault(name, old.get(name))

    def add(self, features: List[Json]) -> List[str]:
        """Takes the values of each new feature, and returns their codes."""
        server = self._connected()
        edits = []
        for values in features:
            typed = values.get("code")
            code = "" if not typed or typed in PHRASES["next_free_code"] else str(typed)
            wanted = {name: value for name, value in values.items()
                      if value is not None and (name not in server.form["read_only"] or name == server.form["code_type"])}
            edits.append({"action": "add", "code": code, "values": self._for_server(wanted)})
        codes = self._save(edits)
        self.mirror.put([feature_with({**values, "code": code}) for code, values in zip(codes, features)])
        self._read_again(codes)
        server.on_added(codes)
        return codes

    def change(self, changes: Dict[str, Json]) -> None:
        """Takes the changed values of each code."""
        server = self._connected()
        edits = []
        for code, values in changes.items():
            stored = values_of(self.mirror.features[code])
            for name in server.form["read_only"]:
                if name in values and values[name] != stored.get(name):
                    translate = Translator()
                    raise Failure(f"{left_to_right(code)}: {translate('code_is_fixed', translate.term('field', name))}")
            wanted = {name: value for name, value in values.items() if name not in server.form["read_only"]}
            edits.append({"action": "change", "code": code, "values": self._for_server(wanted),
                          "expected": self._expected(code, wanted)})
        self._save(edits)
        for code, values in changes.items():
            for name in values:
                self._seen.get(code, {}).pop(name, None)
        self.mirror.put([feature_with({**values_of(self.mirror.features[code]), **values}) for code, values in changes.items()])
        self._read_again(list(changes))

    def retire(self, codes: List[str]) -> None:
        server = self._connected()
        names = [name for name in [*server.types, GEOMETRY] if name not in server.form["read_only"]]
        self._save([{"action": "retire", "code": code, "expected": self._expected(code, names)} for code in codes])
        self.mirror.remove(codes)

    def _connected(self) -> Server:
        if self.server is None:
            raise Failure(Translator()("connect_first"))
        return self.server

    def _expected(self, code: str, names: Iterable[str]) -> Json:
        seen = {**values_of(self.mirror.features[code]), **self._seen.get(code, {})}
        return {name: seen.get(name) for name in names if name == GEOMETRY or name in self._connected().types}

    def _for_server(self, values: Json) -> Json:
        """A field that the server does not have yet becomes a column of the operator's own."""
        types = self._connected().types
        sent: Json = {}
        for name, value in values.items():
            # A value list gives its choice as text.
            if types.get(name) == "boolean" and value in ("true", "false"):
                value = value == "true"
            sent[name if name == GEOMETRY or name in types else "extra." + name] = value
        return sent

    def _save(self, edits: List[Json]) -> List[str]:
        try:
            reply = self._connected().client.call(f"/api/v1/edits/{self.layer_name}", body={"edits": edits})
        except Failure as failure:
            raise Failure(self._explain(failure, edits)) from failure
        self.saves += 1
        return list(reply["codes"])

    def _explain(self, failure: Failure, edits: List[Json]) -> str:
        translate = Translator()
        # The causes come first, because the message bar shows little more than one line.
        lines = []
        refusals = failure.body.get("refusals", [])
        for refusal in refusals[:MOST_REFUSALS_SHOWN]:
            edit = edits[refusal["index"]]
            subject = left_to_right(edit["code"])
            if not edit["code"]:
                subject = edit["values"].get("name") or translate("new_feature", refusal["index"] + 1)
            lines.append(f"{subject}: {translate.member(refusal, 'error')}")
            # The user is now told of this change, so a second save may replace it.
            self._seen.get(edit["code"], {}).pop(refusal["changed_field"], None)
        lines += [translate("too_many_edits") if failure.status == 413 else str(failure), translate("edits_kept")]
        if any(refusal["changed_field"] for refusal in refusals):
            lines.append(translate("save_again"))
        # The message bar joins the lines, so each needs its full stop.
        return "\n".join(translate.paragraph(line.rstrip(".") + ".") for line in lines)

    def _read_again(self, codes: List[str]) -> None:
        """The server tidies values and fills in the parts of a code, so what it stored is not quite what was sent."""
        query = {"code": codes} if len(codes) <= MOST_CODES_IN_A_URL else {}
        try:
            features = self._connected().client.call(f"/layers/{self.layer_name}.geojson", query)["features"]
        except Failure:
            # The edits are saved, and the next live update brings the rest.
            return
        wanted = set(codes)
        self.mirror.put([feature for feature in features if feature["properties"]["code"] in wanted])
