"""Tab completion of presets' names and files. Typer completes the commands and the flags."""

import re
from pathlib import Path

from market_core.scenario.presets import preset_paths

# Typer hands names to the shell unquoted, so others are left to the shell's own file completion.
_NEEDS_NO_QUOTES = re.compile(r"\w[\w.,+-]*")


def preset_names(incomplete: str) -> list[str]:
    return _matching(list(preset_paths()), incomplete)


def presets_and_files(incomplete: str) -> list[str]:
    """The presets and files whose names begin with what has been typed.

    A shell completes files by itself only when it is offered nothing, so they are added here.
    """
    presets = preset_names(incomplete)
    if not presets:
        return []
    files = sorted(path.name for path in Path().glob("*") if path.name not in presets)
    return presets + _matching(files, incomplete)


def _matching(names: list[str], incomplete: str) -> list[str]:
    return [
        name for name in names if name.startswith(incomplete) and _NEEDS_NO_QUOTES.fullmatch(name)
    ]
