"""Store small samples of what this checkout writes and offers. Run it on each release:

PYTHONPATH=tests python -m released.freeze tests/released/COMMIT
"""

import contextlib
import json
import multiprocessing
import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from market_core import list_presets, load_scenario, open_run, resume, run, sweep, synthesize
from released import interface
from tui_market.cli.main import app

SMALL = {"agents": 12, "days": 60}
SWEEP = {"vary": {"price_response": [0, 0.5]}, "replicates": 2, "seed": 3, **SMALL}
PRESET_DAYS = 60


def killed_run(folder):
    """Rows past the last checkpoint are left on disk, as after a kill."""
    run("calm", seed=2, out=folder, format="csv", **SMALL)
    checkpoint = (folder / "checkpoint.npz").read_bytes()
    manifest = json.loads((folder / "run.json").read_text())
    resume(folder, days=90)
    manifest["complete"], manifest["scenario"]["days"] = False, 120
    (folder / "checkpoint.npz").write_bytes(checkpoint)
    (folder / "run.json").write_text(json.dumps(manifest, indent=2))
    os.truncate(folder / "days.csv", (folder / "days.csv").stat().st_size - 9)


def sweep_and_die(folder):
    """Ctrl-C after one run, which writes the tables; then a kill, which leaves them behind."""

    def stop(done, total):
        if done == 1:
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        swept(folder, stop)
    swept(folder, lambda done, total: done == 2 and os._exit(9))


def swept(folder, progress=None):
    with ThreadPoolExecutor(1) as executor:
        return sweep("calm", out=folder, executor=executor, workers=1, progress=progress, **SWEEP)


def main(folder):
    (folder / "presets").mkdir(parents=True)
    run("crash", seed=1, out=folder / "runs" / "finished", **SMALL | {"days": 250})
    run("csem-stable", seed=1, out=folder / "runs" / "csv", format="csv", **SMALL)
    # One for each layout of checkpoint: the dense engine with a guest, and several stocks.
    order = [{"day": 10, "hold": 0.5}]
    run("sp500", seed=1, out=folder / "runs" / "guest", events=order, **SMALL)
    run("basket", seed=1, out=folder / "runs" / "basket", **SMALL)
    killed_run(folder / "runs" / "killed")
    finished = swept(folder / "sweeps" / "finished")
    dying = multiprocessing.Process(target=sweep_and_die, args=[folder / "sweeps" / "unfinished"])
    dying.start()
    dying.join()

    days = np.busday_offset("2001-01-01", np.arange(600))
    prices = synthesize("fgn", hurst=0.5, length=600, seed=1)["price"]
    rows = [f"{day},{price:.2f}\n" for day, price in zip(days, prices, strict=True)]
    (folder / "prices.csv").write_text("Date,Close\n" + "".join(rows))

    expected = {"sweep": finished.table()["final_price"].tolist(), "runs": {}, "presets": {}}
    for path in sorted((folder / "runs").iterdir()):
        stored = open_run(path)
        longer = run(stored.scenario, days=300).final_price
        expected["runs"][path.name] = [stored.days, stored.final_price, longer]
    for preset in list_presets():
        path = folder / "presets" / f"{preset.name}.toml"
        with path.open("w") as file, contextlib.redirect_stdout(file):
            app(["presets", preset.name], standalone_mode=False)
        scenario = load_scenario(preset.name, seed=1, days=PRESET_DAYS)
        expected["presets"][preset.name] = run(scenario).final_price
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copy(folder / "prices.csv", scratch)
        expected["json"] = {report: interface.json_keys(report) for report in interface.REPORTS}
    expected |= {"flags": interface.flags(), "api": interface.api()}
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
