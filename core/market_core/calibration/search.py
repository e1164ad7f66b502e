"""The search for the parameters: rounds of trial runs, then fresh runs to check the best."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Progress
from market_core.base.seeds import stream
from market_core.calibration import fitted_parameters
from market_core.calibration.surface import LEAST_TRIALS, ResponseSurface
from market_core.calibration.targets import MEAN_SIZE, Targets, statistics_of
from market_core.models.market import create_market
from market_core.parallel.pools import Pool, mapped
from market_core.runs.tasks import Task, days_of

_WARM_UP = 250
"""The days at the start of each run that are left out of its statistics."""
_LAST_REACH = 0.12
"""How far the last correction may move the position."""
_CHECKS_AFTER_A_STOP = 8


class Effort(NamedTuple):
    """How much simulating a search does."""

    reaches: tuple[float, ...]
    """For each round, how far its trials stray from the best position so far."""
    trials: int
    """In each round."""
    batch: int
    """The runs that measure one market: the preset, the best so far, or the final fit."""
    longest_run: int
    """In days."""


QUICK = Effort(reaches=(0.5, 0.3, 0.22), trials=70, batch=60, longest_run=4500)
FULL = Effort(reaches=(0.5, 0.35, 0.25, 0.2, 0.2), trials=150, batch=150, longest_run=7500)


def _returns(task: Task) -> Floats:
    """Simulate a market, and return its daily log returns after the warm-up."""
    return np.diff(np.log(days_of(task)["price"]))[_WARM_UP:]


def _mean_statistics(tasks: list[Task]) -> Floats:
    """Return the ten statistics, averaged over some runs."""
    return np.asarray(np.mean([statistics_of(_returns(task)) for task in tasks], axis=0))


class Search:
    """One calibration in progress: its trials, its best `position` and `scale`, and its checks.

    It starts at the preset. Each round tries random positions around the best so far, fits a
    response surface to all trials, and moves to that surface's best point. The checks are runs of
    the final parameters on seeds that no trial used. Runs are as long as the data, up to a limit,
    since the statistics of a short series are biased.
    """

    def __init__(
        self, targets: Targets, days: int, effort: Effort, seed: int, progress: Progress | None
    ) -> None:
        self.targets, self.seed, self._effort, self._progress = targets, seed, effort, progress
        self.run_days = min(days, effort.longest_run)
        self._runs_per_series = round(days / self.run_days)
        self._runs_a_trial = max(effort.longest_run // (self.run_days + _WARM_UP), 1)
        self._market = fitted_parameters.default_market().replace(days=_WARM_UP + self.run_days + 1)
        self._trial_random, self._check_random = stream(seed, "trials"), stream(seed, "checks")
        self.position = fitted_parameters.preset_position()
        self.scale = fitted_parameters.preset_scale()
        self.preset_statistics = np.empty(0)
        """A row for each run of the preset."""
        self.trials: list[tuple[Floats, Floats]] = []
        self.checks: list[Floats] = []
        self._reach = effort.reaches[0]
        self._done = 0

    def run(self, pool: Pool) -> None:
        """Measure the preset, run every round of trials, correct the result, and check it."""
        create_market(self._market).prepare()  # compiled once, before any worker starts
        self.preset_statistics = self._measure(pool)
        self._correct_scale(self.preset_statistics)
        for reach in self._effort.reaches:
            self._reach = reach
            self._run_trials(pool)
            self._move_to_best(self._surface(self.position, reach))
        self._correct_position(self._measure(pool))
        self._correct_scale(self._measure(pool))
        checks = self._tasks(self.position, self._effort.batch, self._check_random)
        self._keep_checks(mapped(pool, _returns, checks))

    def finish_early(self) -> bool:
        """Make the most of the trials so far, after Ctrl-C. Return whether there were enough."""
        if len(self.trials) < LEAST_TRIALS:
            return False
        if not self.checks:
            self._move_to_best(self._surface(self.position, self._reach))
        missing = max(_CHECKS_AFTER_A_STOP - len(self.checks), 0)
        self._keep_checks(map(_returns, self._tasks(self.position, missing, self._check_random)))
        return True

    def checked_statistics(self) -> Floats:
        """Return the statistics of a typical check."""
        return self._typical(np.array([statistics_of(returns) for returns in self.checks]))

    def refits(self, count: int) -> list[tuple[Floats, float]]:
        """Return the position and scale that fit each of `count` resamplings of the data.

        These may lie far from the best fit, so the surface here spans the whole range.
        """
        surface = self._surface(self.position, 1)
        surface.anchor(self.position, self._at_unit_scale(self.checked_statistics()), 1)
        return [surface.best(each, self.targets.errors) for each in self.targets.resampled[:count]]

    def _run_trials(self, pool: Pool) -> None:
        """Try random positions within reach of the best so far, and keep their statistics."""
        low = np.maximum(self.position - self._reach, 0)
        high = np.minimum(self.position + self._reach, 1)
        shape = (self._effort.trials, fitted_parameters.DIMENSIONS)
        points = self._trial_random.uniform(low, high, shape)
        batches = [self._tasks(point, self._runs_a_trial, self._trial_random) for point in points]
        results = self._counted(mapped(pool, _mean_statistics, batches))
        for point, found in zip(points, results, strict=True):
            self.trials.append((point, self._at_unit_scale(found)))

    def _measure(self, pool: Pool) -> Floats:
        """Run a batch at the best position so far, and return a row of statistics for each run."""
        tasks = self._tasks(self.position, self._effort.batch, self._trial_random)
        results = mapped(pool, _mean_statistics, [[task] for task in tasks])
        return np.array(list(self._counted(results)))

    def _correct_position(self, measured: Floats) -> None:
        """Take one short step more, allowing for the surface's error at the best position."""
        surface = self._surface(self.position, self._reach)
        surface.anchor(self.position, self._at_unit_scale(self._typical(measured)), _LAST_REACH)
        self._move_to_best(surface)

    def _correct_scale(self, measured: Floats) -> None:
        """Match the data's mean size of returns, which the surface knows only roughly."""
        self.scale *= float(self.targets.values[MEAN_SIZE] / self._typical(measured)[MEAN_SIZE])

    def _typical(self, rows: Floats) -> Floats:
        """Return the median of the rows, once averaged in groups that match the data's length."""
        groups = np.array_split(rows, max(len(rows) // self._runs_per_series, 1))
        return np.asarray(np.median([group.mean(axis=0) for group in groups], axis=0))

    def _at_unit_scale(self, statistics: Floats) -> Floats:
        """Divide the scale out, so that trials from different rounds can be compared."""
        scaled = statistics.copy()
        scaled[MEAN_SIZE] = math.log(scaled[MEAN_SIZE] / self.scale)
        return scaled

    def _surface(self, centre: Floats, reach: float) -> ResponseSurface:
        positions, statistics = map(np.array, zip(*self.trials, strict=True))
        return ResponseSurface(positions, statistics, centre, reach)

    def _move_to_best(self, surface: ResponseSurface) -> None:
        self.position, self.scale = surface.best(self.targets.aims, self.targets.errors)

    def _tasks(self, position: Floats, count: int, random: np.random.Generator) -> list[Task]:
        """Describe `count` runs of the market at a position, each with a seed from `random`."""
        scenario = self._market.replace(**fitted_parameters.settings_at(position, self.scale))
        return [Task.of(scenario.replace(seed=seed)) for seed in random.integers(2**48, size=count)]

    def _keep_checks(self, runs: Iterable[Floats]) -> None:
        self.checks.extend(self._counted(runs))

    def _counted(self, results: Iterable[Floats]) -> Iterator[Floats]:
        """Pass the results on, and report the progress after each."""
        # There are four batches: the preset, two corrections and the checks.
        total = len(self._effort.reaches) * self._effort.trials + 4 * self._effort.batch
        for result in results:
            yield result
            self._done += 1
            if self._progress:
                self._progress(self._done, total)
