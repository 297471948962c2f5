"""Runs clang-tidy on C++ files, several in one translation unit.

Nearly all of its time goes on the standard library's headers, which a group reads once. A group that fails is
halved until single files remain, so only a file's own findings fail the run.
"""
import concurrent.futures
import json
import os
import pathlib
import re
import subprocess
import sys

MOST_IN_A_GROUP = 40
DECLARED = re.compile(r"^(?:(?:struct|class|enum(?: class)?) (\w+)|"
                      r"(?!TEST|namespace)[a-zA-Z][^(){}=\n]*?[ &*](\w+) ?[({=])", re.M)


def flags_by_file() -> dict[pathlib.Path, str]:
    commands = json.loads(pathlib.Path("build/compile_commands.json").read_text())
    return {pathlib.Path(entry["file"]): entry["command"].split(" -o ")[0] for entry in commands}


def group(files: list[pathlib.Path]) -> list[list[pathlib.Path]]:
    """Files go together if they have the same flags and declare no name alike."""
    flags = flags_by_file()
    groups: list[tuple[list[pathlib.Path], set[str]]] = []
    for file in files:
        names = {kind or other for kind, other in DECLARED.findall(file.read_text())}
        for members, taken in groups:
            if len(members) < MOST_IN_A_GROUP and flags.get(members[0]) == flags.get(file) and not names & taken:
                members.append(file)
                taken |= names
                break
        else:
            groups.append(([file], names))
    return [members for members, _ in groups]


def passes(files: list[pathlib.Path]) -> bool:
    included = [f"--extra-arg=-include{file}" for file in files[1:]]
    result = subprocess.run(["clang-tidy-19", "-p", "build", "--quiet", *included, files[0]], capture_output=True, text=True)
    if result.returncode == 0:
        return True
    if len(files) == 1:
        print(result.stdout + result.stderr, flush=True)
        return False
    return all([passes(files[:len(files) // 2]), passes(files[len(files) // 2:])])


def main() -> int:
    files = [pathlib.Path(name).resolve() for name in sys.argv[1:] if name.endswith(".cpp")]
    with concurrent.futures.ThreadPoolExecutor(int(os.environ.get("JOBS", os.cpu_count() or 1))) as pool:
        return 0 if all(list(pool.map(passes, sorted(group(files), key=len, reverse=True)))) else 1


if __name__ == "__main__":
    sys.exit(main())
