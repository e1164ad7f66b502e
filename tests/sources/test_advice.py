"""The reader's advice names keywords in Python and flags on the command line, and both work."""

import ast
import inspect
import re
import shlex
from dataclasses import fields
from pathlib import Path

import pytest

import market_core.prices
import market_core.sources
from market_core import InputError, read_prices
from market_core.sources.options import SourceOptions


def dated(*prices):
    rows = [f"2024-01-{day:02},{price}" for day, price in enumerate(prices, 1)]
    return "\n".join(["Date,Close", *rows])


@pytest.mark.parametrize(
    ("text", "keyword", "flag"),
    [
        (
            "Date,P\n01/02/2024,1\n02/02/2024,2\n01/03/2024,3\n02/03/2024,4",
            'date_order="dmy"',
            "--date-order dmy",
        ),
        (dated('"1,234"', '"1,250"', '"1,240"'), 'decimal=","', "--decimal ,"),
        (dated(1, 2, 3) + "\n2024-01-03,4", 'duplicates="last"', "--duplicates last"),
        (dated(1, 0, 2, 3), "skip_nonpositive=True", "--skip-nonpositive"),
        (dated(0.01, -0.02, 0.03, -0.01), 'kind="returns"', "--kind returns"),
        ("Date,P\nsoon,1\nlater,2\nlast,3", 'date_column="none"', "--date-column none"),
    ],
    ids=["date order", "decimal", "duplicates", "zero", "returns", "no dates"],
)
def test_the_advice_settles_the_doubt_when_pasted(cli, tmp_path, text, keyword, flag):
    path = tmp_path / "a.csv"
    path.write_text(text)
    with pytest.raises(InputError, match=re.escape(keyword)):
        read_prices(path)
    name, value = keyword.split("=")
    series = read_prices(path, **{name: ast.literal_eval(value)})

    assert flag in cli("analyze", path).err
    outcome = cli("analyze", path, "--json", *shlex.split(flag))
    assert outcome.json["last_price"] == series.values[-1]


def test_a_negative_code_for_missing_values_can_be_pasted(cli, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(dated(0.01, -99.99, 0.02, -0.01))
    command = ["analyze", path, "--kind", "returns", "--json"]
    assert "give --missing -99.99." in cli(*command).err
    assert cli(*command, "--missing", "-99.99").json["skipped_rows"] == 1


def test_options_whose_flags_have_other_names(cli, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(dated(1, 2, 3))
    with pytest.raises(InputError, match="start= and end="):
        read_prices(path, start=2030)
    assert "--from and --to" in cli("analyze", path, "--from", 2030).err
    with pytest.raises(InputError, match="seed=, days= and settings="):
        read_prices(path, seed=1)
    assert "--seed, --days and --set apply" in cli("analyze", path, "--seed", 1).err


@pytest.mark.parametrize("room", [market_core.prices, market_core.sources])
def test_no_message_spells_out_a_flag(room):
    for path in Path(room.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [
            str(node.value)
            for node in nodes
            if isinstance(node, ast.Constant) and node not in docstrings
        ]
        assert not [text for text in texts if re.search(r"--[a-z]", text)], path


def test_read_prices_documents_every_option():
    documented = re.findall(r"^    (\w+):", inspect.getdoc(read_prices), re.MULTILINE)
    assert sorted(documented) == sorted(["source", *(each.name for each in fields(SourceOptions))])
