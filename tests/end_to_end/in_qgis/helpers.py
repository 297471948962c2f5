"""What the steps inside QGIS share."""
import json
import os
import urllib.parse
import urllib.request

import pyplugin_installer
import qgis.utils
from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsProject

WORK = os.environ["DIDBAN_WORK"]
URL = os.environ["DIDBAN_URL"]
iface = qgis.utils.iface


def ask(action):
    """Has the test outside do something, and waits until it is done."""
    with open(f"{WORK}/ask.new", "w") as file:
        file.write(action)
    os.rename(f"{WORK}/ask.new", f"{WORK}/ask")
    return lambda: not os.path.exists(f"{WORK}/ask")


def layer(name):
    layers = QgsProject.instance().mapLayers().values()
    return next((one for one in layers if one.customProperty("didban/layer") == name), None)


def install():
    pyplugin_installer.instance().installFromZipFile(f"{WORK}/didban.zip")
    return qgis.utils.plugins["didban"]


def connect(plugin):
    plugin.panel.address.setText(URL)
    plugin.panel.connect_button.click()


def store_credentials(user):
    manager = QgsApplication.authManager()
    manager.setMasterPassword("made-up master password", True)
    config = QgsAuthMethodConfig("Basic")
    config.setName(user)
    config.setConfigMap({"username": user, "password": "made-up-secret"})
    manager.storeAuthenticationConfig(config)
    return config.id()


def call(path, body=None, method=None):
    """Asks the server directly, as another user would."""
    headers = {"Content-Type": "application/json", **json.loads(os.environ["DIDBAN_HEADERS"])}
    request = urllib.request.Request(URL + urllib.parse.quote(path), body and json.dumps(body).encode(), headers, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
        return json.load(reply)


def screenshot(name, widget=None):
    """Leaves a picture in the test's folder, for a person who wants to see what the test did."""
    (widget or iface.mainWindow()).grab().save(f"{WORK}/{name}.png")
