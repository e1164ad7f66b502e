"""Helpers that several test modules share."""

import json
import os
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from market_core import load_scenario
from market_core.base.arrays import stacked
from market_core.models.market import create_market

COMMAND = [sys.executable, "-m", "tui_market"]
ROOT = Path(__file__).parents[1]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def real_data(name):
    """Vendors' prices cannot be shipped, so the tests that read them skip without them."""
    folder = Path(os.environ.get("TUI_MARKET_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / name).exists():
        pytest.skip("real price files are not part of the project; see CONTRIBUTING.md")
    return folder / name


def market_of(model, **settings):
    return create_market(load_scenario({"model": model, "seed": 1} | settings))


def run_to(market, day):
    """The days and trades on the way there."""
    batches = list(market.batches(day))
    return stacked([each.days for each in batches]), stacked([each.trades for each in batches])


def log_returns(prices):
    return np.diff(np.log(prices))


def assert_same_table(left, right):
    assert list(left) == list(right)
    for name in left:
        np.testing.assert_array_equal(left[name], right[name], err_msg=name)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
