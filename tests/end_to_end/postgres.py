"""PostgreSQL servers of the tests' own, on loopback."""
import contextlib
import glob
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile
import uuid

from harness import free_port, is_listening, wait_for

# PostgreSQL will not run as root.
USER = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
OBSTACLE = """
    CREATE TABLE obstacle (kind TEXT); CREATE SEQUENCE obstacle_hits;
    CREATE FUNCTION obstruct() RETURNS TRIGGER LANGUAGE plpgsql SET search_path = public AS $$ BEGIN
        IF EXISTS (SELECT FROM obstacle) THEN PERFORM nextval('obstacle_hits'); END IF;
        IF EXISTS (SELECT FROM obstacle WHERE kind = 'fail') THEN RAISE 'made-up failure'; END IF;
        WHILE EXISTS (SELECT FROM obstacle) LOOP PERFORM pg_sleep(0.02); END LOOP;
        RETURN NULL;
    END $$;
    CREATE CONSTRAINT TRIGGER obstruct AFTER {} {} FOR EACH ROW {} EXECUTE FUNCTION obstruct()"""


def program(name):
    return max(glob.glob(f"/usr/lib/postgresql/*/bin/{name}"), default=name)


class Postgres:
    def __init__(self, replica_of=None, folder=None):
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="didban-postgres-", dir=folder))
        self.port = free_port()
        self.server = f"postgresql://didban@127.0.0.1:{self.port}"
        if USER:
            shutil.chown(self.folder, "postgres")
        make = ([program("pg_basebackup"), "-d", replica_of.server, "-R", "-N", "-c", "fast"] if replica_of
                else [program("initdb"), "-U", "didban", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "-N"])
        subprocess.run([*make, "-D", self.folder / "data"], check=True, capture_output=True, cwd="/", **USER)
        self.start()
        if not replica_of:
            self.sql("CREATE DATABASE gis")
            self.sql("CREATE EXTENSION postgis", "gis")

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                [program("postgres"), "-D", self.folder / "data", "-p", str(self.port), "-h", "127.0.0.1", "-k", ""],
                stdout=log, stderr=log, cwd="/", **USER)
        wait_for(lambda: subprocess.run([program("pg_isready"), "-q", "-d", self.server]).returncode == 0)

    def sql(self, text, database="postgres"):
        url = database if "://" in database else f"{self.server}/{database}"
        return subprocess.check_output([program("psql"), "-XAtq", "-v", "ON_ERROR_STOP=1", "-d", url, "-c", text],
                                       text=True).strip()

    def new_database(self):
        name = "didban_" + uuid.uuid4().hex[:8]
        self.sql(f"CREATE DATABASE {name} TEMPLATE gis")
        return f"{self.server}/{name}"

    def signal_children(self, number):
        pid = self.process.pid
        for child in pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(child), number)

    @contextlib.contextmanager
    def frozen(self):
        """As a server hangs: its machine still takes connections and packets, and nothing answers them."""
        self.process.send_signal(signal.SIGSTOP)
        self.signal_children(signal.SIGSTOP)
        try:
            yield
        finally:
            self.signal_children(signal.SIGCONT)
            self.process.send_signal(signal.SIGCONT)

    def kill(self):
        """As a machine dies: no process of it gets to say anything more."""
        self.process.send_signal(signal.SIGSTOP)
        self.signal_children(signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait(60)
        shutil.rmtree(self.folder, ignore_errors=True)


class Obstacle:
    """Makes the commits that change a table fail, or stall, so that a fault comes at a known step."""

    def __init__(self, server, url, change, condition="", is_deferred=True):
        self.sql = lambda text: server.sql(text, url)
        self.sql(OBSTACLE.format(change, "INITIALLY DEFERRED" if is_deferred else "", condition))

    @contextlib.contextmanager
    def set(self, kind):
        self.sql(f"SELECT setval('obstacle_hits', 1, FALSE); INSERT INTO obstacle VALUES ('{kind}')")
        yield
        self.sql("DELETE FROM obstacle")

    def wait_for_hit(self):
        wait_for(lambda: self.sql("SELECT is_called FROM obstacle_hits") == "t")


@contextlib.contextmanager
def pgbouncer(server, databases, settings=""):
    """A PgBouncer in front of the server. `databases` gives each of its names the options of its pool. Yields its URL."""
    port = free_port()
    file = server.folder / f"pgbouncer-{port}.ini"
    (server.folder / "users").write_text('"didban" ""\n')
    pools = "".join(f"{name} = host=127.0.0.1 port={server.port} {options}\n" for name, options in databases.items())
    file.write_text(f"[databases]\n{pools}[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
                    f"auth_type = trust\nauth_file = {server.folder}/users\n{settings}\n")
    with subprocess.Popen([shutil.which("pgbouncer") or "/usr/sbin/pgbouncer", "-q", file], cwd="/", **USER) as process:
        try:
            wait_for(lambda: is_listening(port))
            yield f"postgresql://didban@127.0.0.1:{port}"
        finally:
            process.kill()
