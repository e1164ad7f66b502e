"""The list of presets and of users' models. It imports little, so that listing is quick."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from market_core.base.arguments import public
from market_core.base.errors import InputError
from market_core.scenario.presets import PRESET_GROUPS, builtin_paths, preset_paths, read_toml
from market_core.scenario.register import plugins


class Preset(NamedTuple):
    """One entry in the list: a scenario file, or a user's model with its default settings."""

    name: str
    path: Path
    builtin: bool
    model: str
    description: str
    error: str = ""
    """Why the file cannot be read, if it cannot."""

    def __repr__(self) -> str:
        return f"<Preset {self.name}: {self.error or self.description}>"


@public
def list_presets() -> list[Preset]:
    """List the presets, which are the ready-made markets that `run` takes by name.

    Returns:
        The built-in presets, your own, and then your models with their default settings. Each
        has a `name`, a `description`, a `model` and a `path`, and says whether it is `builtin`.
        A broken file is listed with its `error`.

    Examples:
        >>> from market_core import list_presets
        >>> "index" in [preset.name for preset in list_presets()]
        True
    """
    presets = list(_file_presets())
    taken = {preset.name for preset in presets}
    return presets + [each for each in _plugin_presets() if each.error or each.name not in taken]


def by_group(presets: Iterable[Preset]) -> dict[str, list[Preset]]:
    """The presets under their headings. The user's own have a heading to themselves, at the end."""
    headings = {name: heading for heading, names in PRESET_GROUPS.items() for name in names}
    groups: dict[str, list[Preset]] = {}
    for preset in sorted(presets, key=lambda each: not each.builtin):
        groups.setdefault(headings[preset.name] if preset.builtin else "Your own", []).append(
            preset
        )
    return groups


def _file_presets() -> Iterator[Preset]:
    builtin = builtin_paths()
    for name, path in preset_paths().items():
        try:
            raw = read_toml(path)
            error = ""
        except InputError as problem:
            raw = {}
            error = str(problem)
        model = str(raw.get("model", ""))
        description = str(raw.get("description", ""))
        yield Preset(name, path, builtin.get(name) == path, model, description, error)


def _plugin_presets() -> Iterator[Preset]:
    for plugin in plugins():
        if plugin.error:
            yield Preset(plugin.name, plugin.path, False, "", "", plugin.error)
        for model in plugin.models:
            yield Preset(model.name, plugin.path, False, model.name, str(model.description))
