import contextlib
import pathlib
import subprocess
import urllib.request

SCRIPT = pathlib.Path(__file__).with_name("in_qgis.py")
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
def running_qgis(work, url, steps, script=SCRIPT, headers=None):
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
                   "DIDBAN_WORK": str(work), "DIDBAN_URL": url, "DIDBAN_STEPS": steps}
    with (work / "qgis.log").open("w") as log:
        process = subprocess.Popen(["qgis", "--nologo", "--noversioncheck", "--profiles-path", work, "--code", script],
                                   env=environment, stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        screen.terminate()
        screen.wait()
