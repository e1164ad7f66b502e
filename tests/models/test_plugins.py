"""A user's own model, from a file or a package."""

import pickle
import shutil

import numpy as np
import pytest

from live_support import drive, paused_app, press
from market_core import InputError, load_scenario, open_run, open_sweep, resume, run, sweep
from market_core.runs.folder import RunFolder
from market_core.runs.tasks import Task
from market_core.scenario import register
from market_core.stats import nine_moments
from market_core.sweeps.measures import perform
from support import ROOT, assert_same_table

NAME = "franke-westerhoff"
WALK = """import numpy as np
from market_core import Model, Parameter

def start(settings, random):
    return {"day": 0, "past": [(0, 0.0)], "x": np.zeros(3), "volume": np.float32(0)}

def step(state, settings, random):
    state["day"] += 1
    state["x"] += settings["size"] * random.standard_normal(3)
    state["past"].append((state["day"], state["x"][0]))
    state["volume"] += 1
    TROUBLE
    return np.exp(state["x"].sum() + state["past"][state["day"] // 2][1])

MODEL = Model("walk", [Parameter("size", 0.01, "[/b] Of a step", low=0)], start, step)
"""


@pytest.fixture
def models(config_folder):
    (config_folder / "models").mkdir()
    shutil.copy(ROOT / "docs" / "examples" / "franke_westerhoff.py", config_folder / "models")
    write_walk(config_folder / "models")
    return config_folder / "models"


def write_walk(folder, trouble="pass"):
    (folder / "walk.py").write_text(WALK.replace("TROUBLE", trouble))


def test_the_example_has_its_published_joint_coverage(models):
    """10.1%, with 6.5 of nine inside. The margins are three standard errors of 200 runs."""
    runs = [run(NAME, seed=seed, days=7251).history.returns()[500:] for seed in range(200)]
    moments = np.array([nine_moments.nine_moments(each) for each in runs])
    inside = (moments >= nine_moments.LOW) & (moments <= nine_moments.HIGH)
    assert inside.all(axis=1).mean() == pytest.approx(0.101, abs=0.064)
    assert inside.sum(axis=1).mean() == pytest.approx(6.5, abs=0.4)


@pytest.mark.parametrize(("model", "key"), [(NAME, "impact"), ("walk", "size")])
def test_a_resumed_run_is_the_same_as_an_unbroken_one(models, tmp_path, model, key):
    scenario = load_scenario(model, seed=1, events=[{"day": 20, "set": {key: 0.02}}])
    run(scenario, days=15, out=tmp_path / "run")
    resume(tmp_path / "run", days=25)
    unbroken = run(pickle.loads(pickle.dumps(scenario)), days=60).table("days")
    assert_same_table(resume(tmp_path / "run", days=60).table("days"), unbroken)
    assert unbroken["price"][30] != run(model, seed=1).table("days")["price"][30]


def test_every_command_takes_it(models, cli):
    assert "Traders switch" in cli("presets").out and "chasing = 1.5" in cli("presets", NAME).out
    assert "Traders switch" in cli("run", NAME, "--out", "run", "--plot", "run.png").out
    assert cli("analyze", "run", "--json").json["wealth"] is None
    assert "fat tails" in cli("analyze", NAME, "--plot", "analysis.png").out
    swept = cli("sweep", "walk", "--vary", "size=0.01,0.1", "--workers", 1, "--out", "s", "--json")
    small, large = (each["volatility"]["mean"] for each in swept.json["summary"])
    assert large / small == pytest.approx(10, rel=0.15)


def test_a_worker_needs_no_copy_of_the_file(models, monkeypatch):
    monkeypatch.setattr(register, "_adopted", {})
    scenario = load_scenario("walk", seed=1)
    task, expected = Task.of(scenario), run(scenario).final_price
    shutil.rmtree(models)
    assert perform(task)[0]["final_price"] == expected


def test_an_entry_point_offers_a_model(tmp_path, monkeypatch):
    write_walk(tmp_path)
    (tmp_path / "lame.py").write_text("\n1 / 0")
    (tmp_path / "walk-1.dist-info").mkdir()
    (tmp_path / "walk-1.dist-info" / "METADATA").write_text("Name: walk\nVersion: 1\n")
    points = "[tui_market.models]\nwalk = walk:MODEL\nlame = lame\n"
    (tmp_path / "walk-1.dist-info" / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(register, "_installed", register._installed.__wrapped__)
    assert run({"model": "walk"}, days=5).days == 5
    with pytest.raises(InputError, match=r"lame.py, line 2: ZeroDivisionError"):
        run("lame")


@pytest.mark.parametrize(
    ("trouble", "status", "message"),
    [
        ("def", 2, "walk.py, line 12: SyntaxError"),
        (
            "pass\nimport nowhere\nif 0:\n    def f():\n       pass\ndef g():",
            2,
            "line 13: ModuleNot",
        ),
        (
            "1 / (state['day'] - 8)",
            1,
            "walk.py, line 12: ZeroDivisionError: division by zero, on day 7",
        ),
        ("raise SystemExit", 1, "walk.py, line 12: SystemExit"),
        ("return float('nan')", 1, "walk.py, line 7: step returned nan on day 0"),
        ("return", 1, "walk.py, line 7: step returned None"),
        ("state['set'] = set()", 1, "walk.py, line 4: the state holds a set"),
    ],
)
def test_a_failure_names_its_line_and_spares_the_other_models(
    models, cli, trouble, status, message
):
    write_walk(models, trouble)
    failed = cli("run", "walk", "--out", "run")
    assert failed.status == status and message in failed.err
    assert cli("run", NAME).status == cli("run", "calm").status == cli("presets").status == 0
    if status == 1:
        write_walk(models)
        assert cli("run", "--resume", "run", "--json").json["days"] == 1000


def test_what_was_stored_outlives_its_model(models, tmp_path, cli):
    events = [{"day": 5, "set": {"size": 0.02}}]
    price = run("walk", days=50, out=tmp_path / "run", events=events).final_price
    sweep("walk", {"size": [0.1]}, days=9, workers=1, out=tmp_path / "sweep")
    shutil.rmtree(models)
    assert open_run(tmp_path / "run").final_price == price
    assert open_sweep(tmp_path / "sweep").to_dict()["runs"] == 1
    assert cli("analyze", "run").status == 0
    assert "Unknown model 'walk'" in cli("run", "--resume", "run", "--days", 99).err

    async def script(pilot):
        assert "day 50" in await press(pilot, "]")
        assert pilot.app.board.snapshot.main.price == price

    drive(paused_app(stored=RunFolder(tmp_path / "run")), script)


def test_the_live_view_leaves_out_what_it_lacks_and_survives_its_failure(models):
    write_walk(models, "1 / (state['day'] - 120)")

    async def script(pilot):
        text = await press(pilot, "]", "enter", "o", "g")
        assert "Hurst" in text and "Order tape" not in text and "Agent wealth" not in text
        assert "takes no news" in text
        assert "[/b] Of a step" in await press(pilot, "t", "right", "t", "t")
        assert pilot.app.board.snapshot.main.settings["size"] == 0.011
        text = await press(pilot, "escape", "]", "]")
        assert "ZeroDivisionError" in text and "day 119" in text
        assert "day 69" in await press(pilot, "[")
        assert "size = 0.015" in await press(pilot, "c", "enter")

    drive(paused_app("walk"), script)


def test_an_edit_is_seen_after_workers_ran_in_this_process(models):
    assert perform(Task.of(load_scenario("walk", days=5, seed=1)))[1] is None
    write_walk(models, "return 7.0")
    assert run("walk", days=5).final_price == 7
