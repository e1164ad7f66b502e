"""The `tui-market` command: its subcommands, and how errors end it."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from market_core.base.errors import InputError, MarketError
from market_core.base.option_names import on_command_line
from market_core.base.text import printable
from market_core.base.user_code import show_model_warnings
from market_core.base.user_streams import shield_streams
from market_core.base.version import VERSION
from tui_market.cli.analyze import analyze
from tui_market.cli.backtest import backtest
from tui_market.cli.calibrate import calibrate
from tui_market.cli.examples import epilog
from tui_market.cli.fis import fis
from tui_market.cli.help_layout import Program, Subcommand
from tui_market.cli.logperiodic import logperiodic
from tui_market.cli.play import play
from tui_market.cli.presets import presets
from tui_market.cli.reproduce import reproduce
from tui_market.cli.run import run
from tui_market.cli.sweep import sweep
from tui_market.cli.synth import synth
from tui_market.cli.watch import watch
from tui_market.reports.spelling import NEAREST_ASCII

_OWN_OPTIONS = ("-h", "--help", "--version", "--install-completion", "--show-completion")

app = typer.Typer(
    cls=Program,
    epilog=epilog(),
    rich_markup_mode=None,  # loading Rich would treble the time that --help takes
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    watch,
    play,
    presets,
    run,
    sweep,
    reproduce,
    analyze,
    calibrate,
    synth,
    backtest,
    fis,
    logperiodic,
):
    app.command(cls=Subcommand, epilog=epilog(command.__name__))(command)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """A simulated stock market that runs live in the terminal.

    It is an agent-based model, from H. J. Blok's thesis (2000): its prices come from many simple
    traders who buy and sell. You can watch it, trade in it, and compare it with real prices.

    New here? Start with "tui-market watch tour", a guided tour. With no command, tui-market
    watches the preset (a ready-made market) called index. Every command has its own --help.
    """
    if version:
        print(f"tui-market {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        watch()


def main() -> None:
    """Run the command. A failure exits with one message: status 2 for bad input, and else 1."""
    _prepare_streams()
    shield_streams()
    show_model_warnings(lambda text: print(f"Warning: {printable(text)}", file=sys.stderr))
    # Every matrix here is small, and idle BLAS threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Figures only go to files, and matplotlib refuses to load with a notebook's backend.
    os.environ.pop("MPLBACKEND", None)
    try:
        try:
            with on_command_line():
                app(_with_default_command(sys.argv[1:]), prog_name="tui-market")
        finally:
            _flush_output()
    except InputError as error:
        _fail(str(error), 2)
    except MarketError as error:
        _fail(str(error), 1)
    except BrokenPipeError:
        sys.exit(1)
    except OSError as error:
        reason = error.strerror or str(error)
        _fail(f"{reason}: {error.filename}" if error.filename else reason, 1)
    except MemoryError:
        _fail("Out of memory. Try fewer agents or less data.", 1)
    except KeyboardInterrupt:
        sys.exit(130)


def _with_default_command(arguments: list[str]) -> list[str]:
    """Options that come with no command, such as `--seed 7`, are those of `watch`."""
    first = arguments[0] if arguments else ""
    if first.startswith("-") and first not in _OWN_OPTIONS:
        return ["watch", *arguments]
    return arguments


def _prepare_streams() -> None:
    """Make printing safe when a stream is closed, or cannot encode a character."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # it was closed before we started
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors=NEAREST_ASCII)


def _flush_output() -> None:
    """Flush standard output while a failure can still be reported.

    After a failure, what is left goes to the null device, or Python would try again as it exits.
    """
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _fail(message: str, status: int) -> NoReturn:
    print(f"Error: {printable(message)}", file=sys.stderr)
    sys.exit(status)
