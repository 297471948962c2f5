"""Adds the panel and the tools to QGIS, and saves and restores the connection with the project."""
import html
from typing import List, Optional

from qgis.core import Qgis, QgsApplication, QgsProject, QgsSettings
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QDockWidget, QTabWidget

from .editing.provider import register_provider
from .language.translator import Translator, left_to_right
from .layers.replay import Replay
from .layers.snapshots import restore_snapshots
from .locator import Locator
from .panels.advice import AdvicePanel
from .panels.dock import Panel
from .server.client import Client
from .server.saved_connection import save_connection, saved_connection
from .session import Session
from .tools.toolbox import ICON, Toolbox

ADDRESS_SETTING = "didban/address"
MOST_CODES_SHOWN = 10
ADDED_MESSAGE_S = 30


class Plugin:
    def __init__(self, iface: QgisInterface) -> None:
        self.iface = iface
        self.translate = Translator()
        self.session: Optional[Session] = None
        self._was_lost = False
        self._toolbox: Optional[Toolbox] = None
        self._has_gui = False

    def initProcessing(self) -> None:
        """qgis_process, which has no window, calls only this."""
        if self._toolbox is None:
            register_provider()
            self._toolbox = Toolbox()
            QgsApplication.processingRegistry().addProvider(self._toolbox)

    def initGui(self) -> None:
        self.initProcessing()
        self._has_gui = True
        self.dock = QDockWidget(objectName="didban")
        self._build_panel()
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.iface.mainWindow().resizeDocks([self.dock], [self.dock.fontMetrics().height() * 30], Qt.Orientation.Horizontal)
        self.action = self.dock.toggleViewAction()
        self.action.setIcon(QIcon(ICON))
        self.iface.addWebToolBarIcon(self.action)
        self.iface.addPluginToWebMenu("Didban", self.action)
        self.locator = Locator(lambda: self.session, self.translate)
        self.iface.registerLocatorFilter(self.locator)
        self.iface.projectRead.connect(self._resume)
        QgsProject.instance().cleared.connect(self._disconnect)
        self._resume()

    def unload(self) -> None:
        if self._toolbox is not None:
            QgsApplication.processingRegistry().removeProvider(self._toolbox)
            self._toolbox = None
        if not self._has_gui:
            return
        self.iface.projectRead.disconnect(self._resume)
        QgsProject.instance().cleared.disconnect(self._disconnect)
        self._disconnect()
        self.advice.remove_marks()
        self.iface.deregisterLocatorFilter(self.locator)
        self.iface.removePluginWebMenu("Didban", self.action)
        self.iface.removeWebToolBarIcon(self.action)
        self.iface.removeDockWidget(self.dock)
        self.dock.deleteLater()

    def _build_panel(self) -> None:
        self.panel = Panel(self.translate, self._connect, self._load_track, self._switch_language)
        self.panel.address.setText(QgsSettings().value(ADDRESS_SETTING, "http://127.0.0.1:8080"))
        self.dock.setWindowTitle(self.translate("didban"))
        self.advice = AdvicePanel(self.translate, self.iface.mapCanvas(),
                                  lambda: self.session.client if self.session else None)
        self.tabs = QTabWidget(layoutDirection=self.panel.layoutDirection())
        self.tabs.addTab(self.panel, self.translate.term("layer", "units"))
        self.tabs.addTab(self.advice, self.translate("dispatch"))
        self.tabs.currentChanged.connect(self._on_tab_changed)
        self.dock.setWidget(self.tabs)
        self._show_connection()

    def _on_tab_changed(self, index: int) -> None:
        if index != 0:
            self.advice.load()

    def _show_connection(self) -> None:
        if self.session:
            self.panel.address.setText(self.session.client.address)
            self.panel.authentication.setConfigId(self.session.client.auth_id)
        self._refresh()

    def _switch_language(self) -> None:
        self.translate.switch()
        self.advice.remove_marks()
        self.tabs.deleteLater()
        self._build_panel()
        if self._toolbox is not None:
            self._toolbox.refreshAlgorithms()

    def _connect(self, address: str, auth_id: str) -> None:
        if QUrl.fromUserInput(address).userInfo():
            self._warn(self.translate("no_password"))
            return
        client = self._open(address, auth_id, add_layers=True)
        QgsSettings().setValue(ADDRESS_SETTING, client.address)
        save_connection(QgsProject.instance(), client.address, auth_id)

    def _resume(self) -> None:
        restore_snapshots(QgsProject.instance())
        address, auth_id = saved_connection(QgsProject.instance())
        if address:
            self._open(address, auth_id, add_layers=False)

    def _open(self, address: str, auth_id: str, add_layers: bool) -> Client:
        self._disconnect()
        client = Client(address, auth_id, self.translate, self._warn)
        self.session = Session(client, self.iface.mapCanvas(), self.translate, add_layers, self._refresh, self._show_added)
        self._show_connection()
        return client

    def _disconnect(self) -> None:
        if self.session:
            self.session.close()
        self.session = None
        self.advice.scenario.clear()
        self._refresh()

    def _refresh(self) -> None:
        self.panel.refresh(self.session)
        is_lost = bool(self.session and self.session.state in ("lost", "failing"))
        if is_lost and not self._was_lost:
            # The dock is shown, because otherwise nothing would say that the map is no longer live.
            self.tabs.setCurrentIndex(0)
            self.dock.show()
            self.dock.raise_()
        self._was_lost = is_lost

    def _load_track(self, code: str, start: str, end: str) -> None:
        if self.session:
            Replay(self.iface, self.session.client, self.translate, self._warn).load(code, start.strip(), end.strip())

    def _show_added(self, codes: List[str]) -> None:
        shown = [left_to_right(code) for code in codes[:MOST_CODES_SHOWN]] + ["…"] * (len(codes) > MOST_CODES_SHOWN)
        self.iface.messageBar().pushMessage(self.translate("didban"), html.escape(self.translate("added", " · ".join(shown))),
                                            Qgis.MessageLevel.Success, ADDED_MESSAGE_S)

    def _warn(self, text: str) -> None:
        self.iface.messageBar().pushWarning(self.translate("didban"), html.escape(self.translate.paragraph(text)))
