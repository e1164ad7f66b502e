"""`tui-market analyze`: say whether a series behaves like a real market."""

from typing import Annotated, Any

import typer

from tui_market.cli.options import Full, Json, Plot, RiskFree
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def analyze(
    source: Annotated[str, SOURCE],
    kind: Annotated[
        str,
        typer.Option(
            metavar="prices|levels|returns",
            help="Take log returns, take differences, or take the values as they are.",
        ),
    ] = "prices",
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The Hurst exponent's method: dispersional, swv, rs, whittle, dfa, spectral or "
            "all. Any but the first implies --full.",
        ),
    ] = "dispersional",
    detrend: Annotated[
        str, typer.Option(metavar="NAME", help="For swv: auto, none, bridge or linear.")
    ] = "auto",
    every: Annotated[
        str | None, typer.Option(metavar="DAYS|tick", help="Sample by the clock, or at each trade.")
    ] = None,
    risk_free: RiskFree = 0,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Say whether a series behaves like a real market."""
    from market_core.analysis import analyzing
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.output import show

    result = analyzing.analyze(
        source,
        kind=kind,
        method=method,
        detrend=detrend,
        every=every,
        risk_free=risk_free,
        simulation_progress=ProgressIfSlow(),
        **reading,
    )
    # Only the full report has the exponents that --method chooses.
    show(result, as_json, full or method != "dispersional", plot)
