"""Claims 15 and 16: what the thesis measured in real markets.

- 15: over a century, the Dow's daily returns have no memory, but their sizes have a long one.
- 16: the deviation and kurtosis of the daily returns of three stocks.

The prices belong to their vendors, so users bring their own files.
"""

import os
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Findings, Runs
from market_core.experiments.questions import peaks
from market_core.experiments.verdicts import Z_95, Judgement, Verdict, all_of
from market_core.prices.series import PriceSeries
from market_core.sources.options import PricesOnly
from market_core.sources.reading import read_assets
from market_core.stats.fluctuation import dispersion
from market_core.stats.moments import moments

NAME = "prices"
STOCKS = {"AAPL": (0.040, 0.54), "MSFT": (0.029, 5.18), "EK": (0.019, 5.40)}
"""The deviation and the kurtosis of each one's daily returns."""


class _Period(NamedTuple):
    """The dates that a claim covers, and how many daily closes a series needs within them."""

    first: str
    last: str
    least_days: int

    def returns(self, series: PriceSeries) -> Floats | None:
        """Return the period's log returns, or None unless nearly every day has one close."""
        if not series.is_dated:
            return None
        dates = series.times.astype("datetime64[D]")
        inside = (dates >= np.datetime64(self.first)) & (dates <= np.datetime64(self.last))
        days = len(np.unique(dates[inside]))
        one_price_a_day = days == inside.sum()
        if days < self.least_days or not one_price_a_day:
            return None
        return np.diff(np.log(series.values[inside]))


_CENTURY = _Period("1900-01-01", "2000-12-31", 25_000)  # 27,681 days, or 25,300 without Saturdays
_PORTFOLIO = _Period("1999-01-04", "2000-05-12", 340)  # 344 days
_DOW_WANTED = "the Dow's daily closes from 1900 to 2000"
_STOCKS_WANTED = (
    f"daily closes from {_PORTFOLIO.first} to {_PORTFOLIO.last}, in columns or files named "
    "AAPL, MSFT and EK"
)


def _role(series: PriceSeries) -> str | None:
    """Say which of the claims' series this is: a ticker, "the Dow", or None for neither.

    A stock is known by its ticker. The Dow has many names, so it is known by its age.
    """
    if (ticker := series.name.upper()) in STOCKS:
        return None if _PORTFOLIO.returns(series) is None else ticker
    return None if _CENTURY.returns(series) is None else "the Dow"


def serves_a_claim(series: PriceSeries) -> bool:
    return _role(series) is not None


def read_supplied(sources: Any, asking_of_peaks: bool) -> list[PriceSeries]:
    """Read the series that will be used from a file, a `PriceSeries` or a list of them.

    A source of which nothing would be used is refused, and so are two series for the same role.
    """
    if sources is None:
        return []
    supplied: list[PriceSeries] = []
    by_role: dict[str, PriceSeries] = {}
    for source in sources if isinstance(sources, list | tuple) else [sources]:
        held = _read(source)
        useful = [
            each for each in held if _role(each) or (asking_of_peaks and peaks.can_judge(each))
        ]
        if not useful:
            raise InputError(
                f"{held[0].source}, given in {option('prices')}, serves no claim. They need "
                f"{_DOW_WANTED}, or {_STOCKS_WANTED}. The experiment {peaks.NAME}, which "
                f"{option('quick', True)} leaves out, takes {peaks.PRICES_WANTED}."
            )
        for series in useful:
            role = _role(series)
            if role and (first := by_role.setdefault(role, series)) is not series:
                raise InputError(
                    f"{first.name} in {first.source} and {series.name} in "
                    f"{series.source} could both be {role}. Leave one out of {option('prices')}."
                )
        supplied += useful
    return supplied


def _read(source: Any) -> list[PriceSeries]:
    if not isinstance(source, PriceSeries | str | os.PathLike):
        raise InputError(f"prices takes files or what read_prices returns; got {quoted(source)}.")
    return read_assets(source, PricesOnly())


def _judge_dow(series: PriceSeries, returns: Floats) -> Judgement:
    """Judge claim 15: the Hurst exponents of the Dow's returns and of their sizes.

    The thesis gives the uncorrected slope of a dispersional analysis, with the error of that fit,
    so we compare the same.
    """
    texts, agreed = [], []
    for steps, theirs, error in ((returns, 0.484, 0.013), (np.abs(returns), 0.852, 0.009)):
        with np.errstate(divide="ignore", invalid="ignore"):
            scales, spreads = np.log(dispersion(steps))
            ours = fits.fit_line(scales, spreads)[0]
            our_error = ours / fits.slope_over_error(scales, spreads)
        texts.append(f"{ours:.3f}±{Z_95 * our_error:.3f}")
        agreed.append(abs(ours - theirs) <= 2 * np.hypot(error, our_error))
    return f"{'; '.join(texts)}, from {series.name}", all(agreed)


def _judge_stocks(returns: dict[str, Floats]) -> Judgement:
    """Judge claim 16. A stock that was not supplied leaves it undecided at best."""
    texts = []
    agreed: list[Verdict] = []
    for ticker, (deviation, kurtosis) in STOCKS.items():
        if ticker not in returns:
            texts.append(f"{ticker} not supplied")
            agreed.append(None)
            continue
        ours = moments(returns[ticker])
        texts.append(f"{ours.std:.3f}, {ours.kurtosis:.2f}")
        kurtosis_error = (24 / len(returns[ticker])) ** 0.5  # that of a Gaussian sample
        agreed.append(
            abs(ours.std - deviation) <= 0.001 and abs(ours.kurtosis - kurtosis) <= kurtosis_error
        )
    return "; ".join(texts), all_of(*agreed)


def _judge_real_markets(runs: Runs) -> Findings:
    """Judge whichever of the two claims the supplied prices serve."""
    verdicts: dict[int | str, Judgement] = {}
    stocks = {}
    for series in runs.prices:
        if (ticker := series.name.upper()) not in STOCKS:
            if (returns := _CENTURY.returns(series)) is not None:
                verdicts[15] = _judge_dow(series, returns)
        elif (returns := _PORTFOLIO.returns(series)) is not None:
            stocks[ticker] = returns
    if stocks:
        verdicts[16] = _judge_stocks(stocks)
    give = f"give {option('prices', 'FILE')}, with"
    return Findings(verdicts, needs={15: f"{give} {_DOW_WANTED}", 16: f"{give} {_STOCKS_WANTED}"})


EXPERIMENTS = [
    Experiment(
        NAME,
        "Real markets, from price files that you supply",
        _judge_real_markets,
        studies={},
        quick={},
        claims=[
            Claim(
                15,
                "The Dow, 1900 to 2000: Hurst exponent of daily returns; of their size",
                "0.484±0.013; 0.852±0.009",
                "each within twice the standard errors of the two fits, combined",
                in_words="The Dow's returns have no memory, but their size has",
            ),
            Claim(
                16,
                "AAPL; MSFT; EK, 1999 to May 2000: deviation and kurtosis of daily returns",
                "0.040, 0.54; 0.029, 5.18; 0.019, 5.40",
                "each deviation within 0.001, and each kurtosis within √(24/n)",
                in_words="Three real stocks are as volatile and fat-tailed as the thesis says",
            ),
        ],
    )
]
