import json
import signal
import subprocess

import pandas as pd
import pytest

from market_core import InputError, open_run, resume, run
from market_core.base.folders import claimed
from support import COMMAND, assert_same_table, posix_only, wait_until

FORMATS = pytest.mark.parametrize("table_format", ["parquet", "csv"])
TABLES = ("days", "trades", "agents")


def read_with_pandas(folder, name, table_format):
    path = folder / f"{name}.{table_format}"
    return (
        pd.read_parquet(path)
        if table_format == "parquet"
        else pd.read_csv(path, float_precision="round_trip")
    )


def assert_same_as_unbroken(folder, table_format):
    stored = open_run(folder)
    unbroken = run(stored.scenario)
    assert stored.complete and stored.counts == unbroken.counts
    for name in TABLES if stored.counts else ("days", "agents"):
        assert_same_table(stored.table(name), unbroken.table(name))
        frame = read_with_pandas(folder, name, table_format)
        assert_same_table(
            {column: frame[column].to_numpy() for column in frame}, unbroken.table(name)
        )


@FORMATS
@pytest.mark.parametrize("preset", ["crash", "csem-mixed"])
def test_a_lengthened_run_is_the_same_as_an_unbroken_one(tmp_path, preset, table_format):
    run(preset, days=230, seed=4, out=tmp_path, format=table_format)
    assert resume(tmp_path, days=600).days == 600
    assert_same_as_unbroken(tmp_path, table_format)


def test_the_tables_have_their_documented_columns(tmp_path):
    stored = run("calm", days=20, out=tmp_path)
    assert list(stored.table("days")) == ["day", "price", "volume", "news"]
    assert set(stored.table("trades")) == {"time", "price", "volume", "side", "caller", "fills"}
    assert list(stored.table("agents"))[:4] == ["id", "cash", "shares", "wealth"]
    assert stored.table("trades")["volume"].sum() == pytest.approx(
        stored.table("days")["volume"].sum()
    )


@FORMATS
def test_a_run_without_trades_still_has_the_table(tmp_path, table_format):
    stored = run("calm", days=3, news_response=0, out=tmp_path, format=table_format)
    assert (
        len(stored.table("trades")["side"])
        == len(read_with_pandas(tmp_path, "trades", table_format))
        == 0
    )


def days_done(folder):
    path = folder / "run.json"
    return json.loads(path.read_text())["days_done"] if path.exists() else 0


@posix_only
@pytest.mark.parametrize(
    ("table_format", "death", "status"),
    [("parquet", "SIGKILL", -9), ("csv", "SIGKILL", -9), ("csv", "SIGINT", 130)],
)
def test_a_killed_run_opens_and_resumes(tmp_path, table_format, death, status):
    arguments = ["run", "calm", "--days", "900000000", "--out", tmp_path, "--format", table_format]
    with subprocess.Popen(
        [*COMMAND, *arguments], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            wait_until(lambda: days_done(tmp_path))
        finally:
            process.send_signal(getattr(signal, death))
    assert process.returncode == status
    stopped = open_run(tmp_path)
    assert not stopped.complete and len(stopped.table("days")["day"]) == stopped.days
    assert len(read_with_pandas(tmp_path, "days", table_format)) >= stopped.days
    resume(tmp_path, days=2 * stopped.days)
    assert_same_as_unbroken(tmp_path, table_format)


@posix_only
@FORMATS
def test_a_full_disk_loses_nothing(tmp_path, table_format):
    import resource

    run("wild", days=10, seed=2, out=tmp_path, format=table_format)
    outcome = subprocess.run(
        [*COMMAND, "run", "--resume", tmp_path, "--days", "20000"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000)),
        capture_output=True,
        text=True,
    )
    assert (
        outcome.returncode == 1
        and "--resume" in outcome.stderr
        and "Traceback" not in outcome.stderr
    )
    assert not read_with_pandas(tmp_path, "trades", table_format).isna().any().any()
    assert resume(tmp_path).days == 20_000
    assert_same_as_unbroken(tmp_path, table_format)


def test_a_folder_in_use_or_holding_something_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    run("calm", days=5, out=tmp_path / "run")
    with pytest.raises(InputError, match="holds something else"):
        run("calm", out=tmp_path)
    with pytest.raises(InputError, match=r"resume\("):
        run("calm", out=tmp_path / "run")
    with pytest.raises(InputError, match="at least 5"):
        resume(tmp_path / "run", days=4)
    with claimed(tmp_path / "run"), pytest.raises(InputError, match="Another process"):
        resume(tmp_path / "run", days=9)


def edit_manifest(folder, **changes):
    path = folder / "run.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_other_releases_and_damage_are_explained(tmp_path):
    run("calm", days=5, out=tmp_path)
    (tmp_path / "checkpoint.npz").write_bytes(b"junk")
    with pytest.raises(InputError, match="Delete it"):
        resume(tmp_path, days=9)
    (tmp_path / "checkpoint.npz").unlink()
    resume(tmp_path, days=9)
    assert_same_as_unbroken(tmp_path, "parquet")

    edit_manifest(tmp_path, engine=0)
    assert open_run(tmp_path).days == 9
    with pytest.raises(InputError, match="only that release"):
        resume(tmp_path, days=20)
    (tmp_path / "days.parquet" / "part-0000001.parquet").write_bytes(b"junk")
    with pytest.raises(InputError, match="missing or damaged"):
        open_run(tmp_path)
    edit_manifest(tmp_path, format_version=99)
    with pytest.raises(InputError, match="Upgrade"):
        open_run(tmp_path)
