"""Checks the plugin's names without running it, because QGIS 4, which uses Qt 6, is not in Debian."""
import ast
import csv
import json
import pathlib
import re
import runpy
import string
import subprocess
import sys

import pytest

from harness import ROOT

PLUGIN = ROOT / "plugins" / "qgis" / "didban"
SOURCES = {path: path.read_text() for path in sorted(PLUGIN.rglob("*.py"))}
# This file chooses by the version of QGIS, so it has names that some versions lack.
VERSIONED = "compatibility.py"
INSPECTOR = pathlib.Path(__file__).with_name("in_qgis") / "inspect_names.py"


def dotted(node):
    if isinstance(node, ast.Attribute):
        parent = dotted(node.value)
        return parent and f"{parent}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else None


def names_used(source):
    """Returns the full names that come from QGIS or Qt, and their constructors' keywords, such as QtWidgets.QLabel:wordWrap."""
    nodes = list(ast.walk(ast.parse(source)))
    modules = {alias.name: node.module.split(".")[-1] for node in nodes
               if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.")
               for alias in node.names if alias.name != "sip"}
    names = set(modules) | {dotted(node) for node in nodes if isinstance(node, ast.Attribute)}
    names |= {f"{node.func.id}:{keyword.arg}" for node in nodes
              if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) for keyword in node.keywords}
    roots = {name: re.split("[.:]", name)[0] for name in names if name}
    return {f"{modules[root]}.{name}" for name, root in roots.items() if root in modules}


def inspect(package, names):
    """Qt 5 and Qt 6 cannot share a process."""
    return json.loads(subprocess.check_output([sys.executable, INSPECTOR, package], input=json.dumps(sorted(names)), text=True))


@pytest.fixture(scope="module")
def used():
    names = {name for path, source in SOURCES.items() for name in names_used(source)
             if path.name != VERSIONED or name.startswith("Qt") and not name.startswith("QtCore.QVariant.")}
    assert len(names) > 150
    return names


def test_every_qt_name_exists_in_qt_6_and_every_enum_is_scoped(used):
    faults = names_used("from qgis.PyQt.QtCore import Qt, QRegExp, QTimer\nfrom qgis.core import QgsFeatureRequest\n"
                        "QTimer(intervall=Qt.UserRole, singleShot=QgsFeatureRequest.FilterNone)")
    qt6 = inspect("PyQt6", [name for name in used | faults if name.startswith("Qt")])
    qgis = inspect("qgis", [name for name in used | faults if not name.startswith("Qt")])
    assert qt6["wrong"] == ["QtCore.QRegExp", "QtCore.QTimer:intervall", "QtCore.Qt.UserRole"]
    assert qgis["wrong"] == ["core.QgsFeatureRequest.FilterNone"]

    # The class of an object is not known here, so a method is wrong if Qt 5 has it and nothing in Qt 6 or QGIS does.
    removed = set(inspect("PyQt5", [])["methods"]) - set(qt6["methods"]) - set(qgis["methods"])
    assert {"exec_", "setMargin", "toTime_t"} & removed
    nodes = [node for source in SOURCES.values() for node in ast.walk(ast.parse(source))]
    called = {node.func.attr for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)}
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}.union(*map(dir, (str, list, dict, set)))
    assert called & removed - own == set()


def test_every_phrase_and_term_that_the_code_names_exists():
    phrases = runpy.run_path(PLUGIN / "language" / "phrases.py")["PHRASES"]
    with (ROOT / "data" / "terms.csv").open() as file:
        terms = {(row["group"], row["key"]) for row in csv.DictReader(file)}
    code = "\n".join(SOURCES.values())
    assert set(re.findall(r"""(?:translate|Translator\(\))\(\s*["'](\w+)["'][,)]""", code)) - set(phrases) == set()
    assert set(re.findall(r"""\.term\(["'](\w+)["'], ["'](\w+)["']\)""", code)) - terms == set()
    for key, texts in phrases.items():
        english, persian = ([field for _, field, _, _ in string.Formatter().parse(text) if field is not None] for text in texts)
        assert english == persian, key
        assert key == "other_language" or not re.search("[A-Za-z]", texts[1]), key
