import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from market_core import InputError, fis, run

WALK = """import math
from market_core import Model

def step(state, settings, random):
    state["x"] += 0.03 * random.standard_normal()
    return math.exp(state["x"])

MODEL = Model("walk", [], lambda settings, random: {"x": 0.0}, step)
"""


def futures(*sources, **options):
    with ThreadPoolExecutor(1) as executor:
        return fis(*sources, seed=1, executor=executor, **options).replicates


def test_a_geometric_random_walk_gives_the_closed_form(config_folder):
    """Half in stock, rebalanced daily, ends at exp(σ²T/8)/cosh(X/2) of holding, X ~ N(gT, σ²T)."""
    (config_folder / "models").mkdir()
    (config_folder / "models" / "walk.py").write_text(WALK)
    found = futures("walk", replicates=600, days=253, friction=0, fractional=True, growth=0.3)
    variance = 0.03**2 * 252
    moves = stats.norm(math.log(1.3), math.sqrt(variance))
    edge = 2 * math.acosh(math.exp(variance / 8))
    assert found.win_rate == pytest.approx(moves.cdf(edge) - moves.cdf(-edge), abs=0.06)
    exact = math.exp(variance / 8) / np.cosh(moves.rvs(20_000, random_state=1) / 2)
    assert stats.ks_2samp(np.round(found.ratio.values, 2), np.round(exact, 2)).pvalue > 0.01
    assert found.ratio.median == pytest.approx(np.median(exact), abs=0.005)


def test_growth_is_a_steady_drift_on_the_simulated_prices():
    closes = run("calm", seed=1, days=505).table("days")["price"]
    grown = fis("calm", seed=1, days=505, growth=0.1).assets["calm"].series.values
    assert (grown[0], grown[-1]) == pytest.approx((closes[0], closes[-1] * 1.21))
    with pytest.raises(InputError, match="simulated"):
        fis([1.0, 2.0, 3.0], growth=0.1)


def test_the_command_gives_one_result_on_any_workers(cli, tmp_path):
    asked = "fis", "sp500", "calm", "--replicates", 12, "--days", 3000, "--seed", 1
    found = cli(*asked, "--workers", 2, "--json", "--out", "kept").json["replicates"]
    assert found == futures("sp500", "calm", replicates=12, days=3000).to_dict()
    assert len((tmp_path / "kept" / "futures.csv").read_text().splitlines()) == 13
    text = cli(*asked[:6], 300, "--workers", 1, "--plot", "futures.png").out
    assert "Rebalancing beat holding in" in text and (tmp_path / "futures.png").exists()
