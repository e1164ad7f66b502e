"""What a message tells the user to type: a command in a shell, or a call in Python."""

import os
import shlex
import subprocess

from market_core.base.option_names import is_command_line
from market_core.base.results import PathLike


def command_line(*arguments: object) -> str:
    """A `tui-market` command, quoted so that it can be pasted into this system's shell."""
    words = ["tui-market", *map(str, arguments)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def python_call(function: str, first: PathLike, **keywords: object) -> str:
    """A call that can be pasted into Python. Keywords that are None are left out."""
    written = [f"{key}={_literal(value)}" for key, value in keywords.items() if value is not None]
    return f"{function}({', '.join([_literal(first), *written])})"


def run_command(scenario: PathLike, **options: object) -> str:
    """The command or the call that simulates a scenario, or a stored run again."""
    if not is_command_line():
        return python_call("run", scenario, **options)
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    return command_line("run", scenario, *flags)


def resume_command(
    folder: PathLike, days: int | None = None, strategy: PathLike | None = None, *more: object
) -> str:
    """The command or the call that goes on with a stored run. Only a command takes `more`."""
    if not is_command_line():
        return python_call("resume", folder, days=days, strategy=strategy)
    days_flag = () if days is None else ("--days", days)
    strategy_flag = () if strategy is None else ("--strategy", strategy)
    return command_line("run", "--resume", folder, *days_flag, *strategy_flag, *more)


def _literal(value: object) -> str:
    return repr(os.fspath(value) if isinstance(value, os.PathLike) else value)
