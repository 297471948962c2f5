"""A TCP relay on loopback that delays what it passes on, as a network between two machines does."""
import contextlib
import queue
import socket
import threading
import time
from collections.abc import Iterator


def relay(source: socket.socket, target: socket.socket, delay_s: float) -> None:
    waiting: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

    def send() -> None:
        with contextlib.suppress(OSError):
            while (item := waiting.get())[1]:
                time.sleep(max(0, item[0] - time.perf_counter()))
                target.sendall(item[1])
            target.shutdown(socket.SHUT_WR)

    threading.Thread(target=send, daemon=True).start()
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 20):
            waiting.put((time.perf_counter() + delay_s, data))
    waiting.put((0, b""))


@contextlib.contextmanager
def delayed_link(port: int, round_trip_s: float) -> Iterator[int]:
    """Yields a port that leads to `port`, with half of the added time in each direction."""
    listener = socket.create_server(("127.0.0.1", 0))

    def accept() -> None:
        with contextlib.suppress(OSError):
            while True:
                client = listener.accept()[0]
                server = socket.create_connection(("127.0.0.1", port))
                for source, target in (client, server), (server, client):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=relay, args=(source, target, round_trip_s / 2), daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    with listener:
        yield listener.getsockname()[1]
