"""Dismisses a spoofing alert. That moves the markers of all its units, so the user must confirm it."""
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMessageBox, QWidget

from ..server.client import Client, Json
from ..language.translator import Translator


def is_spoofing_alert(event: Json) -> bool:
    return bool(event["properties"]["kind"] == "interference" and event["properties"]["subject"] == "spoofing")


def message_box(parent: QWidget, translate: Translator, text: str, closing_phrase: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.NoIcon, translate("false_alarm"), text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setLayoutDirection(Qt.LayoutDirection.RightToLeft if translate.is_persian else Qt.LayoutDirection.LeftToRight)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    # Closing is the default, so a stray Enter changes nothing.
    box.setDefaultButton(box.addButton(translate(closing_phrase), QMessageBox.ButtonRole.RejectRole))
    return box


def ask_to_dismiss(window: QWidget, client: Client, translate: Translator, alert: Json) -> None:
    """A refusal appears in the message bar, like any other error of the client."""
    def show_result(reply: Json) -> None:
        message_box(window, translate, translate("believed_again", len(reply["units"])), "close").open()

    path = f"/api/v1/events/{alert['properties']['event_id']}/dismiss"
    message = alert["properties"]["message_fa" if translate.is_persian else "message_en"]
    question = message_box(window, translate, f"{message}\n\n{translate('false_alarm_question')}", "cancel")
    confirm = question.addButton(translate("believe_units"), QMessageBox.ButtonRole.AcceptRole)
    confirm.clicked.connect(lambda: client.fetch(path, show_result, post=True))
    question.open()
