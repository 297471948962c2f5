"""Backup and restore of a PostgreSQL store and its shards. test_keeping.py has those of SpatiaLite."""
import json
import os
import resource
import shutil
import subprocess
import types
import zipfile

import pytest

from harness import PROGRAM, Didban, properties, wait_for
from load import Trackers, wait_for_commits
from postgres import program
from test_cluster import EMS, FIRE

PASSWORD = "made-up-secret"


def with_password(url):
    return url.replace("didban@", f"didban:{PASSWORD}@")


def numbers(didban):
    return sorted(round(fix["altitude"] * 100) for fix in properties(didban.export("positions", "--quality", "all")))


def run_with_tool(didban, name, script, *arguments, **options):
    """Runs a command for which PATH finds only a shell script in place of one of PostgreSQL's programs."""
    folder = didban.data.parent / "tools"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    if script:
        (folder / name).write_text("#!/bin/sh\n" + script.replace("REAL", program(name)))
        (folder / name).chmod(0o755)
    return subprocess.run([PROGRAM, *arguments, "--data", didban.data, *didban.store_flag], capture_output=True, text=True,
                          env={**os.environ, "PATH": str(folder)}, **options)


@pytest.fixture(scope="module")
def old(postgres, tmp_path_factory):
    """A store with two shards, and a backup that was made of it under load."""
    folder = tmp_path_factory.mktemp("old")
    url, shards = with_password(postgres.new_database()), [postgres.new_database(), postgres.new_database()]
    didban = Didban(folder / "data", url)
    didban.write_settings(f'store = "{url}"\n[tracks]\ngap_s = 77\n')
    didban.run("shard", "add", "fire", with_password(shards[0]), "--regions", "کش")
    didban.run("shard", "add", "ems", shards[1], "--regions", "M,S")
    didban.sql("CREATE TABLE added_later AS SELECT 7 AS number")
    server = didban.serve()
    trackers = Trackers(server.mqtt_port, names=FIRE[:4] + EMS[:4] + ["phone"], window=2)
    try:
        wait_for(lambda: all(postgres.sql("SELECT count(*) > 0 FROM tracks_here", shard) == "t" for shard in shards))
        wait_for_commits(server, 100)
        stored = server.metric("didban_fixes_stored_total")
        # Each dump begins only after a call has been taken, which the backup must not hold.
        body = r'"{\"scenario\":\"bin\",\"lat\":35,\"lon\":51,\"request_id\":\"$$\"}"'
        call = f"{shutil.which('curl')} -sf -m 20 --noproxy '*' --json {body} {server.url}/api/v1/incidents"
        script = f'[ "$1" = --version ] || {{ echo "$@" >> {folder}/lines; {call} >&2 || exit 1; }}\nexec REAL "$@"'
        made = run_with_tool(didban, "pg_dump", script, "backup", folder / "copy.zip", "--json")
        assert made.returncode == 0, made.stderr
        trackers.stopping = True
        listed = server.call("/api/v1/backups", {}, expect=201)
        assert [backup["name"] for backup in server.call("/api/v1/backups")["backups"]] == [listed["name"]]
        assert len(server.layer("incidents")) == 3
    finally:
        trackers.stopping = True
        didban.stop_all()
    return types.SimpleNamespace(didban=didban, shards=shards, file=folder / "copy.zip", stored=stored,
                                 made=json.loads(made.stdout), command_lines=(folder / "lines").read_text())


def test_a_backup_under_load_restores_with_one_shard_moved_and_one_folded(old, nodes, postgres):
    def old_history():
        return [postgres.sql("SELECT count(*), sum(fixes) FROM tracks_here", shard) for shard in old.shards]
    before = old_history()
    assert PASSWORD not in old.command_lines and old.file.stat().st_mode & 0o077 == 0
    with zipfile.ZipFile(old.file) as archive:
        schema = subprocess.check_output([program("pg_restore"), "-s", "-f", "-"], input=archive.read("primary.dump")).decode()
    assert "CREATE TABLE public.units" in schema and PASSWORD not in schema and "\nCREATE SERVER" not in schema

    postgres.sql("CREATE DATABASE without_postgis")
    new, shard = nodes(postgres.server + "/without_postgis"), postgres.new_database()
    assert "fire is not empty" in new.run("restore", old.file, "--shard", f"fire={old.shards[0]}", expect=1).stderr
    notes = new.run("restore", old.file, "--shard", f"fire={with_password(shard)}").stderr
    assert notes == "The shard ems was given no address, so its history is on the primary.\n"
    assert numbers(new) == list(range(1, old.made["fixes"] + 1)) and old.made["fixes"] >= old.stored
    assert new.sql("SELECT count(*), count(roster) FROM shares") == "1|0"
    assert new.export("incidents") == [] and new.sql("SELECT number FROM added_later") == "7"
    assert postgres.sql("SELECT DISTINCT region FROM tracks_here", shard) == "کش"
    assert (new.data / "didban.toml").read_text() == f'store = "{new.url}"\n[tracks]\ngap_s = 77\n'
    assert PASSWORD not in new.run("audit").stdout
    assert "another shard" in new.run("shard", "add", "ems", old.shards[1], "--regions", "M", expect=1).stderr
    assert "not empty" in new.run("restore", old.file, expect=1).stderr

    # A review that waited for the shard ems must now be made on the primary.
    new.sql(f"INSERT INTO tracks_to_review SELECT id, '{EMS[0][0]}', newest_ms, newest_ms FROM units WHERE code = '{EMS[0]}'")
    assert new.sql("SELECT count(*) FROM tracks_to_review") == "1"
    server = new.serve()
    wait_for(lambda: new.sql("SELECT count(*) FROM tracks_to_review") == "0")
    for code in FIRE[0], EMS[0]:
        server.publish(f"avl/{code}/position", {"time": 1_750_100_000, "lat": 35.7, "lon": 51.4})
    wait_for(new.is_sealed)
    assert f"{old.made['fixes'] + 2} fixes" in new.run("check").stdout and old_history() == before


def test_a_restore_that_was_cut_off_is_refused_and_can_be_repeated(old, nodes, postgres):
    new = nodes(postgres.new_database())
    restore = ["restore", old.file, "--shard", f"ems={postgres.new_database()}"]
    # The command is killed when it has restored the primary and one of the two shards.
    count = new.data.parent / "count"
    script = f'echo -n x >> {count}; read runs < {count}; [ "$runs" != xxxx ] || {{ kill -9 $PPID; exit; }}\nexec REAL "$@"'
    assert run_with_tool(new, "pg_restore", script, *restore).returncode == -9
    assert new.sql("SELECT count(*) > 0 FROM units") == "t"
    assert "run `didban restore` again" in new.run("export", "units", expect=1).stderr
    assert json.loads(new.run(*restore, "--json").stdout) == old.made


def test_a_failed_backup_says_why_and_keeps_the_last_one(old, postgres, tmp_path):
    file = tmp_path / "kept" / "copy.zip"
    file.parent.mkdir()
    file.write_text("yesterday's")

    def failure(script, **options):
        result = run_with_tool(old.didban, "pg_dump", script, "backup", file, **options)
        assert result.returncode == 1 and PASSWORD not in result.stderr
        assert list(file.parent.iterdir()) == [file] and file.read_text() == "yesterday's"
        return result.stderr
    real = 'exec REAL "$@"'
    assert "install postgresql-client-" in failure(None)
    assert "PostgreSQL 11, which is too old" in failure("echo 'pg_dump (PostgreSQL) 11.22'")
    assert "pg_dump failed" in failure(f'[ "$1" = --version ] && {real}; echo PGDMP; kill -9 $$')
    assert f"cannot write {file}: File too large" in failure(
        real, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)))
    shard = old.shards[1].rpartition("/")[2]
    postgres.sql(f"ALTER DATABASE {shard} ALLOW_CONNECTIONS false")
    try:
        assert "the shard ems cannot be read" in failure(real)
    finally:
        postgres.sql(f"ALTER DATABASE {shard} ALLOW_CONNECTIONS true")


def test_a_wrong_file_changes_nothing(old, didban, nodes, postgres, tmp_path):
    new = nodes(postgres.new_database())
    good = old.file.read_bytes()
    middle = good.rindex(b"PGDMP") + 99
    for content, cause in [(good[:-30], "cut short"), (b"text", "didban migrate"),
                           (good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1:], "shards/fire.dump is damaged")]:
        (tmp_path / "bad.zip").write_bytes(content)
        assert cause in new.run("restore", tmp_path / "bad.zip", expect=1).stderr
    assert "its shards are: ems, fire" in new.run("restore", old.file, "--shard", f"east={new.url}", expect=1).stderr
    assert "name an empty database" in didban.run("restore", old.file, expect=1).stderr
    assert new.sql("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == "1"


def test_a_shard_in_another_schema_is_restored_whole_or_refused(nodes, postgres, tmp_path):
    def with_own_schema():
        url = postgres.new_database()
        postgres.sql("CREATE SCHEMA didban", url)
        return url
    first = nodes(postgres.new_database())
    first.import_csv("positions", "code,time,lat,lon\n" + "".join(f"S-6073,{1_750_000_000 + n},35.7,51.4\n" for n in range(9)))
    first.run("shard", "add", "east", with_own_schema(), "--regions", "S")
    first.run("backup", tmp_path / "copy.zip")
    new = nodes(postgres.new_database())
    assert "east had its history in the schema didban" in new.run("restore", tmp_path / "copy.zip", expect=1).stderr
    new.run("restore", tmp_path / "copy.zip", "--shard", f"east={with_own_schema()}")
    assert len(new.export("positions")) == 9
