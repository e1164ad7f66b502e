"""Save a reproduction's report as Markdown, with its figures."""

from pathlib import Path

from market_core.base.folders import replacing, write_json
from market_core.experiments.experiment import Claim
from market_core.experiments.reproducing import Reproduction
from market_core.experiments.summary import LEGEND, TITLE, count_verdicts, size_of
from market_core.presentation.figure import save_figure


def write_report(result: Reproduction, folder: Path) -> None:
    """Save report.md, claims.json and a figure for each experiment in the folder."""
    lines = [f"# {TITLE}", "", f"The {size_of(result)}. {LEGEND}"]
    for heading, claims in (
        (count_verdicts(result.claims), result.claims),
        ("Lesser checks", result.checks),
    ):
        if claims:
            lines += ["", f"## {heading}", "", *_markdown_table(claims)]
    for question in result.questions:
        lines += ["", f"## {question.question}", "", f"**{question.answer}.** {question.evidence}"]
    for name, (experiment, found) in result.findings.items():
        if found.charts:
            save_figure(folder / f"{name}.png", experiment.title, found.charts)
            lines += ["", f"![{experiment.title}]({name}.png)"]
    with replacing(folder / "report.md") as file:
        file.write("\n".join([*lines, ""]).encode())
    write_json(folder / "claims.json", result.to_dict())


def _markdown_table(claims: list[Claim]) -> list[str]:
    rows = [
        (
            each.id,
            each.claim,
            each.thesis,
            each.measured or each.needs or "",
            "**no**" if each.verdict == "no" else each.verdict,
            each.rule,
        )
        for each in claims
    ]
    header = [("#", "Claim", "Thesis", "Ours", "Agrees", "Rule"), ("---",) * 6]
    return [
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |"
        for row in (*header, *rows)
    ]
