"""Going on with other code, or replaying orders in another market, is never silent."""

import json
import shlex
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

from market_core import InputError, Simulation, analyze, open_run, open_sweep, resume, run, sweep
from market_core.runs.code_record import strategy_record
from market_core.scenario.register import models_folder

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SMALL = {"model": "csem", "agents": 10, "seed": 1, "days": 20}
STRATEGY = "def strategy(view):\n    return view.day % 3 / 2\n"
MODEL = """
from market_core import Model
MODEL = Model("edited", [], lambda settings, random: {}, lambda state, settings, random: 1.0)
"""


def strategy(view):
    return view.day % 3 / 2


def stop(*_):
    raise KeyboardInterrupt


def changes(result):
    return [tuple(each.values()) for each in result.to_dict()["code_changes"]]


def as_released(folder):
    manifest = json.loads((folder / "run.json").read_text())
    del manifest["code"], manifest["code_changes"]
    (folder / "run.json").write_text(json.dumps(manifest))


def test_the_printed_command_finishes_the_run(cli, monkeypatch):
    Path("my idea.py").write_text(STRATEGY)
    unbroken = run(SMALL, strategy="my idea.py", days=30)
    run(SMALL, strategy="my idea.py", out="Jo's run")
    with monkeypatch.context() as patch:
        patch.setattr("market_core.runs.running.recover", stop)
        stopped = cli(
            "run", "--resume", "Jo's run", "--days", 30, "--strategy", "my idea.py", "--json"
        )
    command = shlex.split(stopped.err.partition("Go on with: tui-market")[2])
    assert cli(*command).json["guest"] == unbroken.guest


@pytest.mark.parametrize("is_released", [False, True])
def test_an_unfinished_run_needs_its_strategy_and_a_replay_does_not(tmp_path, is_released):
    traded, replay = tmp_path / "traded", tmp_path / "replay"
    with pytest.raises(KeyboardInterrupt):
        run(SMALL, strategy=strategy, out=traded, progress=stop)
    with pytest.raises(KeyboardInterrupt):
        run(run(SMALL, strategy=strategy).scenario, out=replay, progress=stop)
    if is_released:
        as_released(traded), as_released(replay)
    assert resume(replay).complete
    with pytest.raises(InputError, match="without_strategy=True"):
        resume(traded)
    with pytest.warns(UserWarning, match="no strategy trades"):
        assert changes(resume(traded, without_strategy=True)) == [(0, "strategy left out")]


def test_lengthening_without_the_strategy_warns_first(tmp_path):
    run(SMALL, strategy=strategy, out=tmp_path)
    with pytest.raises(UserWarning, match="from day 20, no strategy"):
        resume(tmp_path, days=30)
    assert open_run(tmp_path).days == 20


def test_an_edited_strategy_is_recorded_with_its_day(cli):
    Path("a.py").write_text(STRATEGY)
    Path("copy.py").write_bytes(STRATEGY.replace("\n", "\r\n").encode())
    run(SMALL, strategy="a.py", out="run")
    assert not cli("run", "--resume", "run", "--days", 30, "--strategy", "copy.py").err
    Path("a.py").write_text(STRATEGY.replace("2", "4"))
    with warnings.catch_warnings(action="always"):
        resumed = cli("run", "--resume", "run", "--days", 40, "--strategy", "a.py")
    assert "Warning: from day 30" in resumed.err and "from day 30" in resumed.out
    assert changes(resume("run", days=50, strategy="a.py")) == [(30, "strategy changed")]
    assert "from day 30" in str(analyze("run").warnings)


def test_digests_follow_code_and_constants_but_not_state(tmp_path):
    def record(text):
        scope = {"__name__": "script"}
        exec(text, scope)
        return strategy_record(scope["f"], scope["f"])

    script = "N = 5\nn = 0\ndef g(): return 1\ndef f(view):\n global n\n n += 1\n return g() / N"
    assert not record(script).differs_from(record("\n# note\n" + script.replace("n = 0", "n = 9")))
    for old, new in [("5", "6"), ("return 1", "return 2"), ("/", "*")]:
        assert record(script).differs_from(record(script.replace(old, new)))
    one, other = partial(strategy, 1), partial(strategy, 2)
    assert strategy_record(one, one).differs_from(strategy_record(other, other))
    (file := tmp_path / "a.py").write_text("from beside import N")
    (tmp_path / "beside.py").write_text("N = 1")
    before = strategy_record(file, strategy)
    (tmp_path / "beside.py").write_text("N = 2")
    assert strategy_record(file, strategy).differs_from(before)


def test_an_edited_model_is_recorded_in_runs_and_sweeps(tmp_path):
    models_folder().mkdir(parents=True, exist_ok=True)
    (file := models_folder() / "edited.py").write_text(MODEL)
    with ThreadPoolExecutor(1) as pool:
        swept = partial(sweep, "edited", days=5, out=tmp_path / "sweep", executor=pool)
        run("edited", days=10, out=tmp_path / "run")
        swept(replicates=1)
        assert (
            not resume(tmp_path / "run", days=20).code_changes and not swept(replicates=2).warnings
        )
        file.write_text(MODEL.replace("1.0", "2.0"))
        with pytest.warns(UserWarning, match="since the 2 runs"):
            swept(replicates=3)
    assert "after 2 of the runs" in open_sweep(tmp_path / "sweep").warnings[0]
    with pytest.warns(UserWarning, match="may differ"):
        run(tmp_path / "run")
    with pytest.warns(UserWarning, match="from day 20, the model's code"):
        assert changes(resume(tmp_path / "run", days=30)) == [(20, "model changed")]
    file.unlink()


def test_orders_in_another_market_are_warned_of(cli):
    traded = run(SMALL, strategy=strategy, out="traded").scenario
    run("traded", seed=1, days=10, description="The same market")
    run("traded", seed=99, strategy=strategy)
    for replay in (run, Simulation, analyze):
        with pytest.raises(UserWarning, match="you changed seed"):
            replay(traded, seed=99)
    with pytest.raises(UserWarning, match="cover 20 days"):
        run("traded", days=21)
    with pytest.raises(UserWarning, match="each run of a sweep"):
        sweep(traded, out="sweep")
    with warnings.catch_warnings(action="always"):
        outcome = cli("run", "traded", "--set", "agents=11", "--json")
    assert outcome.json["agents"] == 11 and "Warning: the guest's orders" in outcome.err
