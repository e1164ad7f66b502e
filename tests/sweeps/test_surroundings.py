"""Sweeps under other systems' rules, simulated."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from market_core import sweep
from support import posix_only


def small_sweep(folder, replicates):
    with ThreadPoolExecutor(1) as thread:
        return sweep("calm", out=folder, executor=thread, days=20, replicates=replicates)


def test_a_table_that_is_open_on_windows_stops_nothing(tmp_path, monkeypatch):
    def replace(self, target):
        if target.name == "results.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        os.replace(self, target)  # noqa: PTH105

    small_sweep(tmp_path, 1)
    with monkeypatch.context() as windows:
        windows.setattr(Path, "replace", replace)
        result = small_sweep(tmp_path, 3)
    assert result.runs == 3 and "results.csv is open" in result.warnings[0]
    again = small_sweep(tmp_path, 3)
    assert (again.ran, again.warnings) == (0, [])
    assert len((tmp_path / "results.csv").read_text().splitlines()) == 4


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_folder_whose_name_is_not_utf8(tmp_path):
    assert len(small_sweep(tmp_path / os.fsdecode(b"caf\xe9"), 2).table("seed")["seed"]) == 2


@posix_only
@pytest.mark.parametrize(("hard", "workers"), [(200, 6), (80, 2)])
def test_a_low_limit_on_open_files_is_raised_or_kept_to(hard, workers):
    script = f"""
import os, resource
from market_core.parallel.pools import open_pool
resource.setrlimit(resource.RLIMIT_NOFILE, (32, {hard}))
with open_pool(6) as pool:
    started = [pool.executor.submit(os.getpid) for _ in range(pool.capacity)]
    print(len([each.result() for each in started]), len(pool.warnings))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == [str(workers), str(int(workers < 6))]
