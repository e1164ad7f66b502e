"""`reproduce`: run experiments, and set what they find beside the thesis's claims."""

import shutil
import time
import zlib
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from market_core.base.arguments import public
from market_core.base.errors import InputError, require_choice
from market_core.base.exports import write_csv
from market_core.base.folders import (
    claimed,
    make_folder,
    read_manifest,
    require_vacant,
    write_json,
)
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress, Result
from market_core.base.version import VERSION
from market_core.experiments.catalogue import EXPERIMENTS
from market_core.experiments.experiment import Answer, Claim, Experiment, Findings, Runs, Study
from market_core.experiments.questions import peaks
from market_core.experiments.thesis import real_prices
from market_core.models.market import ENGINE
from market_core.parallel.pools import open_pool
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, columns_of, data_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted
from market_core.scenario.files import load_scenario
from market_core.scenario.parameters import SEED
from market_core.scenario.scenario import fresh_seed
from market_core.sweeps.grid import Grid
from market_core.sweeps.sweeping import run_grid

REPRODUCTION_FORMAT = 1
# Earlier releases put their version here. It stays, so that their unfinished work is found.
_CACHE_TAG = "0.1.0"
MANIFEST = "reproduce.json"


class _Manifest(BaseModel):
    """What a reproduction's folder records, so that a stopped one goes on as it began."""

    format_version: int = REPRODUCTION_FORMAT
    product_version: str = VERSION
    seed: int
    quick: bool


@dataclass(frozen=True, repr=False)
class Reproduction(Result, Presentable):
    """The result of `reproduce`: a verdict on each claim, and an answer to each open question."""

    seed: int
    quick: bool
    claims: list[Claim]
    """The thesis's numbered results."""
    checks: list[Claim]
    """The thesis's lesser results, which are left out of the count of claims that agree."""
    questions: list[Answer]
    runs: int
    failed: int
    seconds: float
    folder: Path | None
    findings: dict[str, tuple[Experiment, Findings]] = field(repr=False)

    @property
    def warnings(self) -> list[str]:
        left_out = f"{self.failed:,} of the runs failed, and are left out of the figures."
        return [left_out] if self.failed else []

    def to_pandas(self, name: str = "claims") -> Any:
        """The "claims", the lesser "checks" or the open "questions", as a pandas DataFrame."""
        require_choice("table", name, ("claims", "checks", "questions"))
        return data_frame(columns_of(getattr(self, name)))

    def describe(self, full: bool) -> Summary:
        from market_core.experiments.summary import describe_reproduction

        return describe_reproduction(self, full)

    def describe_plot(self) -> Plot:
        from market_core.experiments.summary import plot_reproduction

        return plot_reproduction(self)

    def _in_brief(self) -> str:
        agreeing = sum(each.verdict == "yes" for each in self.claims)
        claims, questions = len(self.claims), len(self.questions)
        return f"{counted(claims, 'claim')}, {agreeing} confirmed; {counted(questions, 'question')}"


@public
def reproduce(
    *experiments: str | Experiment,
    quick: bool = False,
    out: PathLike | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    prices: Any = None,
) -> Reproduction:
    """Rerun the thesis's experiments, and set what they find beside its claims.

    Args:
        *experiments: The names that `tui-market reproduce --list` shows. The default is all.
        quick: Whether to use fewer, smaller runs. Some experiments are then left out.
        out: A folder to keep the data in. Without it, unfinished work waits in the user's cache.
        seed: The seed from which every run's own is derived. The default is a fresh one.
        workers: How many processes share the runs. The default is one for each core.
        scheduler: The address of a dask scheduler, to use a cluster instead.
        executor: A `concurrent.futures` executor, to use that instead.
        progress: A function that is called with the runs done so far, and the runs in all.
        prices: A price file, a `PriceSeries` or a list of them, for the claims about real markets
            and for the experiment `peaks`.

    Returns:
        A `Reproduction`. Its `claims` hold the verdicts, and its `questions` our answers.

    Examples:
        >>> from market_core import reproduce
        >>> result = reproduce("sampling", quick=True, seed=1, workers=1)
        >>> [check.verdict for check in result.checks]
        ['yes']
    """
    chosen = _choose_experiments(experiments, quick)
    asking_of_peaks = not quick and any(each.name == peaks.NAME for each in chosen)
    series = real_prices.read_supplied(prices, asking_of_peaks)
    if experiments and any(map(real_prices.serves_a_claim, series)):
        # Whoever gives the thesis's prices wants the claims about them judged.
        chosen = _choose_experiments([*experiments, real_prices.NAME], quick)
    running = [each for each in chosen if not quick or each.quick is not None]
    folder = Path(out) if out is not None else _cache_folder(chosen, quick, seed)
    if not (folder / MANIFEST).is_file():
        require_vacant(folder)
    started = time.monotonic()
    findings = {}
    runs = failed = 0
    with open_pool(workers, scheduler, executor) as pool, claimed(folder):
        seed = _settle_seed(folder, quick, seed)
        plans = {experiment.name: _plan(experiment, quick, seed) for experiment in running}
        total = sum(
            grid.points * study.replicates for plan in plans.values() for _, study, grid in plan
        )

        def report_progress(done: float, _: float) -> None:
            if progress:
                progress(min(runs + done, total), total)

        for experiment in running:
            sweeps = {}
            for name, study, grid in plans[experiment.name]:
                place = folder / experiment.name / name
                sweep = run_grid(grid, place, study.replicates, pool, report_progress, study.extra)
                sweeps[name] = sweep
                runs += sweep.runs
                failed += sweep.failed
            found = experiment.conclude(Runs(sweeps, seed, quick, series))
            findings[experiment.name] = experiment, found
            _save_tables(found, folder / experiment.name)
    if out is None:
        shutil.rmtree(folder)

    claims = [
        _with_verdict(claim, findings[each.name][1] if each.name in findings else None)
        for each in chosen
        for claim in each.claims
    ]
    return Reproduction(
        seed=seed,
        quick=quick,
        claims=sorted(
            (each for each in claims if isinstance(each.id, int)), key=lambda each: each.id
        ),
        checks=[each for each in claims if isinstance(each.id, str) and each.measured],
        questions=[answer for _, found in findings.values() for answer in found.answers],
        runs=runs,
        failed=failed,
        seconds=time.monotonic() - started,
        folder=None if out is None else folder,
        findings=findings,
    )


def _plan(experiment: Experiment, quick: bool, seed: int) -> list[tuple[str, Study, Grid]]:
    """List the studies to run, each with its name and its grid of settings."""
    studies = experiment.quick if quick else experiment.studies
    return [
        (name, study, Grid.of(load_scenario(study.scenario, seed=seed), study.vary))
        for name, study in (studies or {}).items()
    ]


def _save_tables(found: Findings, folder: Path) -> None:
    for name, table in found.tables.items():
        make_folder(folder)
        rows = zip(*(column.tolist() for column in table.values()), strict=True)
        write_csv(folder / f"{name}.csv", list(table), rows)


def _with_verdict(claim: Claim, found: Findings | None) -> Claim:
    """Fill in a claim from its experiment's findings, which are None if `quick` left it out."""
    if found is None:
        return replace(claim, needs=f"leave out {option('quick', True)}")
    if claim.id not in found.verdicts:
        return replace(claim, needs=found.needs.get(claim.id, claim.needs))
    measured, agrees = found.verdicts[claim.id]
    agrees = None if agrees is None else bool(agrees)  # JSON cannot hold numpy's booleans
    return replace(claim, measured=measured, agrees=agrees, needs=None)


def _choose_experiments(experiments: Sequence[str | Experiment], quick: bool) -> list[Experiment]:
    """Look up the experiments asked for, each once. Asking for none means all."""
    chosen = {}
    for each in experiments:
        if isinstance(each, str):
            require_choice("experiment", each, EXPERIMENTS)
        experiment = EXPERIMENTS[each] if isinstance(each, str) else each
        if quick and experiment.quick is None:
            raise InputError(
                f"{experiment.name} has no quick form. Leave out {option('quick', True)}."
            )
        chosen[experiment.name] = experiment
    return list((chosen or EXPERIMENTS).values())


def _cache_folder(chosen: list[Experiment], quick: bool, seed: int | None) -> Path:
    """Name a folder in the user's cache after the request, so that a repeat resumes the work."""
    from platformdirs import user_cache_path

    request = repr((ENGINE, _CACHE_TAG, [each.name for each in chosen], quick, seed))
    return (
        user_cache_path("tui-market", appauthor=False)
        / f"reproduce-{zlib.crc32(request.encode()):08x}"
    )


def _settle_seed(folder: Path, quick: bool, seed: int | None) -> int:
    """Record the seed in a new folder, or return that of the reproduction already there."""
    if not (folder / MANIFEST).is_file():
        manifest = _Manifest(seed=fresh_seed() if seed is None else SEED.parse(seed), quick=quick)
        write_json(folder / MANIFEST, manifest.model_dump())
        return manifest.seed
    stored = read_manifest(folder / MANIFEST, _Manifest, REPRODUCTION_FORMAT)
    if stored.quick != quick or seed not in (None, stored.seed):
        kind = "quick" if stored.quick else "full"
        raise InputError(
            f"{folder} holds a {kind} reproduction with seed {stored.seed}. Choose another folder."
        )
    return stored.seed
