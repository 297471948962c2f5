"""Reads a JSON list of names, and prints those that are wrong in the package that is given, and all its methods."""
import enum
import importlib
import json
import sys

package = sys.argv[1]
parts = ["core", "gui"] if package == "qgis" else ["QtCore", "QtGui", "QtNetwork", "QtWidgets"]
modules = {part: importlib.import_module(f"{package}.{part}") for part in parts}


def is_enum_type(value):
    return isinstance(value, type) and issubclass(value, (enum.Enum, int)) and value not in (int, bool)


def is_right(name):
    path, _, keyword = name.partition(":")
    module, *steps = path.split(".")
    owner, value = None, modules[module]
    for step in steps:
        if not hasattr(value, step):
            return False
        owner, value = value, getattr(value, step)
    if keyword:
        is_property = hasattr(value, "staticMetaObject") and value.staticMetaObject.indexOfProperty(keyword) >= 0
        return is_property or f"{keyword}:" in value.__doc__
    # With Qt 6, the member of an enum can be reached only through the enum.
    return is_enum_type(owner) or not is_enum_type(type(value))


classes = [value for module in modules.values() for value in vars(module).values() if isinstance(value, type)]
print(json.dumps({"wrong": [name for name in json.load(sys.stdin) if not is_right(name)],
                  "methods": sorted({name for one in classes for name in vars(one)})}))
