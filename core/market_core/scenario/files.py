"""Load scenarios from presets, TOML files, dicts and models, and write them as TOML."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from market_core.base.arguments import public
from market_core.base.errors import InputError, quoted, unknown
from market_core.base.option_names import option
from market_core.base.text import printable
from market_core.base.user_code import warn_user
from market_core.scenario.catalogue import list_presets
from market_core.scenario.checks import SCENARIO_FORMAT
from market_core.scenario.declaration import Model
from market_core.scenario.presets import MAX_SCENARIO_BYTES, preset_path, read_toml, user_folder
from market_core.scenario.register import (
    built_in_models,
    passed_names,
    refuse_python_file,
    register,
    was_passed,
)
from market_core.scenario.scenario import Scenario

ScenarioLike: TypeAlias = Scenario | Model | Mapping[str, Any] | str | os.PathLike[str]


@public
def load_scenario(source: ScenarioLike, /, **settings: Any) -> Scenario:
    """Load a scenario, which describes one market: its model, its settings and its events.

    Args:
        source: A preset's name, the path of a TOML file, a dict with such a file's keys, a
            `Model`, or a `Scenario`.
        **settings: Any keys to change, such as `agents=50` or `seed=1`.

    Returns:
        The `Scenario`, with every value checked and the defaults filled in.

    Examples:
        >>> from market_core import load_scenario
        >>> load_scenario("calm", agents=50)["agents"]
        50
    """
    if isinstance(source, Scenario):
        scenario = source
        if was_passed(scenario.declaration):  # its name may have gone to a newer one since
            register(scenario.declaration)
    elif isinstance(source, Model):
        register(source)
        scenario = Scenario.of_model(source, {})
    elif isinstance(source, Mapping):
        scenario = Scenario.from_dict(source)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a preset's name, a path or a dict; got {quoted(source)}.")
    else:
        scenario = _load_by_name(os.fspath(source))
    given = {key: value for key, value in settings.items() if value is not None}
    if not given:
        return scenario
    changed = scenario.replace(**given)
    if "orders" not in given:
        _warn_of_misplaced_orders(scenario, changed)
    return changed


def _warn_of_misplaced_orders(original: Scenario, changed: Scenario) -> None:
    """Warn if the guest's orders would be replayed in another market than they were placed in."""
    if not (original.has_recorded_orders and changed.has_recorded_orders):
        return
    before, after = original.without_orders(), changed.without_orders()
    harmless = {"days", *changed.keys_without_effect}
    keys = [
        key for key in before | after if key not in harmless and before.get(key) != after.get(key)
    ]
    if keys:
        warn_user(
            f"the guest's orders in {original.name} were placed in another market, since you "
            f"changed {', '.join(keys)}. They are replayed as they were, so their result tests no "
            f"strategy. To try one in this market, run it with {option('strategy')}."
        )
    elif original.orders and changed["days"] > original["days"]:
        warn_user(
            f"the guest's orders in {original.name} cover {original['days']:,} days, and it places "
            f"none after that. To keep a strategy trading, give {option('strategy')}."
        )


def names_a_scenario(name: str) -> bool:
    """Whether the name ends in .toml, or is a preset's or a model's and not a file's."""
    if name.lower().endswith(".toml"):
        return True
    return not os.path.exists(name) and bool(preset_path(name) or _names_a_model(name))  # noqa: PTH110


def is_scenario_file(path: Path) -> bool:
    """Whether to read a path as a scenario, and not as prices.

    A regular file must end in .toml, or be TOML that names a model.
    """
    try:
        return path.suffix.lower() == ".toml" or not path.is_file() or "model" in read_toml(path)
    except InputError:
        return False


def _names_a_model(name: str) -> bool:
    """Whether a model or a preset has this name. A broken one counts, so its error is shown."""
    if not re.fullmatch(r"[\w-]+", name) or name == "-":
        return False
    listed = {each.name.replace("_", "-") for each in list_presets()}
    return name in (*built_in_models(), *passed_names()) or name.replace("_", "-") in listed


def _load_by_name(source: str) -> Scenario:
    """Load a preset, else a file, else a model with its default settings."""
    refuse_python_file(source)
    preset = preset_path(source)
    if not preset and os.path.isdir(source) and not _names_a_model(source):  # noqa: PTH112
        raise InputError(f"{source} is a folder. Give a preset's name or a TOML file.")
    if preset or (os.path.exists(source) and not os.path.isdir(source)):  # noqa: PTH110, PTH112
        path = preset or Path(source)
        raw = read_toml(path)
        try:
            return Scenario.from_dict(raw, source if preset else path.stem)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    if _names_a_model(source):
        return Scenario.from_dict({"model": source})
    if Path(source).suffix or len(Path(source).parts) > 1:
        raise InputError(f"There is no file {quoted(source, 200)}.")
    presets = list_presets()
    refusal = unknown("preset", source, (each.name for each in presets))
    broken = [each for each in presets if each.error and not each.model]
    if broken:
        raise InputError(f"{refusal} It may be in {broken[0].error}")
    raise refusal


def parse_assignments(assignments: Iterable[str], flag: str = "--set") -> dict[str, str]:
    """`KEY=VALUE` texts as a dict. Each parameter parses its own value."""
    pairs = {}
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"{flag} takes KEY=VALUE; got {quoted(assignment)}.")
        pairs[key] = value
    return pairs


def scenario_toml(scenario: Scenario) -> str:
    """The scenario as a TOML file to edit, with each setting's meaning in a comment."""
    raw = scenario.to_dict()
    events = raw.pop("events", [])
    lines = [f"format_version = {SCENARIO_FORMAT}"]
    for key, value in raw.items():
        if key not in ("model", "description", "orders"):
            lines += ["", f"# {printable(scenario.declaration.keys[key].meaning)}"]
        lines.append(_toml_line(key, value))
    for event in events:
        lines += ["", "[[events]]", *(_toml_line(key, value) for key, value in event.items())]
    return "\n".join(lines) + "\n"


def _toml_line(key: str, value: Any) -> str:
    """`key = value` on one line, even for a table or a list."""
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(_toml_line(*item) for item in value.items())} }}"
    if isinstance(value, list):
        return f"{key} = {value}"
    if key == "about" and "\n" in str(value):
        text = tomli_w.dumps({key: value}, multiline_strings=True).rstrip("\n")
        # A backslash at the end of a line joins it to the next, so long lines can be folded.
        return re.sub(r"(?=.{80})(.{1,78} )(?=\S)", r"\1\\\n", text)
    return tomli_w.dumps({key: value}).rstrip("\n")


def save_preset(scenario: Scenario, name: str) -> Path:
    """Add a preset to the user's folder. An existing one is never replaced."""
    if not re.fullmatch(r"\w[\w-]{0,59}", name):
        raise InputError("A preset's name is up to 60 letters, digits, - and _.")
    path = user_folder() / f"{name}.toml"
    if preset_path(name) or path.exists():
        raise InputError(f"There is already a preset called {name}. Choose another name.")
    text = scenario_toml(scenario)
    if len(text.encode()) > MAX_SCENARIO_BYTES:
        raise InputError("That is too many orders for a preset. Save the run as a folder.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path
