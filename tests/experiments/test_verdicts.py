"""The rules of judgement that all experiments share."""

import numpy as np
import pytest
from scipy import stats

from market_core.experiments.experiment import Figure
from market_core.experiments.questions.wording import by_case
from market_core.experiments.verdicts import Estimate, Tally, all_of, between, side_of


@pytest.mark.parametrize("yes", [0, 5, 17, 24])
def test_a_tally_has_wilson_s_interval(yes):
    expected = stats.binomtest(yes, 24).proportion_ci(method="wilson")
    assert Tally(yes, 24).interval == pytest.approx(expected, abs=1e-4)
    assert Tally.of(np.array([1, 0, np.nan])) == (1, 3)


def test_a_ruling_needs_the_whole_interval():
    scatter = np.array([-1.0, 1.0] * 8)  # an interval of ±0.55
    sides = [side_of(mean + scatter, 0, 0.7) for mean in (0, 0.3, 0.6, -0.6, np.nan)]
    assert sides == ["level", "undecided", "above", "below", "undecided"]
    assert by_case("abc", ["no", "yes", "no"]) == "no for a and c, yes for b"


def test_noise_is_undecided_and_never_a_yes():
    assert Estimate(1.75, 0.02, 0.07).confirms(1.73, 0.03) is True
    assert Estimate(1.73, 0.3, 1.0).confirms(1.73, 0.03) is None
    assert (
        Estimate(1.85, 0.02, 0.07).confirms(1.73, 0.03) is None
    )  # the thesis may have been unlucky
    assert Estimate(2.0, 0.02, 0.07).confirms(1.73, 0.03) is False
    assert Estimate.of(Figure(np.array([1.73]))).confirms(1.73, 0.03) is None
    figure = Figure(np.array([1.0, 1.1, 0.9]))  # 0.75 to 1.25
    assert [between(figure, least) for least in (0.7, 1, 1.3)] == [True, None, False]
    assert [Tally(count, 20).usually for count in (15, 14, 6, 5)] == [True, None, None, False]
    assert all_of(np.True_, True) is True and all_of(True, None) is None
    assert all_of(None, np.False_) is False


def test_the_rule_of_agreement_can_say_no():
    figure = Figure(np.array([1.0, 1.1, 0.9, np.nan]))
    assert figure.matches(1.25, 0.1) and not figure.matches(1.3, 0.1)
    assert f"{figure:.2f}" == "1.00±0.25" and not Figure(np.array([np.nan])).matches(1, 99)
