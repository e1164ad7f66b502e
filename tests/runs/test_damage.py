"""Whatever has happened to a run folder, it is read whole or refused, and nothing is lost."""

import json
import os
import shutil

import numpy as np
import pyarrow.parquet
import pytest

from market_core import InputError, open_run, resume, run
from market_core.runs import tables
from support import ROOT, assert_same_table, posix_only

RESAVES = {
    "CRLF": lambda data: data.replace(b"\n", b"\r\n"),
    "CR": lambda data: data.replace(b"\n", b"\r"),
    "a mark": lambda data: b"\xef\xbb\xbf" + data,
    "no last line end": lambda data: data[:-1],
    "blank lines after": lambda data: data + b"\n\n",
    "quoted headings": lambda data: data.replace(b"price", b'"price"'),
}


def stored(folder, table_format="parquet", **settings):
    run("calm", **{"days": 100, "seed": 1} | settings, out=folder, format=table_format)
    return folder


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.is_file()}


def assert_refused(folder, message, days=150):
    before = contents(folder)
    with pytest.raises(InputError, match=message):
        resume(folder, days=days)
    assert contents(folder) == before


def assert_resumes(folder, days=150):
    resumed = resume(folder, days=days)
    unbroken = run(resumed.scenario)
    for name in ("days", "trades", "agents"):
        assert_same_table(open_run(folder).table(name), unbroken.table(name))


@pytest.mark.parametrize("how", RESAVES)
def test_tables_that_were_saved_again_are_read_whole(tmp_path, how):
    for path in stored(tmp_path, "csv").glob("*.csv"):
        edit(path, RESAVES[how])
    assert_same_table(open_run(tmp_path).table("days"), run("calm", days=100, seed=1).table("days"))
    assert_resumes(tmp_path)
    assert (tmp_path / "days.csv").read_bytes().startswith(b"day,price,volume,news\n0,")


def test_so_are_those_of_the_first_release_even_after_a_kill(tmp_path):
    shutil.copytree(ROOT / "tests/released/4f99750/runs/killed", tmp_path / "run")
    for path in (tmp_path / "run").glob("*.csv"):
        edit(path, lambda data: RESAVES["a mark"](RESAVES["CRLF"](data)))
    assert len(open_run(tmp_path / "run").table("days")["day"]) == 60
    assert resume(tmp_path / "run").table("days")["day"].tolist() == list(range(120))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("days", lambda data: data.replace(b"price", b"close")),
        ("days", lambda data: data.replace(b"\n7,", b"\n70,")),
        ("days", lambda data: data[:-6]),
        ("days", lambda data: data.replace(b"\n7,", b"\n7,-")),
        ("trades", lambda data: data.replace(b"side", b"way")),
        ("trades", lambda data: data.rsplit(b"\n", 2)[0] + b"\n" * 99),
    ],
)
def test_a_changed_table_is_refused(tmp_path, cli, name, change):
    edit(stored(tmp_path / "run", "csv") / f"{name}.csv", change)
    assert_refused(tmp_path / "run", f"{name}.csv is missing or damaged")
    assert cli("analyze", "run").status == cli("run", "--resume", "run").status == 2
    assert (
        cli("run", "run", "--json").json["final_price"] == run("calm", days=100, seed=1).final_price
    )


def test_a_part_that_is_cut_short_or_has_a_flipped_bit_is_refused(tmp_path):
    part = stored(tmp_path) / "trades.parquet" / "part-0000001.parquet"
    whole = part.read_bytes()
    for damaged in (whole[:-50], whole[:400] + bytes([whole[400] ^ 1]) + whole[401:]):
        part.write_bytes(damaged)
        assert_refused(tmp_path, "cannot be read")
    part.write_bytes(whole)
    pyarrow.parquet.write_table(pyarrow.parquet.read_table(part).slice(1), part)
    assert_refused(tmp_path, "rows, and not")


@pytest.mark.parametrize("says_whose", [True, False])
@pytest.mark.parametrize("other", [{"seed": 2}, {"days": 50}, {"days": 120}, {"agents": 9}])
def test_another_checkpoint_is_refused(tmp_path, other, says_whose):
    saved = dict(np.load(stored(tmp_path / "other", **other) / "checkpoint.npz"))
    if not says_whose:
        del saved["identity"]
    np.savez(stored(tmp_path / "run") / "checkpoint.npz", **saved)
    assert_refused(tmp_path / "run", "Delete it")


def test_a_flipped_bit_anywhere_in_the_checkpoint_is_refused_or_harmless(tmp_path):
    whole = (stored(tmp_path / "first", agents=5) / "checkpoint.npz").read_bytes()
    random, refusals = np.random.default_rng(1), 0
    for place in [*random.integers(len(whole), size=10), *random.integers(-1200, 200, size=50)]:
        folder = shutil.copytree(tmp_path / "first", tmp_path / "run", dirs_exist_ok=True)
        flipped = bytearray(whole)
        flipped[place] ^= 1 << random.integers(8)
        (folder / "checkpoint.npz").write_bytes(flipped)
        try:
            assert_resumes(folder)
        except InputError as error:
            refusals += "Delete it" in str(error)
    assert refusals >= 10


def test_without_a_checkpoint_it_is_never_shortened_and_is_compared(tmp_path):
    (stored(tmp_path) / "checkpoint.npz").unlink()
    assert_refused(tmp_path, "at least 100", days=50)
    manifest = (tmp_path / "run.json").read_text()
    (tmp_path / "run.json").write_text(manifest.replace('"seed": 1', '"seed": 2'))
    assert_refused(tmp_path, "differs from its stored days")
    (tmp_path / "run.json").write_text(manifest)
    assert_resumes(tmp_path)


@pytest.mark.parametrize("table_format", ["parquet", "csv"])
def test_a_kill_between_the_checkpoint_and_the_manifest_loses_nothing(tmp_path, table_format):
    manifest = json.loads((stored(tmp_path, table_format) / "run.json").read_text())
    resume(tmp_path, days=120)
    (tmp_path / "run.json").write_text(json.dumps(manifest | {"complete": False}))
    assert_resumes(tmp_path)


def test_the_folders_of_parts_never_hold_anything_unfinished(tmp_path, monkeypatch):
    write_rows, seen = tables.write_rows, set()

    def watched(*arguments):
        seen.update(path.suffix for path in tmp_path.glob("*.parquet/*"))
        write_rows(*arguments)

    monkeypatch.setattr(tables, "write_rows", watched)
    (stored(tmp_path) / "days.parquet" / ".part-0000002.parquet.unfinished").touch()
    resume(tmp_path, days=150)
    assert seen == {".parquet"}


@posix_only
@pytest.mark.parametrize("table_format", ["parquet", "csv"])
def test_a_folder_may_have_any_name_and_litter(tmp_path, table_format):
    folder = tmp_path / os.fsdecode(b"caf\xe9")
    folder.mkdir()
    for name in (".DS_Store", "Thumbs.db", "desktop.ini", "._x"):
        (folder / name).touch()
    assert_resumes(stored(folder, table_format))
