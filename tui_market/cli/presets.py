"""`tui-market presets`: list the presets or print one.

It is kept free of Rich and numpy, to answer at once.
"""

import json
import shutil
import textwrap
from typing import Annotated

import typer

from market_core.base.text import printable
from tui_market.cli.completion import preset_names
from tui_market.cli.options import Json


def presets(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME", help="Print this preset as TOML to edit.", autocompletion=preset_names
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the presets, or print one to edit."""
    if name is None:
        _print_presets(as_json)
        return
    from market_core.scenario.files import load_scenario, scenario_toml

    scenario = load_scenario(name)
    if as_json:
        print(json.dumps(scenario.to_dict(), indent=2))
    else:
        print("".join(map(_escaped, scenario_toml(scenario).rstrip())))


def _escaped(char: str) -> str:
    """A control character as a TOML escape, since a terminal would obey it. Others are kept."""
    return char if char.isprintable() or char == "\n" else f"\\U{ord(char):08X}"


def _print_presets(as_json: bool) -> None:
    from market_core.scenario.catalogue import by_group, list_presets
    from market_core.scenario.presets import user_folder
    from market_core.scenario.register import models_folder

    found = list_presets()
    if as_json:
        listed = [
            each._asdict() | {"path": str(each.path), "error": each.error or None} for each in found
        ]
        folders = {"user_folder": str(user_folder()), "models_folder": str(models_folder())}
        print(json.dumps({"presets": listed} | folders, indent=2))
        return
    name_width = min(max(len(preset.name) for preset in found), 24)
    indent = " " * (name_width + 2)
    line_width = max(shutil.get_terminal_size((200, 24)).columns - len(indent), 20)
    for heading, members in by_group(found).items():
        typer.echo(typer.style(heading, underline=True))
        for preset in members:
            text = printable(preset.error or preset.description)
            name = typer.style(printable(preset.name).ljust(name_width), bold=True)
            typer.echo(
                f"{name}  " + f"\n{indent}".join(textwrap.wrap(text, line_width, max_lines=4))
            )
        print()
    print("Watch one:    tui-market watch NAME")
    print(f"Add your own: TOML files in {printable(str(user_folder()))}")
    print(f"Or models:    Python files in {printable(str(models_folder()))}")
