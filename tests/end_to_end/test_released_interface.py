"""Nothing that release 627d89c offered to other programs has disappeared. Additions are allowed."""
import json
import re

import pytest

import interface
from harness import Didban
from released import FIXTURES, json_lines

RECORDED = interface.read_fixture()


@pytest.fixture(scope="module")
def observed(tmp_path_factory):
    didban = Didban(tmp_path_factory.mktemp("interface") / "data")
    try:
        return interface.observe(didban)
    finally:
        didban.stop_all()


def is_demand(fact):
    """Such a fact may disappear, but a new one would break the programs that do not meet it."""
    return fact.endswith(" is required")


def breaks(recorded, present):
    found = []
    for item, facts in recorded.items():
        if item in present:
            found += [f"{item}: lost {fact}" for fact in sorted(facts - present[item]) if not is_demand(fact)]
            found += [f"{item}: now {fact}" for fact in sorted(present[item] - facts) if is_demand(fact)]
        else:
            found.append(f"{item} is gone")
    return found


def test_nothing_has_disappeared(observed):
    assert all(RECORDED[section] for section in interface.SECTIONS)
    found = [f"{section}: {line}" for section in interface.SECTIONS for line in breaks(RECORDED[section], observed[section])]
    assert not found, "\n".join(found)


def test_the_comparison_finds_losses_and_allows_additions():
    recorded = {"a": interface.fields({"kept": 1, "lost": None, "retyped": 1}), "b": {"--x is required"}, "c": set()}
    present = {"a": interface.fields({"kept": 2.5, "retyped": "1", "new": 1}), "b": {"--y is required"}, "d": set()}
    assert breaks(recorded, present) == ["a: lost .lost", "a: lost .retyped: number", "b: now --y is required", "c is gone"]


def test_every_released_route_and_parameter_was_really_requested():
    for route, facts in RECORDED["routes"].items():
        accepted = " ".join(re.findall(r"with \[(.*)\] gives [23]", "\n".join(RECORDED["requests"][route]) + "\n") or ["refused"])
        parameters = {fact.split()[1] for fact in facts if fact.startswith("query ")}
        assert accepted != "refused" and parameters <= set(accepted.split()), route


def test_every_released_setting_is_accepted(didban):
    settings = (FIXTURES / "every-setting.toml").read_text()
    didban.write_settings(settings)
    fix = {"lat": 357, "lon": 514, "time": "2026-01-05 11:30:00", "speed": 5, "heading": 45}
    [decoded] = json_lines(didban, "decode", "--topic", "made-up/van/a", stdin=json.dumps({"serial": 7, "fixes": [fix]}))
    assert (decoded["id"], decoded["time"], decoded["heading"]) == ("van-7", "2026-01-05T08:00:00Z", 90)
    assert (decoded["lat"], decoded["speed"]) == pytest.approx((35.7, 16.09), abs=0.01)
    assert didban.serve().stop() == 0

    # Being accepted proves something only as long as an unknown setting is refused.
    didban.write_settings(settings.replace("gap_s", "gaps"))
    assert "'gaps' is not a setting" in didban.run("check", expect=1).stderr
