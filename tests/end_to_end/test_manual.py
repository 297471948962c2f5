"""The manual's links lead somewhere, and every page can be found."""
import csv
import re

import pytest

from harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    """The page without its fenced code, in which a `#` is no heading."""
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """The anchor that GitHub and GitLab make from each heading."""
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link that stays inside the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if not re.match(r"https?://", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / (path or page.name)).resolve(), anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_anchors_resolve(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [(path, anchor) for path, anchor in links(page) if anchor and anchor not in anchors(path)] == []


def test_the_index_links_to_every_page():
    index = ROOT / "docs" / "README.md"
    assert set(PAGES) - {path for path, _ in links(index)} == {ROOT / "README.md", index}


def test_the_manual_shows_the_table_of_transitions_that_the_server_uses():
    with (ROOT / "data" / "status-transitions.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    assert f"---|\n{table}\n" in (ROOT / "docs" / "dispatcher" / "statuses.md").read_text()


def test_pages_that_are_named_outside_the_manual_exist():
    """A released migration never changes, so its comments may name a page that has moved."""
    folders = ["server", "plugins/qgis", "plugins/webmap/src",
               "data", "packaging", "scripts", "cmake", "tests/benchmarks", "tests/end_to_end", "tests/fixtures"]
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if path.is_file() and path.suffix != ".pyc"]
    named = {(path, page) for path in files for page in re.findall(r"\bdocs/[\w/.-]+\.md", path.read_text(errors="replace"))}
    assert named and [(path, page) for path, page in named if not (ROOT / page).exists()] == []
