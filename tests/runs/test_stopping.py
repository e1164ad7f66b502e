"""A run that is stopped at any moment resumes as if it had not been."""

import contextlib
import itertools
import random
import signal
import sys

import pytest

from market_core import Model, open_run, resume, run
from market_core.models.market import Market
from support import assert_same_table


def start(settings, random):
    return {"price": 1.0}


def step(state, settings, random):
    state["price"] *= 1 + 0.01 * random.standard_normal()
    return state["price"]


def restless(view):
    return None if view.day % 3 == 1 else float(view.prices.sum() * 1000 % 1)


WITH_GUESTS = {
    "indexed": {"model": "dsem", "agents": 100},
    "dense": {"model": "dsem", "agents": 100, "herding": 0.1},
    "auctions": {"model": "dsem", "agents": 100, "auctions": 4},
    "csem": {"model": "csem", "agents": 60},
}
ORDERS = [{"day": day, "hold": day % 4 / 3} for day in range(0, 12, 2)]
CASES = {
    "basket": ({"model": "basket", "agents": 100}, {}),
    "own": (Model("stopped", [], start, step), {}),
}
for name, scenario in WITH_GUESTS.items():
    CASES[name] = (scenario, {})
    CASES[f"{name}-guest"] = (scenario, {"events": ORDERS})
    CASES[f"{name}-strategy"] = (scenario, {"strategy": restless})
CASES["pro-rata"] = (WITH_GUESTS["indexed"], {"strategy": restless, "guest_fill": "pro-rata"})


@contextlib.contextmanager
def short_steps(calls):
    """Steps end after a few calls, and so mostly in the middle of a day."""
    advance = Market.advance
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Market, "advance", lambda self, until: advance(self, until, calls))
        yield


@contextlib.contextmanager
def ctrl_c_after(steps):
    """Gives a progress function that presses Ctrl-C once, after so many steps."""
    taken = itertools.count(1)

    def progress(time, days):
        if next(taken) == steps:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield progress
    finally:
        signal.signal(signal.SIGINT, before)


def assert_resumes(folder, unbroken, strategy):
    resumed = resume(folder, strategy=strategy)
    assert (resumed.counts, resumed.guest) == (unbroken.counts, unbroken.guest)
    assert resumed.scenario.orders == unbroken.scenario.orders and not resumed.code_changes
    assert_same_table(resumed.table("days"), unbroken.table("days"))


@pytest.mark.parametrize("case", CASES)
def test_ctrl_c_after_any_step(tmp_path, case):
    scenario, settings = CASES[case]
    settings = {"seed": 1, "days": 12, **settings}
    unbroken, chance = run(scenario, **settings), random.Random(case)
    for calls in (11, 23, 61):
        folder = tmp_path / str(calls)
        steps = []
        with short_steps(calls):
            run(scenario, progress=lambda *step, steps=steps: steps.append(step), **settings)
            with ctrl_c_after(chance.randint(1, len(steps))) as progress:
                run(scenario, out=folder, format="csv", progress=progress, **settings)
        if calls == 23:
            (folder / "checkpoint.npz").unlink()
        assert_resumes(folder, unbroken, settings.get("strategy"))


@pytest.mark.parametrize("case", CASES)
def test_a_second_ctrl_c_in_any_function(tmp_path, case):
    scenario, settings = CASES[case]
    settings = {"seed": 1, "days": 12, **settings}
    unbroken, entered = run(scenario, **settings), 0

    def run_until_entry(number, folder):
        def count(frame, event, argument):
            nonlocal entered
            if "market_core" in frame.f_code.co_filename and event == "call":
                entered += 1
                if entered == number:
                    raise KeyboardInterrupt

        def arm(time, days):
            sys.setprofile(count)

        try:
            with short_steps(23), contextlib.suppress(KeyboardInterrupt):
                run(scenario, out=folder, format="csv", progress=arm, **settings)
        finally:
            sys.setprofile(None)

    run_until_entry(-1, tmp_path / "counted")
    number, entered = random.Random(case).randint(1, entered), 0
    run_until_entry(number, folder := tmp_path / "stopped")
    assert_resumes(folder, unbroken, settings.get("strategy"))


def test_a_basket_whose_price_has_moved_since_the_last_close(tmp_path):
    scenario = CASES["basket"][0] | {"seed": 1, "days": 12}
    unbroken, moved = run(scenario), 0
    for steps in range(20, 80, 20):
        with short_steps(23), ctrl_c_after(steps) as progress:
            run(scenario, out=(folder := tmp_path / str(steps)), format="csv", progress=progress)
        stopped = open_run(folder)
        moved += stopped.final_price != stopped.table("days")["price"][-1]
        assert_resumes(folder, unbroken, None)
    assert moved
