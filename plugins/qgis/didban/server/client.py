"""Makes requests to the server and reads its live stream, without blocking QGIS."""
import json
from typing import Any, Callable, Dict, Optional, Set
from urllib.parse import urlencode

from qgis.core import QgsApplication, QgsNetworkAccessManager
from qgis.PyQt.QtCore import QByteArray, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

Json = Dict[str, Any]

MAX_SILENCE_MS = 10_000
RETRY_MS = 1000


class Client:
    def __init__(self, address: str, auth_id: str, on_error: Callable[[str], None]) -> None:
        address = address.strip().rstrip("/")
        address = address[:-len("/map")] if address.endswith("/map") else address
        self.address = address if "://" in address else "http://" + address
        self.auth_id = auth_id
        self._on_error = on_error
        self._replies: Set[QNetworkReply] = set()

    def request(self, path: str, **query: object) -> QNetworkRequest:
        request = QNetworkRequest(QUrl(self.address + path + ("?" + urlencode(query) if query else "")))
        request.setAttribute(QNetworkRequest.CacheLoadControlAttribute, QNetworkRequest.AlwaysNetwork)
        request.setAttribute(QNetworkRequest.CacheSaveControlAttribute, False)
        return request

    def open(self, request: QNetworkRequest, post: bool = False) -> QNetworkReply:
        authentication = QgsApplication.authManager()
        if self.auth_id:
            _, request = authentication.updateNetworkRequest(request, self.auth_id)
        network = QgsNetworkAccessManager.instance()
        if post:
            request.setHeader(QNetworkRequest.ContentTypeHeader, "application/json")
        reply = network.post(request, QByteArray(b"{}")) if post else network.get(request)
        if self.auth_id:
            authentication.updateNetworkReply(reply, self.auth_id)
        return reply

    def fetch(self, path: str, on_success: Callable[[Json], None], post: bool = False, **query: object) -> None:
        reply = self.open(self.request(path, **query), post)
        self._replies.add(reply)
        reply.finished.connect(lambda: self._finish(reply, on_success))

    def close(self) -> None:
        replies, self._replies = self._replies, set()
        for reply in replies:
            reply.abort()

    def _finish(self, reply: QNetworkReply, on_success: Callable[[Json], None]) -> None:
        reply.deleteLater()
        if reply not in self._replies:
            return
        self._replies.remove(reply)
        try:
            body = json.loads(bytes(reply.readAll()))
        except ValueError:
            body = None
        if isinstance(body, dict) and reply.error() == QNetworkReply.NoError:
            on_success(body)
        else:
            self._on_error(str(body.get("error")) if isinstance(body, dict) else reply.errorString())


class Stream:
    """Reads the live stream. After an error or a long silence, it reconnects and resumes from the last message."""

    def __init__(self, client: Client, on_message: Callable[[str, Json], None],
                 on_lost: Callable[[str], None]) -> None:
        self._client = client
        self._on_message = on_message
        self._on_lost = on_lost
        self._last_id = b""
        self._buffer = bytearray()
        self._reply: Optional[QNetworkReply] = None
        self._timer = QTimer()
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._on_timeout)
        self._connect()

    def close(self) -> None:
        self._timer.stop()
        reply, self._reply = self._reply, None
        if reply:
            reply.readyRead.disconnect(self._read)
            reply.finished.disconnect(self._retry_later)
            reply.abort()
            reply.deleteLater()

    def _on_timeout(self) -> None:
        """The timer measures silence while there is a connection, and the wait before a retry while there is none."""
        if self._reply:
            self._retry_later()
        else:
            self._connect()

    def _connect(self) -> None:
        request = self._client.request("/api/v1/stream")
        if self._last_id:
            request.setRawHeader(b"Last-Event-ID", self._last_id)
        self._buffer.clear()
        self._reply = self._client.open(request)
        self._reply.readyRead.connect(self._read)
        self._reply.finished.connect(self._retry_later)
        self._timer.start(MAX_SILENCE_MS)

    def _retry_later(self) -> None:
        reason = self._reply.errorString() if self._reply and self._reply.error() else ""
        self.close()
        self._timer.start(RETRY_MS)
        self._on_lost(reason)

    def _read(self) -> None:
        if not self._reply:
            return
        self._timer.start(MAX_SILENCE_MS)
        searched = max(len(self._buffer) - 1, 0)
        self._buffer += bytes(self._reply.readAll())
        while (end := self._buffer.find(b"\n\n", searched)) >= 0:
            lines = bytes(self._buffer[:end]).split(b"\n")
            del self._buffer[:end + 2]
            searched = 0
            fields = {name: value for name, _, value in (line.partition(b": ") for line in lines)}
            if b"event" in fields:
                self._last_id = fields.get(b"id", self._last_id)
                self._on_message(fields[b"event"].decode(), json.loads(fields[b"data"]))
