"""What users' strategies and plug-ins may do, and what they are told when they may not."""

import random
import subprocess
import sys
import warnings

import numpy as np
import pytest

from market_core import InputError, MarketError, Model, Parameter, backtest, run
from market_core.base.user_code import ModelWarning
from market_core.trading.strategy import load_strategy
from support import ROOT

PRICES = np.linspace(10, 20, 30)


@pytest.fixture
def plug(config_folder):
    """Writes a plug-in, with some lines at its top and in its step."""
    (config_folder / "models").mkdir()

    def write(top="", line="pass", name="mine", file=None):
        path = config_folder / "models" / f"{file or name}.py"
        path.write_text(
            f"import numpy as np\nfrom market_core import *\n{top}\n"
            f"def step(state, settings, random):\n    {line}\n    return 1 + random.random()\n"
            f"MODEL = Model({name!r}, [Parameter('a', 1, '')], lambda s, r: {{}}, step)\n"
        )
        return path

    return write


def write_strategy(folder, line, top="", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    (folder / "s.py").write_text(f"{top}\ndef strategy(view):\n    {line}\n", encoding=encoding)
    return folder / "s.py"


def test_prints_go_to_standard_error_in_a_command(cli, plug, tmp_path):
    plug("print('loaded')", "print('stepped')")
    file = write_strategy(tmp_path, "print('asked')", "print('read')")
    done = cli("backtest", "mine", "--days", 30, "--strategy", file, "--json")
    assert done.json["strategies"]
    assert {"loaded", "stepped", "read", "asked"} <= set(done.err.split())


def test_a_print_shows_in_python(capsys):
    backtest(PRICES, strategies=[lambda view: print("asked")])
    assert "asked" in capsys.readouterr().out


def test_workers_keep_the_output_whole_find_neighbours_and_warn_once(plug, tmp_path):
    line = "import os, helper; os.write(1, b'raw '); print(helper.WORD); np.random.rand()"
    (plug(line=line).parent / "helper.py").write_text("WORD = 'beside'")
    for name in ("random", "numpy", "socket"):
        (tmp_path / f"{name}.py").write_text("1 / 0")
    words = "-m tui_market sweep mine --vary a=1,2 --days 9 --workers 2 --out s --json"
    done = subprocess.run(
        [sys.executable, *words.split()], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert done.stdout.startswith("{") and done.stdout.endswith("}\n")
    assert "beside" in done.stderr and done.stderr.count("draws from np.random") == 1


@pytest.mark.parametrize("line", ["input()", "breakpoint()", "import sys; list(sys.stdin)"])
def test_asking_for_input_fails_at_once(cli, plug, tmp_path, line):
    plug(line=line)
    plug(top=line, name="early")
    file = write_strategy(tmp_path, line)
    plug(name="fine")
    for words in (["run", "mine"], ["run", "early"], ["backtest", "fine", "--strategy", file]):
        failed = cli(*words)
        assert failed.status and " cannot " in failed.err and ".py, line" in failed.err


def test_each_load_has_its_own_neighbours(tmp_path):
    files = []
    for name, first in (("a", 10), ("b", 20)):
        top = "import random, numpy\nfrom kit.inner import ONE"
        files.append(
            write_strategy(tmp_path / name, "import count; return next(count.N) + ONE", top)
        )
        (tmp_path / name / "count.py").write_text(f"N = iter(range({first}, 99))")
        (tmp_path / name / "kit").mkdir()
        (tmp_path / name / "kit" / "__init__.py").write_text("from . import base")
        (tmp_path / name / "kit" / "base.py").write_text("ONE = 1")
        (tmp_path / name / "kit" / "inner.py").write_text("from .base import ONE")
        for taken in ("random", "numpy"):
            (tmp_path / name / f"{taken}.py").write_text("1 / 0")
    a, b, a_again = map(load_strategy, [*files, files[0]])
    assert [a(None), b(None), a(None), a_again(None)] == [11, 21, 12, 11]


def test_a_plugin_builds_on_its_neighbours(plug, cli):
    helper = plug().parent / "helper.py"
    plug("from mine import MODEL as BASE\nimport helper", "return helper.PRICE", "other")
    for price in (3, 4):
        helper.write_text(f"PRICE = {price}")
        assert run("other", days=2).final_price == price
    assert not any(each["error"] for each in cli("presets", "--json").json["presets"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "latin-1"])
def test_a_file_loads_in_its_encoding(tmp_path, encoding):
    top = "# coding: latin-1" if encoding == "latin-1" else ""
    assert load_strategy(write_strategy(tmp_path, "return 'é'", top, encoding))(None) == "é"


@pytest.mark.parametrize("encoding", ["utf-16-le", "cp1252"])
def test_an_unmarked_encoding_is_named_as_the_cause(tmp_path, encoding):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load_strategy(write_strategy(tmp_path, "return 'é'", "", encoding))


@pytest.mark.parametrize("command", ["run", "analyze", "watch", "play", "fis", "presets"])
def test_a_python_file_is_no_source(cli, plug, tmp_path, command):
    model = cli(command, plug("print('RAN')"))
    strategy = cli(command, write_strategy(tmp_path, "pass", "print('RAN')", "utf-16"))
    assert "If it is a model, put it in" in model.err and "after --strategy" in strategy.err
    assert "RAN" not in model.err + strategy.err


def test_two_files_with_one_name_are_both_refused(plug):
    plug()
    stale = plug(file="a copy")
    with pytest.raises(InputError, match=r"a copy\.py: .*mine\.py also has a model"):
        run("mine")
    stale.unlink()
    assert run("mine", days=2).days == 2


def test_a_plugin_that_loads_itself_is_told_so(plug):
    plug("load_scenario('mine')")
    with pytest.raises(InputError, match=r"line 3: .*loads itself"):
        run("mine")


@pytest.mark.parametrize(
    ("top", "line", "said"),
    [
        ("", "np.random.normal()", "np.random"),
        ("from random import gauss", "gauss(0, 1)", "module random"),
        ("", "np.random.default_rng().random()", "no seed"),
        ("OWN = np.random.default_rng(1)", "OWN.random()", "`OWN`"),
        ("x = 0", "global x; x += 1", "`x`"),
        ("X = np.zeros(3)", "X[:] = X + 1", "`X`"),
        ("X = [1]", "X.append(X[-1])", "`X`"),
        ("X = {}", "X['a'] = X.get('a', 0) + 1", "`X\\['a'\\]`"),
        ("class X: n = 0", "X.n += 1", "`X.n`"),
        ("def f(seen=[0]): seen[0] += 1", "f()", "`seen"),
    ],
)
def test_a_model_that_cannot_repeat_is_warned_of_once(plug, top, line, said):
    plug(top, line)
    plug(name="honest")
    with pytest.warns(ModelWarning, match=said) as caught:
        price = run("mine", days=50, seed=1).final_price
    assert len(caught) == 1 and price == run("honest", days=50, seed=1).final_price


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("TABLE = np.array([1, np.nan]); NAN = np.nan", "TABLE.sum(), NAN"),
        ("LOG = []", "LOG.append(1)"),
        ("CACHE = {}", "CACHE.setdefault(random.integers(99), 1.0)"),
        ("T = None", "global T; T = T or [1, 2]"),
        ("import functools\n@functools.cache\ndef f(x): return x", "f(random.random())"),
        ("B = np.zeros(3)", "B[:] = random.random(3); B.sum()"),
        ("B = np.zeros(3)", "random.random(out=B); B.sum()"),
        ("", "np.random.default_rng(random.integers(9)).random()"),
        *(
            ((ROOT / "docs" / "examples" / f"{name}.py").read_text("utf-8"), None)
            for name in ("franke_westerhoff", "plain_dsem")
        ),
    ],
    ids=range(10),
)
def test_an_honest_model_is_not_warned_of(plug, top, line):
    path = plug(top, line)
    name = "mine"
    if line is None:
        path.write_text(top, "utf-8")
        name = "plain-dsem" if "plain-dsem" in top else "franke-westerhoff"
    with warnings.catch_warnings(action="error", category=ModelWarning):
        assert run(name, days=20, progress=lambda *_: random.random()).days == 20


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("state['me'] = [state]", "contains itself"),
        ("state['x'] = [state.get('x')]", "nested over"),
        ("state['x'] = 10**5000", "too long"),
        ("state['volume'] = 10**400", "the volume is"),
    ],
)
def test_a_state_that_cannot_be_saved_says_why(plug, tmp_path, line, said):
    plug(line=line)
    with pytest.raises(MarketError, match=said):
        run("mine", days=2000, out=tmp_path / "run")


def test_a_parameter_takes_none_and_arrays():
    free = Parameter("a", 1, None, low=None, high=np.float32(2), nudge=None, choices=None)
    choice = Parameter("b", "x", "", choices=np.array(["x", "y"]))
    assert (free.allowed, choice.nudged("x", 1)) == ("a number up to 2", "y")
    model = Model("odd", [free, choice], lambda s, r: {}, lambda state, s, r: s["a"], None)
    assert run(model, days=2, a=1.5, b="y").final_price == 1.5


@pytest.mark.parametrize(
    "odd",
    [{"low": "0"}, {"low": np.nan}, {"high": 10**400}, {"low": 2, "high": 1}, {"kind": int}]
    + [{"choices": each} for each in ("ab", 3, [1, 2], np.eye(2))],
)
def test_an_odd_declaration_names_its_parameter(odd):
    with pytest.raises(InputError, match="size"):
        Parameter("size", 1, "", **odd)
