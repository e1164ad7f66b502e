"""Find and read the files of presets: scenarios with a name, built in or the user's own."""

import os
import tomllib
from pathlib import Path
from typing import Any

from market_core.base.errors import InputError
from market_core.base.text import decode, warn_if_guessed

MAX_SCENARIO_BYTES = 2_000_000

PRESET_GROUPS: dict[str, tuple[str, ...]] = {
    "Start here": ("index", "tour", "momentum", "sp500", "wild", "crash"),
    "The thesis's phases": (
        "calm",
        "trending",
        "runaway",
        "whipsaw",
        "intermittent",
        "phase-tour",
    ),
    "Other crowds": ("two-tribes", "adaptive", "crowd", "basket"),
    "One auction a day (CSEM)": ("csem-stable", "csem-critical", "csem-ceiling", "csem-mixed"),
}
"""The built-in presets under their headings, in the order in which they are listed."""

_BUILT_IN_PRESETS = [name for names in PRESET_GROUPS.values() for name in names]
_FORMER_NAMES = {"realistic": "wild"}
DEFAULT_PRESET = _BUILT_IN_PRESETS[0]


def config_folder() -> Path:
    """The folder that holds the user's presets and models."""
    if folder := os.environ.get("TUI_MARKET_CONFIG"):
        return Path(folder)
    from platformdirs import user_config_path

    return user_config_path("tui-market", appauthor=False)


def user_folder() -> Path:
    """The folder of the user's own presets."""
    return config_folder() / "presets"


def builtin_paths() -> dict[str, Path]:
    here = Path(__file__).parent
    # The wheel carries the checkout's presets/ as builtin/.
    folder = here / "builtin" if (here / "builtin").is_dir() else here.parents[2] / "presets"
    return {name: folder / f"{name}.toml" for name in _BUILT_IN_PRESETS}


def preset_paths() -> dict[str, Path]:
    """Every preset's file, by name. The user's own hides a built-in one of the same name."""
    own = sorted(path for path in user_folder().glob("*") if path.suffix.lower() == ".toml")
    return builtin_paths() | {path.stem: path for path in own}


def preset_path(name: str) -> Path | None:
    """The file of the preset that has this name, or had it in an earlier release."""
    paths = preset_paths()
    if name in paths:
        return paths[name]
    return builtin_paths().get(_FORMER_NAMES.get(name, ""))


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SCENARIO_BYTES + 1)
        if len(data) > MAX_SCENARIO_BYTES:
            raise InputError(f"A scenario file is at most {MAX_SCENARIO_BYTES:,} bytes.")
        text, encoding = decode(data)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = 'Text and ranges go in straight quotes, as in: friction = "0.01..0.03".'
        raise InputError(f"{path} is not valid TOML: {error}. {hint}") from None
    warn_if_guessed(encoding, path)
    return document
