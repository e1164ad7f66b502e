"""Scenarios from and to TOML."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from market_core.base.errors import InputError, quoted, unknown
from market_core.models.scenario import SCENARIO_FORMAT, Scenario
from market_core.settings.presets import preset_path, preset_paths, read_toml, user_folder

ScenarioLike: TypeAlias = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def load_scenario(source: ScenarioLike, /, **settings: Any) -> Scenario:
    """A scenario from a preset's name, a TOML file or a dict, with any settings changed."""
    if isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, Mapping):
        scenario = Scenario.from_dict(source)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a preset's name, a path or a dict; got {quoted(source)}.")
    else:
        path = scenario_path(os.fspath(source))
        raw = read_toml(path)
        try:
            is_preset = preset_path(os.fspath(source))  # which keeps a former name, if given one
            scenario = Scenario.from_dict(raw, os.fspath(source) if is_preset else path.stem)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    given = {key: value for key, value in settings.items() if value is not None}
    return scenario.replace(**given) if given else scenario


def scenario_path(source: str) -> Path:
    if preset := preset_path(source):
        return preset
    if os.path.isdir(source):  # noqa: PTH112 (pathlib raises on a name that is too long)
        raise InputError(f"{source} is a folder. Give a preset's name or a TOML file.")
    if os.path.exists(source):  # noqa: PTH110
        return Path(source)
    if Path(source).suffix or len(Path(source).parts) > 1:
        raise InputError(f"There is no file {quoted(source, 200)}.")
    raise unknown("preset", source, preset_paths())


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
    """A file to edit: every setting, under its meaning."""
    raw = scenario.to_dict()
    events = raw.pop("events", [])
    lines = [f"format_version = {SCENARIO_FORMAT}"]
    for key, value in raw.items():
        if key not in ("model", "description"):
            lines += ["", f"# {scenario.declaration.parameters[key].meaning}"]
        lines.append(_assignment(key, value))
    for event in events:
        lines += ["", "[[events]]", *(_assignment(key, value) for key, value in event.items())]
    return "\n".join(lines) + "\n"


def _assignment(key: str, value: Any) -> str:
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(_assignment(*item) for item in value.items())} }}"
    if isinstance(value, list):
        return f"{key} = {value}"
    return tomli_w.dumps({key: value}).rstrip("\n")


def save_preset(scenario: Scenario, name: str) -> Path:
    """Add a preset to the user's folder. An existing one is never replaced."""
    if not re.fullmatch(r"\w[\w-]{0,59}", name):
        raise InputError("A preset's name is up to 60 letters, digits, - and _.")
    path = user_folder() / f"{name}.toml"
    if preset_path(name) or path.exists():
        raise InputError(f"There is already a preset called {name}. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(scenario_toml(scenario), encoding="utf-8")
    return path
