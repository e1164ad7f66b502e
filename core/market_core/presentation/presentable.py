"""The methods with which every result shows itself in Python."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from market_core.base.errors import MarketError, require_choice
from market_core.base.results import Result
from market_core.presentation.chart import Ink, Plot
from market_core.presentation.html import as_html
from market_core.presentation.summary import Summary
from market_core.presentation.text import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SummaryText(str):
    """A summary as a string. A prompt shows it without quotes, and a notebook as HTML."""

    _html = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


class Presentable(ABC):
    """A result that can describe itself. The terminal's reports print the same descriptions.

    A dataclass that inherits from this needs `repr=False`, or it would print all of its fields.
    """

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The figures as `--json` prints them."""

    @abstractmethod
    def describe(self, full: bool) -> Summary:
        """Describe the report. Unless it is `full`, it fits 30 lines of 100 columns."""

    @abstractmethod
    def describe_plot(self) -> Plot:
        """Describe the figure."""

    @abstractmethod
    def _in_brief(self) -> str:
        """The few words and figures of the `repr`."""

    def summary(self, full: bool = False) -> str:
        """Report the result in plain words, as its command does, but without the charts.

        Args:
            full: Whether to add the detail, as `--full` does.

        Returns:
            The text, with any warnings at its end.

        Examples:
            >>> from market_core import run
            >>> "final price" in run("calm", days=50, seed=1).summary()
            True
        """
        described = self.describe(full)
        if warnings := getattr(self, "warnings", None):
            described.heading("Warnings")
            for warning in warnings:
                described.paragraph(warning, Ink.DOWN)
        text = SummaryText(as_text(described))
        text._html = as_html(described)
        return text

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the result's charts, as `--plot` does.

        Args:
            figure: An empty matplotlib figure to draw on. To see the charts in a window, pass
                `matplotlib.pyplot.figure()`, and then call `matplotlib.pyplot.show()`.

        Returns:
            The figure. A notebook shows it, and its `savefig` writes it to a file.

        Examples:
            >>> from market_core import run
            >>> run("calm", days=50, seed=1).plot().axes[0].get_xlabel()
            'day'
        """
        from market_core.presentation.figure import draw_figure

        plot = self.describe_plot()
        if not plot.charts:
            raise MarketError("This result has nothing to draw. Its summary() says what it holds.")
        return draw_figure(plot, figure)

    def _repr_html_(self) -> str:
        text = self.summary()
        assert isinstance(text, SummaryText)
        return text._repr_html_()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._in_brief()}>"


def columns_of(records: Sequence[Result]) -> dict[str, list[Any]]:
    """Turn results of one kind into a table, with a column for each of their figures."""
    rows = [each.to_dict() for each in records]
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def chosen_frame(tables: Mapping[str, Mapping[str, Any]], name: str) -> Any:
    """Make a pandas DataFrame of the table that the user named."""
    require_choice("table", name, tables)
    return data_frame(tables[name])


def data_frame(columns: Mapping[str, Any], index: str | None = None) -> Any:
    """Make a pandas DataFrame for a result's `to_pandas`. `index` names the column of labels."""
    try:
        import pandas
    except ImportError:
        raise MarketError("to_pandas() needs pandas. Install it: pip install pandas") from None
    frame = pandas.DataFrame(dict(columns))
    return frame.set_index(index) if index else frame
