"""The reports of `reproduce`: our results beside the thesis's, in the terminal and as Markdown."""

from collections import Counter
from pathlib import Path

from rich.text import Text

from market_core.base.folders import replacing, write_json
from market_core.experiments.catalogue import EXPERIMENTS
from market_core.experiments.experiment import Claim
from market_core.experiments.reproducing import Reproduction
from market_core.presentation.chart import Chart, HeatMap
from market_core.presentation.wording import counted
from tui_market.reports.output import print_json, remark, save_plot, warn
from tui_market.reports.report import Report, verdict

_TITLE = "H. J. Blok, On the Nature of the Stock Market (2000), reproduced"
_LEGEND = "Our ± is a 95% interval, from replicates; the thesis's is its own stated error."


def list_experiments(as_json: bool) -> None:
    listed = [
        {
            "name": each.name,
            "title": each.title,
            "claims": [claim.id for claim in each.claims],
            "quick": each.quick is not None,
        }
        for each in EXPERIMENTS.values()
    ]
    if as_json:
        print_json({"experiments": listed})
        return
    rows = [
        [
            each.name,
            each.title,
            ", ".join(str(claim.id) for claim in each.claims),
            "" if each.quick is None else "yes",
        ]
        for each in EXPERIMENTS.values()
    ]
    Report("Experiments").table(["name", "what", "claims", "quick"], rows, words=range(4))


def report_reproduction(result: Reproduction, as_json: bool, plot: Path | None) -> None:
    """Print the result, and save its report and its plot if they were asked for."""
    if result.failed:
        warn([f"{result.failed:,} of the runs failed, and are left out of the figures."])
    if result.folder:
        _write_report(result, result.folder)
    if as_json:
        print_json(result.to_dict())
    else:
        _print_report(result)
    save_plot(plot, _TITLE, _charts_to_plot(result))


def _print_report(result: Reproduction) -> None:
    report = Report(_TITLE, f"{_describe_size(result)}. {_LEGEND}")
    _print_claims(report, "Lesser checks", result.checks)
    _print_claims(report, _count_verdicts(result), result.claims)
    for question in result.questions:
        report.heading(question.question)
        report.paragraph(f"{question.answer}.", "bold")
        report.paragraph(question.evidence)
    if result.claims:
        report.paragraph("--json and --out give the rule by which each is judged.", "dim")


def _print_claims(report: Report, heading: str, claims: list[Claim]) -> None:
    if not claims:
        return
    report.heading(heading)
    rows: list[list[str | Text]] = [
        [
            str(claim.id),
            claim.claim,
            claim.thesis,
            claim.measured or Text(claim.needs or "", "dim"),
            verdict(claim.agrees, claim.verdict),
        ]
        for claim in claims
    ]
    report.table(["#", "claim", "thesis", "ours", "agrees"], rows, words=range(1, 5), spaced=True)


def _charts_to_plot(result: Reproduction) -> list[Chart | HeatMap]:
    """Choose all the charts of a single experiment, or the first chart of each of several."""
    by_experiment = [found.charts for _, found in result.findings.values()]
    if len(by_experiment) == 1:
        return list(by_experiment[0])
    return [charts[0] for charts in by_experiment if charts]


def _describe_size(result: Reproduction) -> str:
    size = "Quick" if result.quick else "Full"
    return f"{size} set, seed {result.seed}, {counted(result.runs, 'run')}"


def _count_verdicts(result: Reproduction) -> str:
    """Sum up the claims, as in "12 of 16 claims agree, 3 at odds, 1 undecided"."""
    count = Counter(claim.verdict for claim in result.claims)
    judged = len(result.claims) - count["not run"]
    parts = [f"{count['yes']} of {counted(judged, 'claim')} agree"] if judged else []
    words = {"no": "at odds", "undecided": "undecided", "not run": "not run"}
    parts += [f"{count[key]} {word}" for key, word in words.items() if count[key]]
    return ", ".join(parts)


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


def _write_report(result: Reproduction, folder: Path) -> None:
    """Save report.md, claims.json and a figure for each experiment in the folder."""
    from market_core.presentation.figure import save_figure

    lines = [f"# {_TITLE}", "", f"{_describe_size(result)}. {_LEGEND}"]
    for heading, claims in (
        (_count_verdicts(result), result.claims),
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
    remark(f"Saved the data, the figures and report.md in {folder}")
