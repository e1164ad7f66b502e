import gc
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000, 20, 100)  # full collections walk all of numba's objects
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# Between them, these use every kernel that several test modules need. The slowest come first.
WARM_UPS = (
    "run('calm', days=1)",
    "run('sp500', days=1, events=[{'day': 0, 'hold': 1}]); run('calm', days=1, auctions=1)",
    "logperiodic(synth('fgn', length=100, seed=1)['price']); fis([1.0, 2.0, 3.0])",
    "run('basket', days=1); run('csem-stable', days=1)",
)


@pytest.hookimpl(optionalhook=True, wrapper=True)
def pytest_xdist_auto_num_workers():
    """Add a worker to `-n auto`, to use the time in which others wait for a screen or a process."""
    return (yield) + 1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(specs):
    """Compile the kernels once, shared out over the cores. Otherwise each worker compiles all."""

    def warm_up(code):
        subprocess.run([sys.executable, "-c", f"from market_core import *; {code}"], check=True)

    with ThreadPoolExecutor(len(specs)) as threads:
        list(threads.map(warm_up, WARM_UPS))


@pytest.fixture(autouse=True)
def config_folder(tmp_path_factory, monkeypatch):
    """No test sees the user's own presets, theme or terminal settings."""
    folder = tmp_path_factory.mktemp("config")
    monkeypatch.setenv("TUI_MARKET_CONFIG", str(folder))
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("TUI_MARKET_NO_PRECOMPILE", "1")
    monkeypatch.setenv("COLUMNS", "100")
    for name in ("NO_COLOR", "FORCE_COLOR", "TUI_MARKET_NO_BRAILLE"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture(autouse=True)
def forget_passed_models(monkeypatch):
    """A model that one test passes must not hide another test's model of the same name."""
    monkeypatch.setattr("market_core.scenario.register._passed", {})


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    from support import Outcome
    from tui_market.cli.main import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr("sys.argv", ["tui-market", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_:
            main()
        return Outcome(exit_.value.code or 0, *capsys.readouterr())

    return call
