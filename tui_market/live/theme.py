"""The default colours, and the user's choice of others."""

from contextlib import suppress
from pathlib import Path

from textual.theme import Theme

from market_core.scenario.presets import config_folder

NIGHT = Theme(
    name="market-night",
    primary="#4cc9e0",
    secondary="#8fa3ff",
    accent="#d592f0",
    warning="#f2bd5c",
    success="#5fd39a",
    error="#f7768e",
    foreground="#d3dae6",
    background="#0e131b",
    surface="#151c27",
    panel="#1d2634",
)


def _theme_file() -> Path:
    return config_folder() / "theme"


def remembered_theme() -> str:
    with suppress(OSError, ValueError):
        return _theme_file().read_text(encoding="utf-8").strip()
    return NIGHT.name


def remember_theme(name: str) -> None:
    if name != remembered_theme():
        with suppress(OSError):  # a read-only home only costs the preference
            _theme_file().parent.mkdir(parents=True, exist_ok=True)
            _theme_file().write_text(name, encoding="utf-8")
