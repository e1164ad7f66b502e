"""Whether the sweep that a folder holds is the one asked for, so that it may go on."""

from contextlib import closing
from pathlib import Path

from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.user_code import warn_user
from market_core.runs.code_record import model_record
from market_core.runs.tasks import Task
from market_core.scenario.scenario import Scenario
from market_core.sweeps.grid import Grid
from market_core.sweeps.measures import measure_names, perform
from market_core.sweeps.store import MANIFEST, Store, SweepManifest


def agreed_manifest(
    grid: Grid, folder: Path, replicates: int, extra: str | None, has_locks: bool
) -> SweepManifest:
    """Describe the sweep that was asked for, and refuse it if the folder holds a different one.

    A stored sweep lends its seed, if none was given, and never loses replicates.
    """
    stored = SweepManifest.read(folder) if (folder / MANIFEST).is_file() else None
    scenario = grid.scenario
    if stored and scenario["seed"] is None:
        scenario = scenario.replace(seed=stored.scenario.get("seed"))
    scenario = scenario.seeded()
    wanted = SweepManifest(
        name=scenario.name,
        scenario=scenario.to_dict(),
        vary=grid.axes,
        replicates=replicates,
        extra=extra,
        model_code=model_record(scenario),
    )
    if stored is None:
        return wanted
    if difference := _first_difference(stored, wanted, folder, has_locks):
        raise InputError(
            f"{folder} holds a different sweep: it differs in {difference}. Choose another folder."
        )
    wanted.replicates = max(replicates, stored.replicates)
    wanted.model_changed_after = stored.model_changed_after
    if wanted.model_code and wanted.model_code.differs_from(stored.model_code):
        with closing(Store(folder, grid, has_locks)) as store:
            finished = store.finished
        if finished:
            warn_user(
                f"the model's code has changed since the {finished:,} runs in {folder} were made, "
                "and they are not done again. For one version throughout, use a new folder."
            )
        if finished == grid.points * wanted.replicates:
            wanted.model_code = stored.model_code  # no run is left for the new code
        elif finished:
            wanted.model_changed_after = [*stored.model_changed_after, finished]
    return wanted


def _first_difference(
    stored: SweepManifest, wanted: SweepManifest, folder: Path, has_locks: bool
) -> str | None:
    scenario = Scenario.from_dict(stored.scenario)
    stored_settings, ignored = scenario.to_dict(), scenario.keys_without_effect
    for key in stored_settings | wanted.scenario:
        if key not in ignored and stored_settings.get(key) != wanted.scenario.get(key):
            return key
    if list(stored.vary.items()) != list(wanted.vary.items()):
        return f"what it varies ({option('vary')})"
    if stored.engine != wanted.engine or not _same_extra(stored, wanted, folder, has_locks):
        return "the release that ran it"
    return None


def _same_extra(
    stored: SweepManifest, wanted: SweepManifest, folder: Path, has_locks: bool
) -> bool:
    """Whether both sweeps take the same further measures, though the function may have moved.

    The stored `module:function` is only compared: what runs is always the caller's function.
    If even the function's name differs, one stored run is done again to see what it measures.
    """
    if stored.extra is None or wanted.extra is None:
        return stored.extra == wanted.extra
    if stored.extra.rpartition(":")[2] == wanted.extra.rpartition(":")[2]:
        return True
    grid = wanted.grid()
    with closing(Store(folder, grid, has_locks)) as store:
        row = store.successful_run()
    if row is None:
        return True
    measures, error = perform(Task.of(grid.run(row.point, row.replicate), wanted.extra))
    further_names = measures.keys() - set(measure_names(grid.scenario))
    return error is None and further_names <= row.measures.keys()
