"""What programs can depend on: flags, JSON keys and Python names, as this checkout offers them."""

import contextlib
import inspect
import io
import json

import typer

import market_core
from tui_market.cli.main import app

REPORTS = (
    "presets",
    "presets crash",
    "presets csem-mixed",
    "run crash --seed 1 --days 600",
    "run csem-stable --seed 1 --days 600",
    "analyze realistic --seed 1 --days 1200",
    "analyze prices.csv --method swv",
    "synth fgn --length 4 --seed 1",
    "fis prices.csv --commission 1 --benchmark prices.csv",
    "logperiodic prices.csv --walk-forward --step 200",
    "reproduce --list",
    "reproduce sampling --quick --seed 1 --out reproduction",
    "sweep calm --vary agents=10,20 --days 50 --seed 1 --workers 1 --out swept",
)


def flags():
    root = typer.main.get_command(app)
    return sorted(
        f"{name} {flag}".strip()
        for name, command in {"": root, **root.commands}.items()
        for parameter in command.params
        for flag in parameter.opts
        if flag.startswith("-")
    )


def json_keys(report):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        app([*report.split(), "--json"], standalone_mode=False)
    return sorted(set(_paths(json.loads(printed.getvalue()), "")))


def _paths(value, path):
    if isinstance(value, list):
        for entry in value:
            yield from _paths(entry, path + "[]")
    elif isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from _paths(entry, f"{path}.{key}")


def api():
    """Each public name, each of its arguments, and the place of those that have one."""
    found = []
    for name in market_core.__all__:
        found.append(name)
        if inspect.isfunction(function := getattr(market_core, name)):
            for place, each in enumerate(inspect.signature(function).parameters.values()):
                if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
                    found.append(f"{name}({each.name}=)")
                if each.kind <= each.VAR_POSITIONAL:
                    found.append(f"{name}({place}: {each.name})")
    return sorted(found)
