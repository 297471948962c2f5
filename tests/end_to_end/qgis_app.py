import contextlib
import json
import pathlib
import subprocess
import urllib.request

from harness import wait_for

SCRIPTS = pathlib.Path(__file__).with_name("in_qgis")
SETTINGS = """[qgis]
checkVersion=false
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
plugin_installer\\checkOnStart=false
[auth]
use_password_helper=false
[locale]
overrideFlag=true
userLocale=en_US
[PythonPlugins]
processing=false
db_manager=false
MetaSearch=false
grassprovider=false
otbprovider=false
sagaprovider=false
"""


@contextlib.contextmanager
def running_qgis(work, url, steps, headers=None):
    """The real application with a new profile, and beside it the zip that the server offers."""
    request = urllib.request.Request(url + "/plugins/didban.zip", headers=headers or {})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
        (work / "didban.zip").write_bytes(reply.read())
    profile = work / "profiles" / "default" / "QGIS"
    profile.mkdir(parents=True)
    (profile / "QGIS3.ini").write_text(SETTINGS)
    screen = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1680x1000x24", "-nolisten", "tcp"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    display = ":" + screen.stdout.readline().strip()
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(work), "LANG": "C.UTF-8", "DISPLAY": display,
                   "DIDBAN_WORK": str(work), "DIDBAN_URL": url, "DIDBAN_STEPS": steps, "TZ": "Asia/Tehran",
                   "DIDBAN_SCRIPTS": str(SCRIPTS), "DIDBAN_HEADERS": json.dumps(headers or {})}
    with (work / "qgis.log").open("w") as log:
        process = subprocess.Popen(["qgis", "--nologo", "--noversioncheck", "--profiles-path", work, "--code",
                                    SCRIPTS / "runner.py"], env=environment, stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        screen.terminate()
        screen.wait()


def run_in_qgis(work, server, steps, actions=None):
    """Runs the steps, does the actions that they ask for, and returns what they return."""
    request = work / "ask"
    with running_qgis(work, server.url, steps, server.headers) as qgis:
        while wait_for(lambda: qgis.poll() is not None or request.exists(), 400) and qgis.poll() is None:
            name, *arguments = request.read_text().split()
            actions[name](*arguments)
            request.unlink()
    assert qgis.returncode == 0, (work / "qgis.log").read_text()
    result = json.loads((work / "result.json").read_text())
    assert result["error"] is None, result["error"]
    return result
