"""Commands that a message tells the user to type."""

import os
import shlex
import subprocess

from market_core.base.results import PathLike


def command_line(*arguments: object) -> str:
    """A `tui-market` command, quoted so that it can be pasted into this system's shell."""
    words = ["tui-market", *map(str, arguments)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def resume_command(
    folder: PathLike, days: int | None = None, strategy: PathLike | None = None, *more: object
) -> str:
    """The command that goes on with a stored run."""
    days_flag = () if days is None else ("--days", days)
    strategy_flag = () if strategy is None else ("--strategy", strategy)
    return command_line("run", "--resume", folder, *days_flag, *strategy_flag, *more)
