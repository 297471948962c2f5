"""Runs the built program and real brokers on loopback."""
import collections
import contextlib
import datetime
import getpass
import itertools
import json
import os
import pathlib
import shutil
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request

import jsonschema

ROOT = pathlib.Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
PROGRAM = os.environ.get("DIDBAN_PROGRAM", str(ROOT / "build" / "didban"))
PORTS = itertools.count(os.getpid() * 37)
PORT_CLAIMS = collections.deque(maxlen=50)
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
UNSEALED = "SELECT count(*) FROM journal, journal_sealed WHERE id > up_to"
WAITING = "SELECT count(*) FROM waiting_fixes"


def free_port():
    """From below the kernel's own range, and from a part of it for each worker, so that nothing else takes it first."""
    while True:
        port = 20_000 + int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 12 * 1000 + next(PORTS) % 1000
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            # A server binds its port only later. Until then, this name keeps another run of the tests from choosing it.
            if len(PORT_CLAIMS) == PORT_CLAIMS.maxlen:
                PORT_CLAIMS.popleft().close()
            PORT_CLAIMS.append(socket.socket(socket.AF_UNIX))
            PORT_CLAIMS[-1].bind(f"\0didban-test-port-{port}")
            return port


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def validate_message(name, message):
    jsonschema.validate(message, json.loads((ROOT / "schemas" / "messages" / f"{name}.schema.json").read_text()))


def wait_for(check, timeout=30):
    """The first true result of `check`."""
    deadline = time.monotonic() + timeout
    while not (result := check()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.03)
    return result


def ago(seconds):
    moment = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(seconds=seconds)
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def properties(features):
    return [feature["properties"] for feature in features]


def publish(port, topic, *payloads, retain=False):
    """Sends each payload with mosquitto_pub at QoS 1. Anything but text or bytes goes as JSON."""
    texts = [p if isinstance(p, (str, bytes)) else json.dumps(p) for p in payloads]
    messages = [text.encode() if isinstance(text, str) else text for text in texts]
    subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(port), "-q", "1", "-t", topic,
                    "-s" if len(messages) == 1 else "-l", *(["-r"] if retain else [])],
                   input=b"\n".join(messages), check=True, timeout=60)


class Server:
    def __init__(self, data, arguments=(), mqtt_port=None, outside=False, login="", host="127.0.0.1", **popen):
        self.http_port = free_port()
        self.mqtt_port = mqtt_port or free_port()
        self.url = f"http://127.0.0.1:{self.http_port}"
        self.log_file = data.parent / f"server-{self.http_port}.log"
        address = f"{host}:{self.mqtt_port}"
        self.command = [PROGRAM, "serve", "--data", str(data), "--http", f"127.0.0.1:{self.http_port}",
                        *(["--broker", f"mqtt://{login}{address}"] if outside else ["--mqtt-listen", address]),
                        *arguments]
        self.popen = popen
        self.headers = {}
        self.process = None

    def start(self, wait=True):
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self.popen)
        if wait:
            wait_for(self.is_healthy)

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(60)

    def restart(self, how=signal.SIGTERM):
        self.stop(how)
        self.start()

    def log(self):
        return self.log_file.read_text(errors="replace")

    def broker_pid(self):
        tasks = pathlib.Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return next(int(child) for task in tasks for child in task.read_text().split())

    def is_healthy(self):
        assert self.process.poll() is None, self.log()
        try:
            return self.request("/healthz")[0] == 200
        except OSError:
            return False

    def request(self, path, method=None, body=None, headers=None, **query):
        """The status and the text of the reply. A body that is not bytes goes as JSON."""
        headers = {**self.headers, **(headers or {})}
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
            headers.setdefault("Content-Type", "application/json")
        url = self.url + path + ("?" + urllib.parse.urlencode(query, doseq=True) if query else "")
        try:
            reply = DIRECT.open(urllib.request.Request(url, body, headers, method=method), timeout=60)
        except urllib.error.HTTPError as error:
            reply = error
        with reply:
            return reply.status, reply.read().decode()

    def call(self, path, body=None, method=None, expect=200, headers=None, **query):
        status, text = self.request(path, method, body, headers, **query)
        assert status == expect, text
        return json.loads(text)

    def layer(self, name, **query):
        status, text = self.request(f"/layers/{name}.geojson", **query)
        assert status == 200, text
        return json.loads(text)["features"]

    def metric(self, name):
        lines = self.request("/metrics")[1].splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith(name + " "))

    def publish(self, topic, *payloads, retain=False):
        """Returns once the server has committed the messages."""
        before = self.metric("didban_messages_total")
        publish(self.mqtt_port, topic, *payloads, retain=retain)
        wait_for(lambda: self.metric("didban_messages_total") >= before + len(payloads))


class Didban:
    def __init__(self, data, url=None):
        self.data, self.url = data, url
        self.store_flag = ["--store", url] if url else []
        self.store = data / "didban.sqlite"
        self.servers = []

    def run(self, *arguments, expect=0, stdin=None):
        result = subprocess.run([PROGRAM, *map(str, arguments), "--data", str(self.data), *self.store_flag], input=stdin,
                                capture_output=True, text=not isinstance(stdin, bytes), timeout=120)
        assert result.returncode == expect, (result.stdout, result.stderr)
        return result

    def export(self, layer, *arguments):
        return json.loads(self.run("export", layer, *arguments).stdout)["features"]

    def sql(self, text):
        command = ["psql", "-XAtq", "-d", self.url, "-c"] if self.url else ["sqlite3", "-cmd", ".timeout 30000", self.store]
        return subprocess.check_output([*command, text], text=True).strip()

    def is_sealed(self):
        return self.sql(UNSEALED if self.url else "SELECT count(*) FROM journal") == "0"

    def write_settings(self, text):
        self.data.mkdir(exist_ok=True)
        (self.data / "didban.toml").write_text(text)

    def import_csv(self, layer, text, *arguments):
        path = self.data.parent / f"{layer}.csv"
        path.write_text(text)
        return self.run("import", layer, path, *arguments)

    def serve(self, *arguments, broker=None, wait=True, **popen):
        server = Server(self.data, [*arguments, *self.store_flag], broker and broker.port, broker is not None, **popen)
        self.servers.append(server)
        server.start(wait)
        return server

    def stop_all(self):
        for server in self.servers:
            if server.process.poll() is None:
                server.stop()


class Broker:
    def __init__(self, folder, extra_settings=""):
        folder.mkdir()
        self.port = free_port()
        self.settings = folder / "mosquitto.conf"
        self.settings.write_text(
            f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1\nallow_anonymous true\n"
            f"persistence true\npersistence_location {folder}/\nmax_queued_messages 10000000\n"
            f"log_dest none\n{extra_settings}")
        self.process = None

    def start(self):
        program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        self.process = subprocess.Popen([program, "-c", self.settings])
        wait_for(lambda: is_listening(self.port))

    def retained(self, topic):
        """Waits until the topic has a message."""
        return subprocess.check_output(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(self.port), "-t", topic, "-C", "1",
                                        "-W", "20"], text=True)

    def stop(self):
        self.process.terminate()
        self.process.wait(60)
