"""Annotations, such as `days_a_year`, change no run, and give way to a model's own parameters."""

import pytest

from market_core import InputError, load_scenario, open_run, run
from market_core.runs.recovery import run_identity
from market_core.scenario.parameters import ANNOTATIONS

OWN = """from market_core import Model, Parameter

def step(state, settings, random):
    return settings["{name}"]

MODEL = Model("own", [Parameter("{name}", 0.5, "")], lambda settings, random: dict(), step)
"""


@pytest.mark.parametrize("annotation", ANNOTATIONS, ids=lambda each: each.name)
def test_a_model_keeps_a_parameter_that_has_an_annotations_name(
    annotation, config_folder, tmp_path
):
    name, plugin = annotation.name, config_folder / "models" / "own.py"
    plugin.parent.mkdir()
    plugin.write_text(OWN.format(name=name))
    done = run("own", days=3, out=tmp_path / "run", **{name: 2.5})
    assert done.final_price == 2.5
    assert done.scenario.annotation(annotation) == annotation.default
    assert run_identity(done.scenario)[name] == 2.5
    plugin.unlink()
    assert open_run(tmp_path / "run").scenario[name] == 2.5


def test_a_sweep_runs_and_resumes_alike_whatever_the_year(cli, tmp_path):
    asked = "sweep", "calm", "--days", 30, "--seed", 1, "--workers", 1, "--replicates", 1, "--json"
    asked += "--vary", "agents=10"
    coin = "--set", "days_a_year=365"
    plain = cli(*asked, "--out", "a").json["summary"]
    for folder in "ab":
        found = cli(*asked, *coin, "--out", folder).json["summary"]
        assert found[0]["volatility"] == plain[0]["volatility"]


def test_a_year_is_a_whole_number_of_days():
    assert load_scenario("calm").days_a_year == 252
    with pytest.raises(InputError, match="days_a_year must be a whole number from 1"):
        load_scenario("calm", days_a_year=0)
