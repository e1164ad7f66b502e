"""Claiming a folder, on disks with and without flock."""

import errno
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from market_core import InputError, sweep
from market_core.base.folders import claimed

fcntl = pytest.importorskip("fcntl")


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK])
def no_flock(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_without_flock_a_second_writer_is_still_kept_out(no_flock, tmp_path):
    for _ in range(2):
        with claimed(tmp_path), pytest.raises(InputError, match="Another"), claimed(tmp_path):
            pass


def test_a_dead_writer_holds_nothing_but_one_elsewhere_may_live(no_flock, tmp_path):
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    (tmp_path / ".lock").write_text(f"{ended.pid} {socket.gethostname()}\n")
    with claimed(tmp_path) as has_locks:
        assert not has_locks
    (tmp_path / ".lock").write_text(f"{ended.pid} node-7\n")
    with pytest.raises(InputError, match="on node-7 has ended, delete"), claimed(tmp_path):
        pass


def test_a_sweep_goes_on_without_locks(no_flock, tmp_path):
    with ThreadPoolExecutor(1) as thread:
        plan = {"out": tmp_path / "a ?#%", "executor": thread, "days": 20}
        assert [sweep("calm", replicates=count, **plan).ran for count in (2, 3)] == [2, 1]
