"""A `Model` that a script declares goes wherever a scenario does."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import numpy as np
import pytest

from market_core import (
    InputError,
    MarketError,
    Model,
    Parameter,
    Simulation,
    analyze,
    backtest,
    fis,
    load_scenario,
    open_run,
    resume,
    run,
    sweep,
)
from market_core.runs.tasks import Task, days_of
from market_core.scenario import register


def walk(first_price=1.0, name="walk"):
    def step(state, settings, random):
        state["price"] *= np.exp(settings["size"] * random.normal())
        return state["price"]

    size = Parameter("size", 0.01, "A day's move", low=0, high=1)
    return Model(name, [size], lambda settings, random: {"price": first_price}, step)


def test_every_tool_takes_one():
    prices = run(walk(), days=300, seed=1).table("days")["price"]
    market = Simulation(walk(), seed=1)
    assert [market.step().prices[-1] for _ in range(300)] == prices.tolist()
    with pytest.raises(InputError, match="takes no news"):
        market.step(news=1)
    assert analyze(walk(), days=300, seed=1).returns == analyze(prices).returns
    with ThreadPoolExecutor(1) as threads:
        result = fis(walk(), days=300, seed=1, replicates=4, executor=threads).to_dict()
    assert result["replicates"]["count"] == 4


def test_backtest_takes_one():
    prices = run(walk(), days=300, seed=1).table("days")["price"]
    tried = [
        backtest(source, strategies=[lambda view: 0.5], **settings).to_dict()["strategies"][0]
        for source, settings in ((walk(), {"days": 300, "seed": 1}), (prices, {}))
    ]
    assert tried[0]["final_value"] == tried[1]["final_value"]


def test_another_process_gets_it(tmp_path):
    result = sweep(walk(7.0), {"size": [0, 0.1]}, days=50, out=tmp_path / "sweep", workers=2)
    assert result.failed == 0
    assert result.table()["final_price"][0] == 7


def test_a_new_one_takes_the_name_and_an_old_scenario_keeps_its_own(tmp_path):
    old = load_scenario(walk(2.0), size=0, days=50)
    assert run(walk(3.0), size=0, days=1).final_price == 3
    assert run("walk", size=0, days=1).final_price == 3
    assert days_of(Task.of(old))["price"][-1] == 2
    with ThreadPoolExecutor(1) as threads:
        assert sweep(old, out=tmp_path / "old", executor=threads).table()["final_price"] == [2]
    with pytest.raises(InputError, match="already has a model called dsem"):
        run(walk(name="dsem"))


def test_a_stored_run_opens_without_it_and_resumes_with_it(tmp_path):
    whole = run(walk(), days=20, seed=1)
    folder = run(walk(), days=10, seed=1, out=tmp_path / "run").folder
    register._passed.clear()
    assert open_run(folder).days == 10
    with pytest.raises(InputError, match="pass the Model to load_scenario"):
        resume(folder, days=20)
    load_scenario(walk())
    assert resume(folder, days=20).final_price == whole.final_price


def test_one_that_cannot_be_sent_is_refused(tmp_path):
    lock = threading.Lock()
    model = Model("locked", [], lambda *_: {}, lambda *_: 1.0 + lock.locked())
    with pytest.raises(InputError, match=r"cannot be sent to workers.*Put it in a file"):
        sweep(model, days=50, out=tmp_path / "sweep")


def test_a_worker_that_lacks_its_module_says_so(monkeypatch):
    module = ModuleType("only_here")
    exec("def step(state, settings, random): return 1.0", vars(module))
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "only_here", module)
        task = Task.of(load_scenario(Model("far", [], lambda *_: {}, module.step)))
    with pytest.raises(MarketError, match=r"cannot load the model far .*only_here"):
        days_of(task)
