"""Makes requests to the server."""
import json
from typing import Any, Callable, Dict, Optional, Set, Union
from urllib.parse import urlencode

from qgis.core import (QgsApplication, QgsBlockingNetworkRequest, QgsFeedback, QgsNetworkAccessManager,
                       QgsNetworkReplyContent)
from qgis.PyQt.QtCore import QByteArray, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..language.translator import Translator, left_to_right

Json = Dict[str, Any]

# This is QNetworkRequest's AlwaysNetwork. An attribute takes it as a plain number.
ALWAYS_NETWORK = 0


class Failure(Exception):
    """The server refused a request or did not answer. The text is in the user's language."""

    def __init__(self, text: str, status: int = 0, body: Optional[Json] = None) -> None:
        super().__init__(text)
        self.status = status
        self.body = body or {}


def parse_object(content: bytes) -> Optional[Json]:
    try:
        body = json.loads(content)
    except ValueError:
        return None
    return body if isinstance(body, dict) else None


class Client:
    def __init__(self, address: str, auth_id: str, translate: Translator,
                 on_error: Callable[[str], None] = lambda _: None) -> None:
        """Make it on the main thread. `on_error` hears of the failures of fetch()."""
        address = address.strip().rstrip("/")
        address = address[:-len("/map")] if address.endswith("/map") else address
        self.address = address if "://" in address else "http://" + address
        self.auth_id = auth_id
        self._translate = translate
        self._on_error = on_error
        self._replies: Set[QNetworkReply] = set()
        self._template = QNetworkRequest()
        self.load_credentials()

    def load_credentials(self) -> None:
        """Call this on the main thread. QGIS may crash on leaving if another thread has opened its authentication store."""
        template = QNetworkRequest(QUrl(self.address))
        if self.auth_id:
            _, template = QgsApplication.authManager().updateNetworkRequest(template, self.auth_id)
        self._template = template

    def request(self, path: str, query: Optional[Json] = None) -> QNetworkRequest:
        """A list in the query repeats its parameter."""
        request = QNetworkRequest(self._template)
        request.setUrl(QUrl(self.address + path + ("?" + urlencode(query, doseq=True) if query else "")))
        request.setAttribute(QNetworkRequest.Attribute.CacheLoadControlAttribute, ALWAYS_NETWORK)
        request.setAttribute(QNetworkRequest.Attribute.CacheSaveControlAttribute, False)
        return request

    def open(self, request: QNetworkRequest, post: bool = False) -> QNetworkReply:
        network = QgsNetworkAccessManager.instance()
        if post:
            request.setRawHeader(b"Content-Type", b"application/json")
        reply = network.post(request, QByteArray(b"{}")) if post else network.get(request)
        if self.auth_id:
            QgsApplication.authManager().updateNetworkReply(reply, self.auth_id)
        return reply

    def fetch(self, path: str, on_success: Callable[[Json], None], post: bool = False, **query: object) -> None:
        """Returns at once, and calls `on_success` later. Use it on the main thread."""
        reply = self.open(self.request(path, query), post)
        self._replies.add(reply)
        reply.finished.connect(lambda: self._finish(reply, on_success))

    def download(self, path: str, query: Optional[Json] = None, body: Union[Json, bytes, None] = None,
                 feedback: Optional[QgsFeedback] = None) -> bytes:
        """Waits for the reply, on any thread. A request with a body is a POST. Raises Failure."""
        request = self.request(path, query)
        blocking = QgsBlockingNetworkRequest()
        if body is None:
            outcome = blocking.get(request, True, feedback)
        elif isinstance(body, bytes):
            request.setRawHeader(b"Content-Type", b"application/octet-stream")
            outcome = blocking.post(request, QByteArray(body), True, feedback)
        else:
            request.setRawHeader(b"Content-Type", b"application/json")
            outcome = blocking.post(request, QByteArray(json.dumps(body, ensure_ascii=False).encode()), True, feedback)
        reply = blocking.reply()
        content = bytes(reply.content())
        if outcome != QgsBlockingNetworkRequest.ErrorCode.NoError or not content:
            raise self.failure_of(reply, content)
        return content

    def call(self, path: str, query: Optional[Json] = None, body: Union[Json, bytes, None] = None,
             feedback: Optional[QgsFeedback] = None) -> Json:
        """Does what download() does, and reads the reply as JSON."""
        reply = parse_object(self.download(path, query, body, feedback))
        if reply is None:
            raise Failure(self._translate("not_didban", left_to_right(self.address)))
        return reply

    def failure_of(self, reply: Union[QNetworkReply, QgsNetworkReplyContent], content: bytes) -> Failure:
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0
        body = parse_object(content)
        if body and "error" in body:
            return Failure(str(self._translate.member(body, "error")), status, body)
        if status == 401 or reply.error() == QNetworkReply.NetworkError.AuthenticationRequiredError:
            return Failure(self._translate.term("error", "not_signed_in"), 401)
        if reply.error() == QNetworkReply.NetworkError.SslHandshakeFailedError:
            phrase = "not_trusted"
        elif status and content and reply.error() == QNetworkReply.NetworkError.NoError or status == 404:
            phrase = "not_didban"
        else:
            phrase = "no_answer"
        return Failure(self._translate(phrase, left_to_right(self.address)), status)

    def close(self) -> None:
        replies, self._replies = self._replies, set()
        for reply in replies:
            reply.abort()

    def _finish(self, reply: QNetworkReply, on_success: Callable[[Json], None]) -> None:
        reply.deleteLater()
        if reply not in self._replies:
            return
        self._replies.remove(reply)
        content = bytes(reply.readAll())
        body = parse_object(content)
        if body is not None and reply.error() == QNetworkReply.NetworkError.NoError:
            on_success(body)
        else:
            self._on_error(str(self.failure_of(reply, content)))
