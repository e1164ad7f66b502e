"""What the user has asked to have measured: which returns, which order of agents, which agent."""

from market_core.base.errors import InputError
from tui_market.live.agent_summary import AgentDetails, Ordering, describe_agent
from tui_market.live.readings import Measuring, Since
from tui_market.live.session.markets import Markets
from tui_market.live.snapshot import MarketView


class Measurements:
    """Keeps those choices, and measures the markets by them. It never changes a market."""

    def __init__(self, markets: Markets, notices: list[str]) -> None:
        self._markets, self._notices = markets, notices
        self._ordering = Ordering()
        self._measuring = Measuring()
        self._inspected: int | None = None

    def reset(self) -> None:
        """Forget the choices that made sense only for the last market."""
        self._inspected = None
        self._measuring = self._measuring._replace(since="change")

    def toggle_sampling(self) -> None:
        """Switch between one return a day and one a trade."""
        if not self._markets.timeline.market.has_trades:
            raise InputError("This market shows no trades, so there is nothing finer to measure.")
        self._measuring = self._measuring._replace(by_tick=not self._measuring.by_tick)
        unit = "trade" if self._measuring.by_tick else "day"
        self._notices.append(f"Measuring returns by the {unit}.")

    def toggle_window(self) -> None:
        """Measure since the last change or shock if the window spans one, and else across them."""
        readings = self.main_view(exact=True).readings
        if readings.spans:
            since: Since = "change" if readings.spans.changes_rules else "shock"
            self._notices.append(f"Measuring since day {readings.spans.day:,}.")
        elif readings.starts_at:
            since = "all"
            self._notices.append("Measuring across changes: the figures mix different markets.")
        else:
            raise InputError("There has been no change or extra news in the days measured.")
        self._measuring = self._measuring._replace(since=since)

    def sort_agents(self, choice: str | int) -> None:
        self._ordering = self._ordering.changed(choice)

    def inspect(self, agent: int | None) -> None:
        self._inspected = agent

    def main_view(self, exact: bool) -> MarketView:
        assert self._markets.main
        return self._markets.main.view(self._ordering, self._measuring, exact)

    def second_view(self, exact: bool) -> MarketView | None:
        second = self._markets.second
        return second.view(Ordering(), self._measuring, exact) if second else None

    def inspected_agent(self) -> AgentDetails | None:
        timeline = self._markets.timeline
        if self._inspected is None or self._inspected >= timeline.market.size:
            return None
        return describe_agent(timeline, self._inspected)
