"""`Run`: the result of simulating a market."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from market_core.base.arguments import public
from market_core.base.arrays import Table
from market_core.base.results import Result, plain
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, data_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, number
from market_core.runs.code_record import CodeChange
from market_core.runs.history import History
from market_core.runs.tables import with_named_sides
from market_core.runs.writer import orders_table
from market_core.scenario.scenario import Scenario
from market_core.stats.moments import moments


@dataclass(frozen=True, repr=False)
class Run(Result, Presentable):
    """The result of a simulation: its scenario, its main figures, and its tables.

    Attributes:
        scenario: The market that was simulated, with its seed. Running it again repeats the run.
        days: How many days have been simulated.
        final_price: The last price.
        seconds: The time spent simulating, without start-up, compiling or writing.
        counts: How many calls, trades and fills there were, if the model counts them.
        folder: Where the run is stored, or None.
        guest: How the guest (your own trader) did, or None if the run had none.
        code_changes: Each `day` from which it was resumed with another model or strategy, and
            the `change`.
        seed: The seed of its random numbers.
        complete: Whether it reached the scenario's last day.

    Examples:
        >>> from market_core import run
        >>> result = run("calm", days=100, seed=1)
        >>> result.days, result.seed, result.complete
        (100, 1, True)
    """

    scenario: Scenario
    days: int
    final_price: float
    seconds: float
    counts: dict[str, int]
    folder: Path | None
    history: History = field(repr=False, compare=False)
    _read: Callable[[str], Table] = field(repr=False, compare=False)
    guest: dict[str, Any] | None = None
    code_changes: list[CodeChange] = field(default_factory=list)

    @property
    def seed(self) -> int:
        return int(self.scenario["seed"])

    @property
    def complete(self) -> bool:
        return bool(self.days >= self.scenario["days"])

    @public
    def table(self, name: str) -> Table:
        """Get one of the run's tables as numpy arrays.

        Args:
            name: Which table. Every run has "days". It has "trades" and "agents" if its model
                does, and "orders" if a strategy traded in it.

        Returns:
            A dict with an array for each column. `docs/files.md` lists the columns.

        Examples:
            >>> from market_core import run
            >>> run("calm", days=100).table("days")["price"].shape
            (100,)
        """
        if name == "orders" and (orders := self.scenario.orders):
            return orders_table(orders)
        return with_named_sides(self._read(name))

    def to_pandas(self, name: str = "days") -> Any:
        """Get one of the run's tables for pandas, which must be installed.

        Args:
            name: "days", "trades", "agents" or "orders", as for `table`.

        Returns:
            A pandas DataFrame.

        Examples:
            >>> from market_core import run
            >>> list(run("calm", days=100).to_pandas().columns)
            ['day', 'price', 'volume', 'news']
        """
        return data_frame(self.table(name))

    def describe(self, full: bool) -> Summary:
        from market_core.runs.summary import describe_run

        return describe_run(self, full)

    def describe_plot(self) -> Plot:
        from market_core.runs.summary import plot_run

        return plot_run(self)

    def _in_brief(self) -> str:
        days, price = counted(self.days, "day"), number(self.final_price)
        return f"{self.scenario.name}, seed {self.seed}, {days}, final price {price}"

    def to_dict(self) -> dict[str, Any]:
        scenario = self.scenario
        figures = {
            "model": scenario.model,
            "seed": self.seed,
            "agents": scenario.settings.get("agents"),
            "days": self.days,
            "final_price": self.final_price,
            "seconds": self.seconds,
            **self.counts,
            "returns": moments(self.history.returns()),
            "complete": self.complete,
            "folder": self.folder,
            "guest": self.guest,
            "code_changes": [change.model_dump() for change in self.code_changes],
            "scenario": scenario.to_dict(),
        }
        return dict(plain(figures))
