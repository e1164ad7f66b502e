"""The search for the parameters: rounds of trial runs, then fresh runs to check the best."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Progress
from market_core.base.seeds import stream
from market_core.calibration import fitted_parameters
from market_core.calibration.surface import LEAST_TRIALS, ResponseSurface
from market_core.calibration.targets import MEAN_SIZE, Targets, targets_of
from market_core.models.market import create_market
from market_core.parallel.pools import Pool, mapped
from market_core.runs.tasks import Task, days_of
from market_core.stats import nine_moments

_WARM_UP = 250
"""The days at the start of each run that are left out of its moments."""
_FIRST_SCALE = 0.007
"""A first guess at the scale, for each per cent of the data's mean daily move."""


class _Effort(NamedTuple):
    """How much simulating a search does."""

    reaches: tuple[float, ...]
    """For each round, how far its trials stray from the best position so far."""
    trials: int
    """In each round."""
    checks: int
    longest_run: int
    """In days."""


QUICK = _Effort(reaches=(0.5, 0.3, 0.22), trials=52, checks=48, longest_run=4500)
FULL = _Effort(reaches=(0.5, 0.35, 0.25, 0.2, 0.2), trials=150, checks=120, longest_run=7500)
_CHECKS_AFTER_A_STOP = 8


def _returns(task: Task) -> Floats:
    """Simulate a market, and return its daily log returns after the warm-up."""
    return np.diff(np.log(days_of(task)["price"]))[_WARM_UP:]


def _mean_moments(tasks: list[Task]) -> Floats:
    """Run one trial: the nine moments, averaged over its runs."""
    return np.asarray(
        np.mean([nine_moments.nine_moments(_returns(task)) for task in tasks], axis=0)
    )


class Search:
    """One calibration in progress: its trials, its best `position` and `scale`, and its checks.

    Each round tries random positions around the best so far, fits a response surface to all trials,
    and moves to that surface's best point. The checks are runs of the final parameters on seeds
    that no trial used. Runs are as long as the data, up to a limit, since the moments of a short
    series are biased.
    """

    def __init__(
        self, returns: Floats, effort: _Effort, seed: int, progress: Progress | None
    ) -> None:
        self.seed, self._effort, self._progress = seed, effort, progress
        self.targets: Targets = targets_of(returns)
        self._days = min(len(returns), effort.longest_run)
        self._runs_per_series = round(len(returns) / self._days)
        self._checks = effort.checks * min(
            self._runs_per_series, 2
        )  # pooling leaves fewer to compare
        self._runs_a_trial = max(effort.longest_run // (self._days + _WARM_UP), 1)
        self._market = fitted_parameters.default_market().replace(days=_WARM_UP + self._days + 1)
        self._trial_random, self._check_random = stream(seed, "trials"), stream(seed, "checks")
        self.position = np.full(fitted_parameters.DIMENSIONS, 0.5)
        self.scale = _FIRST_SCALE * self.targets.values[MEAN_SIZE]
        self.trials: list[tuple[Floats, Floats]] = []
        self.checks: list[Floats] = []
        self._reach = effort.reaches[0]

    def run(self, pool: Pool) -> None:
        """Run every round of trials, correct the scale, and run the checks."""
        create_market(self._market).prepare()  # compiled once, before any worker starts
        for reach in self._effort.reaches:
            self._reach = reach
            self._run_trials(pool)
            self._move_to_best()
        self._correct_scale(pool)
        checks = self._tasks(self.position, self._checks, self._check_random)
        self._keep_checks(mapped(pool, _returns, checks))

    def _run_trials(self, pool: Pool) -> None:
        """Try random positions within reach of the best so far, and keep their moments."""
        low = np.maximum(self.position - self._reach, 0)
        high = np.minimum(self.position + self._reach, 1)
        shape = (self._effort.trials, fitted_parameters.DIMENSIONS)
        points = self._trial_random.uniform(low, high, shape)
        batches = [self._tasks(point, self._runs_a_trial, self._trial_random) for point in points]
        for point, found in zip(points, mapped(pool, _mean_moments, batches), strict=True):
            # With the scale divided out, trials from different rounds can be compared.
            found[MEAN_SIZE] = math.log(found[MEAN_SIZE] / self.scale)
            self.trials.append((point, found))
            self._report_progress()

    def _correct_scale(self, pool: Pool) -> None:
        """Match the data's mean size of returns, which the surface knows only roughly."""
        tasks = self._tasks(self.position, 2 * self._effort.checks, self._trial_random)
        sizes = self._pooled_moments(list(mapped(pool, _returns, tasks)))[:, MEAN_SIZE]
        # Sizes scatter log-normally, so their geometric mean is their median with less noise.
        self.scale *= self.targets.values[MEAN_SIZE] / math.exp(np.log(sizes).mean())

    def median_moments(self) -> Floats:
        """Return the checks' median moments, for a series as long as the data."""
        return np.asarray(np.median(self._pooled_moments(self.checks), axis=0))

    def _pooled_moments(self, runs: list[Floats]) -> Floats:
        """Return rows of moments, each averaged over enough runs to match the data's length."""
        groups = np.array_split(
            [*map(nine_moments.nine_moments, runs)], max(len(runs) // self._runs_per_series, 1)
        )
        return np.array([group.mean(axis=0) for group in groups])

    def finish_early(self) -> bool:
        """Make the most of the trials so far, after Ctrl-C. Return whether there were enough."""
        if len(self.trials) < LEAST_TRIALS:
            return False
        if not self.checks:
            self._move_to_best()
        missing = max(_CHECKS_AFTER_A_STOP - len(self.checks), 0)
        self._keep_checks(map(_returns, self._tasks(self.position, missing, self._check_random)))
        return True

    def _tasks(self, position: Floats, count: int, random: np.random.Generator) -> list[Task]:
        """Describe `count` runs of the market at a position, each with a seed from `random`."""
        scenario = self._market.replace(**fitted_parameters.settings_at(position, self.scale))
        return [Task.of(scenario.replace(seed=seed)) for seed in random.integers(2**48, size=count)]

    def _move_to_best(self) -> None:
        """Fit response surfaces to all trials so far, and move to the best point within reach."""
        points, found = map(np.array, zip(*self.trials, strict=True))
        surface = ResponseSurface(points, found, self.position, self._reach)
        self.whole_surface = ResponseSurface(
            points, found, np.full(fitted_parameters.DIMENSIONS, 0.5), 0.5
        )
        self.position, self.scale = surface.best(self.targets.values, self.targets.errors)

    def _keep_checks(self, runs: Iterator[Floats]) -> None:
        for returns in runs:
            self.checks.append(returns)
            self._report_progress()

    def _report_progress(self) -> None:
        total = len(self._effort.reaches) * self._effort.trials + self._checks
        if self._progress:
            self._progress(len(self.trials) + len(self.checks), total)
