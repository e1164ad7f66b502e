"""The result of a round, in words. The screen and the terminal show the same card."""

from dataclasses import dataclass
from textwrap import fill

from market_core.base.arrays import Floats
from market_core.base.text import printable
from market_core.presentation.wording import counted, fixed, percent
from market_core.stats.performance import max_drawdown
from market_core.trading.guest import NOTABLE_IMPACT
from market_core.trading.luck import SIGNIFICANCE, luck, luck_in_words
from tui_market.live.play.dealing import Dealer
from tui_market.live.play.round import FIRST_VALUE, Standing

QUESTION = "Skill or luck?"
_MARKET_FOR_SKILL = "momentum"
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class ScoreCard:
    """How the player did beside holding, over the days played."""

    title: str
    outcome: str
    table: tuple[str, str, str]
    """The headings, the player's row and holding's row."""
    verdict: str
    """The answer to `QUESTION`."""
    notes: list[str]

    def text(self, width: int = 79) -> str:
        """The card as plain text."""
        sentences = [fill(each, width) for each in (f"{QUESTION} {self.verdict}", *self.notes)]
        return "\n".join([self.title, fill(self.outcome, width), "", *self.table, "", *sentences])


def score_card(standing: Standing, dealer: Dealer) -> ScoreCard:
    """Judge the days played so far."""
    played = counted(standing.days, "day")
    if not standing.is_over:
        played = f"{standing.day:,} of {played}"
    lead = (standing.values[-1] - standing.holding[-1]) / FIRST_VALUE
    return ScoreCard(
        title=printable(f"Score card · {standing.name} · seed {standing.seed} · {played}"),
        outcome=_outcome(standing, lead),
        table=(
            f"{'':8}{'value':>10}{'return':>10}{'worst fall':>13}",
            _row("You", standing.values),
            _row("Holding", standing.holding),
        ),
        verdict=_verdict(standing, is_ahead=lead > _ROUND_OFF),
        notes=[printable(note) for note in _notes(standing, dealer)],
    )


def _row(name: str, values: Floats) -> str:
    gain = percent(values[-1] / values[0] - 1, signed=True)
    return f"{name:8}{fixed(values[-1], 0):>10}{gain:>10}{percent(abs(max_drawdown(values))):>13}"


def _outcome(standing: Standing, lead: float) -> str:
    gap = fixed(abs(lead) * FIRST_VALUE, 0)
    place = "level with" if gap == "0" else f"{gap} {'ahead of' if lead > 0 else 'behind'}"
    if not standing.trades:
        return f"You stayed in cash, and ended {place} holding."
    trades, days_in = counted(len(standing.trades), "trade"), sum(standing.days_in_stock)
    return f"You ended {place} holding, with {trades} and {counted(days_in, 'day')} in stock."


def _verdict(standing: Standing, is_ahead: bool) -> str:
    if not is_ahead:
        return "You did not beat holding, so there is no lead to explain."
    chance = luck(standing.values, standing.holding)
    again = " Can you do it again?" if chance < SIGNIFICANCE else ""
    return luck_in_words(chance, is_ahead) + again


def _notes(standing: Standing, dealer: Dealer) -> list[str]:
    notes = [secret] if (secret := dealer.reveal(standing)) else []
    if standing.impact > NOTABLE_IMPACT:
        notes.append(
            f"Your orders moved the price, at a cost of {percent(standing.impact)} of your stake. "
            "Holding and luck are judged on those moved prices."
        )
    if standing.name != _MARKET_FOR_SKILL:
        notes.append(f"For a market where skill pays: tui-market play {_MARKET_FOR_SKILL}")
    elif standing.values[-1] <= standing.holding[-1]:
        notes.append("Trends last here. Try being in when the price is higher than ten days ago.")
    return notes
