"""What each release stored still opens and resumes, and what it offered is still offered."""

import json
import shutil
from pathlib import Path

import pytest

from market_core import load_scenario, open_run, open_sweep, resume, run
from released import interface
from released.freeze import PRESET_DAYS, swept

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))


def same(prices):
    """Processors differ in the last bit of exp and log. Another run would differ in the first."""
    return pytest.approx(prices, rel=1e-7)


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def expected(request, tmp_path, monkeypatch):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return json.loads(Path("expected.json").read_text())


def test_stored_runs_open_whole_and_resume(expected):
    for name, (days, price, price_on_day_300) in expected["runs"].items():
        stored = open_run(f"runs/{name}")
        assert stored.complete == (name != "killed")
        closes = stored.table("days")["price"]
        assert (len(closes), closes[-1], stored.final_price) == (days, price, price)
        assert len(stored.table("agents")["id"]) == stored.scenario["agents"]
        assert len(stored.table("trades")["time"]) if stored.counts else name in ("csv", "basket")

        longer = resume(f"runs/{name}", days=300).table("days")
        assert longer["day"].tolist() == list(range(300))
        assert longer["price"][:days].tolist() == closes.tolist()
        assert longer["price"][-1] == same(price_on_day_300)


def test_stored_sweeps_open_and_do_only_what_is_missing(expected):
    assert open_sweep("sweeps/finished").table()["final_price"].tolist() == expected["sweep"]
    assert 0 < open_sweep("sweeps/unfinished").runs < len(expected["sweep"])
    for name, missing in (("finished", 0), ("unfinished", 2)):
        sweep = swept(f"sweeps/{name}")
        assert sweep.ran == missing
        assert sweep.table()["final_price"].tolist() == same(expected["sweep"])


def test_each_preset_gives_the_same_run_by_its_name_and_from_its_file(expected):
    def rules(scenario):
        acting = [(each.day, each.news, each.changes) for each in scenario.events]
        settings = {**scenario.settings, **dict.fromkeys(scenario.keys_without_effect)}
        return settings, [each for each in acting if any(each[1:])]

    for name, price in expected["presets"].items():
        assert run(name, seed=1, days=PRESET_DAYS).final_price == same(price), name
        assert rules(load_scenario(name)) == rules(load_scenario(f"presets/{name}.toml")), name


def test_no_flag_or_python_name_has_gone(expected):
    assert not set(expected["flags"]) - set(interface.flags())
    assert not set(expected["api"]) - set(interface.api())


def test_no_json_key_has_gone(expected):
    for report, keys in expected["json"].items():
        assert not set(keys) - set(interface.json_keys(report)), report
