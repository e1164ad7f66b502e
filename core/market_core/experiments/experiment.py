"""The parts of an experiment: the sweeps it runs, the claims it tests, and what it finds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import Floats, Table
from market_core.base.results import Result
from market_core.presentation.chart import Chart, HeatMap
from market_core.prices.series import PriceSeries
from market_core.sweeps.result import Sweep, means_of


@dataclass(frozen=True)
class Study:
    """One sweep of an experiment: a scenario, the settings to vary, and how often to repeat.

    Each repeat, with a seed of its own, is called a replicate.
    """

    scenario: Mapping[str, Any]
    vary: Mapping[str, Any]
    replicates: int
    extra: str | None = None
    """`module:function` for further measures; see `measures.Task`."""


@dataclass(frozen=True)
class Claim(Result):
    """Something that the thesis found, the rule by which we judge it, and our result once run."""

    id: int | str
    """A number for a main result of the thesis, and a letter for a lesser check."""
    claim: str
    thesis: str
    """The figure that the thesis gives."""
    rule: str
    measured: str | None = None
    agrees: bool | None = None
    """None if it is undecided or was not run; `verdict` says which."""
    needs: str | None = None
    """How to run it, if it was not run."""
    in_words: str = field(default="", repr=False)
    """The claim without symbols, for the short report."""

    @property
    def verdict(self) -> str:
        """Whether we agree, in words: yes, no, undecided or not run."""
        if self.measured is None:
            return "not run"
        return {True: "yes", False: "no", None: "undecided"}[self.agrees]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"verdict": self.verdict}


@dataclass(frozen=True)
class Answer(Result):
    """Our answer to a question that the thesis left open, with the evidence for it."""

    question: str
    answer: str
    evidence: str


@dataclass(frozen=True)
class Findings:
    """What an experiment concludes from its runs: verdicts, answers, charts and tables."""

    verdicts: Mapping[int | str, tuple[str, bool | None]] = field(default_factory=dict)
    """For each claim's id: what we measured, and whether that agrees. None is undecided."""
    answers: Sequence[Answer] = ()
    charts: Sequence[Chart | HeatMap] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    """Data that came from no sweep."""
    needs: Mapping[int | str, str] = field(default_factory=dict)
    """For a claim that gets no verdict: what the user must supply."""


class Runs(NamedTuple):
    """The finished sweeps of one experiment, by the name of their study."""

    sweeps: dict[str, Sweep]
    seed: int
    quick: bool
    prices: Sequence[PriceSeries] = ()
    """Real series that the user supplied."""

    def __call__(self, study: str, measure: str) -> Floats:
        """Return a measure, with an axis for each varied setting and one for the replicates."""
        return self.sweeps[study].values(measure)

    def axis(self, study: str, key: str) -> Floats:
        """Return the values that a study gave to one varied setting."""
        return np.array(self.sweeps[study].grid.axes[key], float)


@dataclass(frozen=True)
class Experiment:
    """Some studies to run, and the function `conclude` that turns their runs into findings."""

    name: str
    title: str
    conclude: Callable[[Runs], Findings]
    studies: Mapping[str, Study]
    quick: Mapping[str, Study] | None = None
    """The studies under `--quick`. None leaves the experiment out there."""
    claims: Sequence[Claim] = ()


class Figure(NamedTuple):
    """A number that was estimated once from each replicate, so that its uncertainty is known."""

    replicates: Floats

    @property
    def mean(self) -> float:
        return float(means_of(self.replicates).mean)

    @property
    def scatter(self) -> float:
        """The standard deviation between replicates; 0 unless two are known."""
        known = self.replicates[np.isfinite(self.replicates)]
        return float(known.std(ddof=1)) if len(known) > 1 else 0.0

    @property
    def error(self) -> float:
        """The standard error of the mean; NaN unless two replicates are known."""
        count = np.isfinite(self.replicates).sum()
        return self.scatter / float(np.sqrt(count)) if count > 1 else np.nan

    def matches(self, thesis: float, error: float) -> bool:
        """Whether the mean is within two combined errors of the thesis's figure.

        The thesis ran each experiment once, so its figure scatters as one replicate does. That
        scatter is combined with `error`, the one that the thesis states.
        """
        return abs(self.mean - thesis) <= 2 * float(np.hypot(error, self.scatter))

    def __format__(self, format_spec: str) -> str:
        """Write the mean and the half-width of its 95% interval, as in 1.00±0.25."""
        mean, _, high = means_of(self.replicates)
        if np.isnan(mean):
            return "not measurable"
        if not np.isfinite(high):
            return f"{mean:{format_spec}}"
        return f"{mean:{format_spec}}±{high - mean:{format_spec}}"
