"""A server that centre_day.py starts, asks and watches."""
import contextlib
import http.client
import json
import pathlib
import subprocess
import threading
import time
import urllib.parse
from typing import Any

from measuring import DIDBAN, free_port


class Server:
    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        self.port = free_port()
        self.broker = f"127.0.0.1:{free_port()}"
        self.log = folder / "server.log"
        self.peak_mb = 0.0
        self.start()

    def start(self) -> float:
        """Returns the seconds until the server is healthy and has given the units to a first map."""
        begun = time.perf_counter()
        with self.log.open("wb") as log:
            self.process = subprocess.Popen([DIDBAN, "serve", "--data", self.folder, "--http", f"127.0.0.1:{self.port}",
                                             "--mqtt-listen", self.broker], stderr=log)
        while not self._is_healthy():
            if self.process.poll() is not None:
                raise RuntimeError(self.log.read_text())
            time.sleep(0.002)
        self.timed_get("/layers/units.geojson")
        return time.perf_counter() - begun

    def stop(self) -> None:
        if self.process.poll() is None:
            self.peak_mb = max(self.peak_mb, self._figure("status", "VmHWM") * 1024 / 1e6)
            self.process.terminate()
            self.process.wait()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def written_bytes(self) -> int:
        return self._figure("io", "write_bytes")

    def connect(self) -> "contextlib.closing[http.client.HTTPConnection]":
        return contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port))

    def request(self, method: str, path: str, body: object = None) -> tuple[int, bytes, float]:
        """Returns the status, the reply and the seconds that it took."""
        with self.connect() as client:
            client.connect()
            begun = time.perf_counter()
            client.request(method, urllib.parse.quote(path, safe="/?&=,:*"), None if body is None else json.dumps(body),
                           {"Content-Type": "application/json"})
            reply = client.getresponse()
            return reply.status, reply.read(), time.perf_counter() - begun

    def call(self, method: str, path: str, body: object = None) -> tuple[bytes, float]:
        """Works like request(), but raises an error unless the reply is a success."""
        status, reply, seconds = self.request(method, path, body)
        if status >= 300:
            raise RuntimeError(f"{path} gave {status}: {reply.decode()}")
        return reply, seconds

    def post(self, path: str, body: object) -> Any:
        return json.loads(self.call("POST", path, body)[0])

    def timed_get(self, path: str) -> float:
        return self.call("GET", path)[1]

    def open_maps(self, count: int) -> None:
        """Each map follows the stream until the server stops."""
        def follow() -> None:
            with contextlib.suppress(OSError, http.client.HTTPException), self.connect() as client:
                client.request("GET", "/api/v1/stream")
                reply = client.getresponse()
                while reply.read1(1 << 20):
                    pass
        for _ in range(count):
            threading.Thread(target=follow, daemon=True).start()

    def _is_healthy(self) -> bool:
        try:
            return self.request("GET", "/healthz")[0] == 200
        except OSError:
            return False

    def _figure(self, file: str, name: str) -> int:
        return int(pathlib.Path(f"/proc/{self.process.pid}/{file}").read_text().split(f"\n{name}:")[1].split()[0])
