"""What an experiment is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import Floats, Table
from market_core.base.results import Result
from market_core.presentation.chart import Chart, HeatMap
from market_core.prices.series import PriceSeries
from market_core.sweeps.summary import Sweep, means_of


@dataclass(frozen=True)
class Study:
    """One sweep."""

    scenario: Mapping[str, Any]
    vary: Mapping[str, Any]
    replicates: int
    extra: str | None = None
    """`module:function` for further measures; see `measures.Task`."""


@dataclass(frozen=True)
class Claim(Result):
    """Something that the thesis found, and the rule by which we agree with it."""

    id: int | str
    claim: str
    thesis: str
    rule: str
    measured: str | None = None
    agrees: bool | None = None
    """None if it is undecided or was not run; `verdict` says which."""
    needs: str | None = None
    """How to run it, if it was not run."""

    @property
    def verdict(self) -> str:
        if self.measured is None:
            return "not run"
        return {True: "yes", False: "no", None: "undecided"}[self.agrees]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"verdict": self.verdict}


@dataclass(frozen=True)
class Answer(Result):
    """To a question that the thesis left open."""

    question: str
    answer: str
    evidence: str


@dataclass(frozen=True)
class Findings:
    verdicts: Mapping[int | str, tuple[str, bool | None]] = field(default_factory=dict)
    """For each claim's id: what we measured, and whether that agrees. None is undecided."""
    answers: Sequence[Answer] = ()
    charts: Sequence[Chart | HeatMap] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    """Data that came from no sweep."""


class Runs(NamedTuple):
    sweeps: dict[str, Sweep]
    seed: int
    quick: bool
    prices: Sequence[PriceSeries] = ()
    """Real series that the user supplied."""

    def __call__(self, study: str, measure: str) -> Floats:
        """With an axis for each varied key, and a last one for the replicates."""
        return self.sweeps[study].values(measure)

    def axis(self, study: str, key: str) -> Floats:
        return np.array(self.sweeps[study].grid.axes[key], float)


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    conclude: Callable[[Runs], Findings]
    studies: Mapping[str, Study]
    quick: Mapping[str, Study] | None = None
    """The studies under `--quick`. None leaves the experiment out there."""
    claims: Sequence[Claim] = ()


class Figure(NamedTuple):
    """One figure, estimated from each replicate."""

    replicates: Floats

    @property
    def mean(self) -> float:
        return float(means_of(self.replicates).mean)

    @property
    def scatter(self) -> float:
        known = self.replicates[np.isfinite(self.replicates)]
        return float(known.std(ddof=1)) if len(known) > 1 else 0.0

    @property
    def error(self) -> float:
        """The standard error of the mean; NaN unless two replicates are known."""
        count = np.isfinite(self.replicates).sum()
        return self.scatter / float(np.sqrt(count)) if count > 1 else np.nan

    def matches(self, thesis: float, error: float) -> bool:
        """The thesis ran each experiment once, so its figure scatters as one replicate does."""
        return abs(self.mean - thesis) <= 2 * float(np.hypot(error, self.scatter))

    def __format__(self, format_spec: str) -> str:
        """The mean, and the half-width of its 95% interval."""
        mean, _, high = means_of(self.replicates)
        if np.isnan(mean):
            return "not measurable"
        return f"{mean:{format_spec}}" + (
            f"±{high - mean:{format_spec}}" if np.isfinite(high) else ""
        )


WITHIN_ERRORS = "within twice the thesis's error and our scatter between replicates, combined"
