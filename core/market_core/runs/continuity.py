"""Whether a stored run goes on with the model and the strategy that it had."""

from market_core.base.commands import resume_command
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.user_code import warn_user
from market_core.models.market import Market
from market_core.runs.code_record import CodeChange, CodeRecord, model_record
from market_core.runs.folder import RunFolder


def has_strategy(folder: RunFolder) -> bool:
    """Whether a strategy was trading when the run stopped, and not only its stored orders."""
    manifest, orders = folder.manifest, folder.scenario.orders
    if manifest.code is not None:
        return "strategy" in manifest.code
    if orders is None:
        return False
    # Release 0.1.0 did not record it, but only a replay has orders for days still to come.
    return all(day <= manifest.days_done for day in orders.days[: manifest.orders])


def require_no_strategy(folder: RunFolder, days: int | None) -> None:
    """Refuse to finish a run without the strategy that was trading in it."""
    if folder.manifest.complete or not has_strategy(folder):
        return
    is_recorded = folder.manifest.code is not None
    command = (
        folder.resume_command(days) if is_recorded else resume_command(folder.path, days, "FILE.py")
    )
    raise InputError(
        f"{folder.path} is unfinished, and its guest's orders came from a strategy. To finish it "
        f"with no more orders, add {option('without_strategy', True)}. To give the strategy "
        f"again, go on with: {command}"
    )


def code_of(market: Market, strategy: CodeRecord | None) -> dict[str, CodeRecord]:
    """The user's code in a run, as `run.json` holds it."""
    records = {"model": model_record(market.scenario), "strategy": strategy}
    return {role: record for role, record in records.items() if record}


def note_changes(folder: RunFolder, market: Market, strategy: CodeRecord | None) -> None:
    """Warn of any change of code, and put it in the manifest for the next checkpoint to store.

    The market must be where the run stopped.
    """
    manifest, code = folder.manifest, code_of(market, strategy)
    before, day, traded = manifest.code or {}, market.first_unbegun_day, has_strategy(folder)
    changes = []
    if day and "model" in code and code["model"].differs_from(before.get("model")):
        changes.append(CodeChange(day=day, change="model changed"))
    if day and strategy and strategy.differs_from(before.get("strategy")):
        changes.append(CodeChange(day=day, change="strategy changed"))
    if day and strategy and not traded:
        changes.append(CodeChange(day=day, change="strategy added"))
    if traded and not strategy:
        changes.append(CodeChange(day=day, change="strategy left out"))
    for change in changes:
        is_left_out = change.change == "strategy left out"
        way_out = f" Give {option('strategy')} to keep it trading." if is_left_out else ""
        warn_user(change.in_words() + way_out)
    if manifest.complete and folder.scenario.orders and not (traded or strategy):
        warn_user(f"without {option('strategy')}, the guest gets only the orders that are stored.")
    updates = {"code": code, "code_changes": [*manifest.code_changes, *changes]}
    folder.manifest = manifest.model_copy(update=updates)


def warn_if_model_changed(folder: RunFolder) -> None:
    """Warn if simulating a stored run again would use other code than made its days."""
    manifest, now = folder.manifest, model_record(folder.scenario)
    was_spliced = any(each.change == "model changed" for each in manifest.code_changes)
    if now and (was_spliced or now.differs_from((manifest.code or {}).get("model"))):
        warn_user(
            f"the model's code has changed since {folder.path} began, so this run may differ."
        )
