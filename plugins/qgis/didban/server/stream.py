"""Reads the server's live stream, without blocking QGIS."""
import json
from typing import Callable, Optional

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtNetwork import QNetworkReply

from .client import Client, Json

MAX_SILENCE_MS = 10_000
RETRY_MS = 1000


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
        # The user may have corrected the password since the last attempt.
        self._client.load_credentials()
        request = self._client.request("/api/v1/stream")
        if self._last_id:
            request.setRawHeader(b"Last-Event-ID", self._last_id)
        self._buffer.clear()
        self._reply = self._client.open(request)
        self._reply.readyRead.connect(self._read)
        self._reply.finished.connect(self._retry_later)
        self._timer.start(MAX_SILENCE_MS)

    def _retry_later(self) -> None:
        reason = ""
        if self._reply and self._reply.error() != QNetworkReply.NetworkError.NoError:
            reason = str(self._client.failure_of(self._reply, bytes(self._buffer)))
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
