import os
import subprocess

import pytest

from harness import ROOT, properties, wait_for


def output(*command, **more):
    return subprocess.run(command, check=True, capture_output=True, text=True, **more).stdout


@pytest.mark.parametrize("how", ["cmake", "deb"])
def test_the_installed_program_runs_the_demo_by_itself(demo, tmp_path, how):
    prefix = tmp_path / "usr"
    if how == "cmake":
        output("cmake", "--install", ROOT / "build", "--prefix", prefix)
    else:
        package = output(ROOT / "scripts" / "package", tmp_path).strip()
        assert {"mosquitto", "libgdal32"} <= set(output("dpkg-deb", "-f", package, "Depends").split())
        output("dpkg-deb", "-x", package, tmp_path)
    start = f"ExecStart={prefix if how == 'cmake' else '/usr'}/bin/didban serve"
    assert start in (prefix / "lib/systemd/system/didban.service").read_text()
    assert "--assign-codes" in output("man", "-l", prefix / "share/man/man1/didban.1", env={**os.environ, "MANWIDTH": "200"})
    complete = (f"source {prefix}/share/bash-completion/completions/didban; "
                "COMP_WORDS=(didban user add --pa); COMP_CWORD=3; _didban")
    assert output("bash", "-c", complete + "; echo $COMPREPLY") == "--password-stdin\n"

    trace = tmp_path / "trace"
    demo.popen["env"].pop("DIDBAN_BROKER_PLUGIN", None)
    demo.command[0:1] = ["strace", "-D", "-f", "--seccomp-bpf", "-e", "trace=%file", "-o", trace, prefix / "bin" / "didban"]
    demo.start()
    wait_for(lambda: all(unit["time"] for unit in properties(demo.layer("units"))))
    assert demo.request("/map/map.js")[0] == 200 and demo.call("/api/v1/scenarios")
    assert demo.stop() == 0
    assert "didban-broker.so" in trace.read_text() and str(ROOT) not in trace.read_text()
