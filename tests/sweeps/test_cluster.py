"""A real dask scheduler and two workers, as processes on 127.0.0.1."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from market_core import MarketError, open_sweep, sweep
from support import wait_until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    from distributed import Client

    processes, contact = [], tmp_path / "scheduler.json"

    def start(role, *arguments):
        home = tmp_path / f"{role}{len(processes)}"
        home.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOCAL]
        processes.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, *processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_sweep_survives_a_killed_worker_and_matches_a_local_one(cluster, tmp_path):
    address, _, *workers = cluster
    plan = {"vary": {"price_response": "0:0.9:0.1"}, "replicates": 4, "days": 5000, "seed": 1}

    def kill_one(done, total):
        if done == 8:
            workers[0].kill()

    result = sweep("calm", out=tmp_path / "cluster", scheduler=address, progress=kill_one, **plan)
    assert workers[0].wait(10) != 0 and (result.runs, result.failed) == (40, 0)
    with ThreadPoolExecutor(1) as thread:
        sweep("calm", out=tmp_path / "local", executor=thread, **plan)
    pd.testing.assert_frame_equal(
        *(pd.read_parquet(tmp_path / name / "results.parquet") for name in ("cluster", "local"))
    )


def test_a_dead_scheduler_is_named_and_costs_no_finished_run(cluster, tmp_path):
    address, scheduler, *_ = cluster

    def kill(done, total):
        if done == 3:
            scheduler.kill()

    with pytest.raises(MarketError, match=r"scheduler at .* stopped answering"):
        sweep("calm", out=tmp_path / "out", scheduler=address, progress=kill, replicates=2000)
    stored = open_sweep(tmp_path / "out")
    assert stored.runs >= 3 and not stored.failed


def test_an_unreachable_scheduler_and_a_missing_extra_are_explained(cli, monkeypatch, tmp_path):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        arguments = [
            "sweep",
            "calm",
            "--out",
            "out",
            "--scheduler",
            f"tcp://127.0.0.1:{unanswered.getsockname()[1]}",
        ]
        outcome = cli(*arguments)
    assert outcome.status == 1 and "No dask scheduler answers" in outcome.err
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster]" in cli(*arguments).err and not (tmp_path / "out").exists()
