"""The sections that only the full report of `analyze` has."""

import math

from market_core.analysis.charts import spectrum_charts
from market_core.analysis.result import Analysis
from market_core.presentation.chart import Ink
from market_core.presentation.summary import Inked, Summary
from market_core.presentation.wording import MISSING, brief, counted, fixed, number, percent
from market_core.stats.hurst import METHODS
from market_core.stats.memory import HORIZON
from market_core.stats.nine_moments import Moment
from market_core.stats.stylized_facts import LEAST_FOR_FACTS
from market_core.stats.summary import HURST_TERMS, hurst_in_figures, interval_picture
from market_core.stats.table import figures_in
from market_core.stats.tails import Tail
from market_core.stats.thesis_facts import CLUSTERED_HURST, LONGEST_MEMORY
from market_core.stats.wealth import ParetoTail

_FAR_TAILS = {"cubic": "far end favours inverse cubic", "exponential": "far end favours a cut-off"}
_CRITERIA = (
    "power-law tails",
    f"crossover under {LONGEST_MEMORY}",
    f"volatility's H above {CLUSTERED_HURST}",
)
# The other sections word these statistics themselves. Any other in the table gets a plain row.
_IN_A_SECTION = {
    "volatility", "kurtosis", "hurst", "volatility_hurst", "memory",
    "alpha_positive", "cutoff_positive", "alpha_negative", "cutoff_negative", "leverage", "skew_20",
    "gini", "wealth_share_low", "wealth_share_high", "wealth_ratio", "wait_variation",
}  # fmt: skip


def add_details(summary: Summary, analysis: Analysis) -> None:
    _add_returns(summary, analysis)
    _add_hurst_exponents(summary, analysis)
    if analysis.nine_moments:
        _add_nine_moments(summary, analysis.nine_moments)
    _add_further_statistics(summary, analysis)
    _add_wealth_and_waits(summary, analysis)


def _add_returns(summary: Summary, analysis: Analysis) -> None:
    shape, is_price = analysis.returns, analysis.kind == "prices"
    noun = {"prices": "log return", "levels": "difference", "returns": "return"}[analysis.kind]
    summary.heading(f"{counted(shape.count, noun)}, {analysis.sampling.description}")

    def size(value: float, annual: float) -> str:
        if not is_price:
            return number(value, 3)
        a_year = f" ({percent(annual)} a year)" if math.isfinite(annual) else ""
        return (f"{number(100 * value, 3)}%" if math.isfinite(value) else MISSING) + a_year

    mean, deviation = size(shape.mean, analysis.annual_mean), size(shape.std, analysis.annual_std)
    figures = [("mean", f"{mean}, deviation {deviation}")]
    if shape.reason:
        summary.figures([*figures, ("shape", shape.reason)])
        return
    skew = _beside_noise(shape.skew, 2 * shape.skew_error)
    if math.isfinite(analysis.asymmetry.skew_20):
        skew += f", over 20 steps {fixed(analysis.asymmetry.skew_20)}"
    kurtosis = f"excess kurtosis {_beside_noise(shape.kurtosis, 2 * shape.kurtosis_error)}"
    figures.append(("skew", f"{skew}; {kurtosis}"))
    if lags := [
        f"{name} {_beside_noise(each.values[0], each.noise)}"
        for name, each in analysis.autocorrelation.items()
        if not each.reason
    ]:
        figures.append(("lag 1 correlation", ", ".join(lags)))
    figures += [
        (f"{name} tail", _describe_tail(tail)) for name, tail in vars(analysis.tails).items()
    ]
    criteria = zip(_CRITERIA, analysis.thesis_facts.named().values(), strict=True)
    if len(analysis.steps) >= LEAST_FOR_FACTS:
        met = "; ".join(f"{name}: {fact.word}" for name, fact in criteria)
        figures.append(("thesis's criteria", met))
    summary.figures(figures)
    summary.note(
        "A bell curve's skew, excess kurtosis and correlations stay within the noise 19 times in "
        "20. The lower a Hill exponent, the fatter the tail; stock indices have about 3. A cut-off "
        "is where a tail thins out, in standard deviations. The thesis's criteria are for its own "
        "models, and real markets can fail them."
    )


def _beside_noise(value: float, reach: float) -> str:
    """Word a value beside `reach`, within which Gaussian noise stays 19 times in 20."""
    return f"{fixed(value)} (noise ±{fixed(reach)})"


def _describe_tail(tail: Tail) -> str:
    if tail.reason:
        return tail.reason
    cutoff = "no cut-off seen" if math.isinf(tail.cutoff) else f"cut-off {brief(tail.cutoff)}"
    parts = [
        f"Hill exponent {fixed(tail.hill, 1)} ± {fixed(tail.hill_error, 1)}",
        f"α {fixed(tail.alpha)}, {cutoff}" if tail.scales else cutoff,
        _FAR_TAILS.get(tail.far_tail or ""),
    ]
    return "; ".join(filter(None, parts))


def _add_hurst_exponents(summary: Summary, analysis: Analysis) -> None:
    for hursts in (analysis.hurst, *analysis.other_hursts):
        method = hursts["returns"].method
        scales = "long" if method == "spectral" else "all"
        summary.heading(f"Memory: the Hurst exponent over {scales} spans, by {METHODS[method]}")
        summary.figures((name, hurst_in_figures(each)) for name, each in hursts.items())
    if not analysis.hurst["returns"].reason:
        summary.note(
            f"{HURST_TERMS} The verdict on returns looks at one span, of {HORIZON} steps, so its "
            "exponent can differ. That of volatility is of the returns' sizes, and is above 0.5 "
            "when storms last."
        )
    if spectra := spectrum_charts(analysis):
        summary.charts(spectra, height=10)


def _add_nine_moments(summary: Summary, moments: list[Moment]) -> None:
    summary.heading("Nine moments, beside the S&P 500 of 1980 to 2007")
    summary.figures(
        (
            each.name,
            f"{fixed(each.value, 3):>6}",
            interval_picture(each),
            Inked(f"{fixed(each.low, 3):>6} to {fixed(each.high, 3)}", Ink.MUTED),
        )
        for each in moments
    )
    summary.note(
        f"The bars are that index's 95% intervals, and hold {sum(each.inside for each in moments)} "
        "of these 9 statistics. They describe one index in one period, so they are no test of "
        "being real: the same index from 1990 to 2015, which takes in the crisis of 2008, has only "
        "one inside. Rows with a lag are correlations with that many days earlier."
    )


def _add_further_statistics(summary: Summary, analysis: Analysis) -> None:
    """Add a row for each statistic of the table that no other section shows."""
    rows = [
        (statistic.plain_name, f"{brief(figure)} ({statistic.technical_name}). {statistic.meaning}")
        for statistic, figure in figures_in(analysis.statistics).items()
        if statistic.name not in _IN_A_SECTION
    ]
    if rows:
        summary.heading("Further statistics")
        summary.figures(rows)


def _describe_pareto(tail: ParetoTail) -> str:
    denial = "do not outrun a log-normal" if tail.has_shape else "do not fit Pareto's law"
    found = {
        True: "outrun a log-normal, and fit Pareto's law",
        False: denial,
        None: "are too few to tell Pareto's law from a log-normal",
    }[tail.is_pareto]
    return f"the richest {tail.agents:,} {found} (exponent {brief(tail.alpha)})"


def _add_wealth_and_waits(summary: Summary, analysis: Analysis) -> None:
    if (wealth := analysis.wealth) and analysis.series.run:
        summary.heading(f"Wealth at the end: Gini {wealth.gini:.2f}")
        summary.table(
            [
                analysis.series.run.scenario.declaration.control,
                "agents",
                "share",
                "log-normal median",
                "log spread",
            ],
            [
                [
                    each.label,
                    f"{each.agents:,}",
                    percent(each.share),
                    number(math.exp(each.log_mean)),
                    brief(each.log_std, 2),
                ]
                for each in wealth.groups
            ],
        )
        summary.figures([("Pareto tail", wealth.pareto.reason or _describe_pareto(wealth.pareto))])
    if waits := analysis.waits:
        summary.heading("Times between trades, in days")
        typical = ", ".join(
            f"{name} {brief(getattr(waits, name))}" for name in ("mean", "median", "longest")
        )
        bursts = f"variation {fixed(waits.variation)} (1 at random times, more in bursts)"
        summary.paragraph(waits.reason or f"{typical}; {bursts}")
