"""The layout of `--help`: the heading under which each command and each option is listed.

Typer groups options only when it draws help with Rich, which is slow to load. These classes group
them in its plain help. Typer keeps the types of its context and formatter private, hence `Any`.
"""

import inspect
import os
from typing import Any, TypeAlias

from typer.core import TyperCommand, TyperGroup

from market_core.base.commands import command_line
from market_core.base.errors import InputError, quoted
from market_core.scenario.presets import preset_path

Groups: TypeAlias = dict[str, str]
"""Headings, each with the names that are listed under it. Spaces separate the names."""
Sections: TypeAlias = dict[str, list[tuple[str, str]]]
"""Headings, each with its rows of a term and its explanation."""

COMMAND_GROUPS: Groups = {
    "Watch and play": "watch play presets",
    "Run simulations": "run sweep reproduce",
    "Study prices, real or simulated": "analyze logperiodic calibrate synth",
    "Test trading strategies": "backtest fis",
}

COMMON = "Common options"
UNGROUPED = "Other options"
_MONEY: Groups = {
    "Money": "--capital --deposit --interest --risk-free --fractional",
    "Costs of trading": "--fee-rate --commission --per-share --included-shares",
}
_FUTURES = "Many possible futures (Monte Carlo)"

_OWN_GROUPS: dict[str, Groups] = {
    "watch": {COMMON: "--seed --days --set --beside --strategy --paused --no-braille"},
    "play": {COMMON: "--days --seed --set --stake --no-braille"},
    "presets": {COMMON: "--full --json"},
    "run": {
        COMMON: "--days --seed --set --strategy",
        "Storing and resuming": "--out --format --resume --without-strategy",
    },
    "sweep": {COMMON: "--vary --out --replicates --measure --days --seed --set"},
    "reproduce": {COMMON: "--list --quick --prices --seed"},
    "analyze": {
        COMMON: "--full --plot --json",
        "How to measure": "--kind --every --method --detrend --risk-free",
    },
    "calibrate": {COMMON: "--out --quick"},
    "synth": {COMMON: "--length --seed", "The kind of series": "--hurst --alpha --rate --method"},
    "backtest": {
        COMMON: "--strategy --delay",
        **_MONEY,
        _FUTURES: "--replicates --growth --growth-error --stake",
    },
    "fis": {
        COMMON: "--weights --rebalance --friction",
        **_MONEY,
        _FUTURES: "--replicates --growth --growth-error",
        "Further data": "--benchmark --benchmark-column --actions",
    },
    "logperiodic": {
        COMMON: "--confidence --walk-forward",
        "The curve that is fitted": "--form --omega",
        "Repeated fits": "--step --window --horizon --crash",
    },
}

_SHARED_GROUPS: Groups = {
    "Output": "--full --plot --json --out",
    "Sharing out the work": "--workers --scheduler",
    "If the source is a preset or a scenario": "--seed --days --set",
    "Choosing prices from a file": "--column --from --to --dividends",
    "If a price file is refused or misread": (
        "--sheet --price-column --ticker-column --date-column --time-column --date-order "
        "--date-format --newest-first --decimal --separator --encoding --header-rows --missing "
        "--duplicates --skip-nonpositive"
    ),
}
"""These follow a command's own groups, and take the options that those have not listed."""

_WIDEST_TERM = 24  # a longer one gets a line to itself, which leaves room at 80 columns


class Subcommand(TyperCommand):
    """A command whose help lists its options under headings."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        arguments, options = [], {}
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                if parameter.param_type_name == "argument":
                    arguments.append((parameter.metavar or row[0], row[1]))
                else:
                    options[max(parameter.opts, key=len)] = row
        own = dict(_OWN_GROUPS.get(self.name or "", {}))
        own[COMMON] = own.get(COMMON, "") + " --help"
        sections = _grouped(options, own | _SHARED_GROUPS, UNGROUPED)
        _write_sections(formatter, {"Arguments": arguments} | sections)


class Program(TyperGroup):
    """`tui-market` itself, whose help lists the commands under headings."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        commands = {
            name: (name, inspect.cleandoc(command.help or "").partition("\n\n")[0])
            for name, command in self.commands.items()
        }
        _write_sections(formatter, _grouped(commands, COMMAND_GROUPS, "Other commands"))
        options = [row for each in self.get_params(ctx) if (row := each.get_help_record(ctx))]
        _write_sections(formatter, {"Options": options})

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands and not ctx.resilient_parsing:  # set during completion
            _suggest_command_for_source(args)
        return super().resolve_command(ctx, args)


def _suggest_command_for_source(arguments: list[str]) -> None:
    """Raise an error that gives the whole command, if a preset or a file stands in its place."""
    name, watch = arguments[0], command_line("watch", *arguments)
    if preset_path(name):
        raise InputError(f"{quoted(name)} is a preset, not a command. To watch it: {watch}")
    if os.path.isfile(name):  # noqa: PTH113 (pathlib raises on a long name)
        raise InputError(
            f"{quoted(name)} is a file, not a command. Put a command before it, as in: {watch}"
        )


def _grouped(rows: dict[str, tuple[str, str]], groups: Groups, last_heading: str) -> Sections:
    """Put each row under the first heading that names it. Any left over go under the last."""
    left = dict(rows)
    sections = {
        heading: [left.pop(name) for name in names.split() if name in left]
        for heading, names in groups.items()
    }
    return sections | {last_heading: list(left.values())}


def _write_sections(formatter: Any, sections: Sections) -> None:
    """Write the sections that have rows, with all their explanations in one column."""
    terms = [term for rows in sections.values() for term, _ in rows]
    width = min(max(map(len, terms)), _WIDEST_TERM)
    for heading, rows in sections.items():
        if rows:
            with formatter.section(heading):
                formatter.write_dl([(term.ljust(width), text) for term, text in rows], width)
