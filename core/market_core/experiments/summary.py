"""The reports of `reproduce`: our results beside the thesis's, and the list of experiments."""

from collections import Counter
from collections.abc import Iterable

from market_core.base.option_names import option
from market_core.experiments.experiment import Claim, Experiment
from market_core.experiments.reproducing import Reproduction
from market_core.presentation.chart import Ink, Plot
from market_core.presentation.summary import Cell, Inked, Summary, yes_or_no
from market_core.presentation.text import as_text
from market_core.presentation.wording import counted

TITLE = "H. J. Blok, On the Nature of the Stock Market (2000), reproduced"
LEGEND = "Our ± is a 95% interval, from repeated runs; the thesis's is its own stated error."
_MODELS = (
    "The thesis has two models: CSEM is a daily auction, and in DSEM agents trade at any time."
)
_MOST_LINES = 26
"""What fits one screen, with room for the rules that the terminal adds to tables."""


def describe_experiments(experiments: Iterable[Experiment]) -> Summary:
    summary = Summary("These experiments rerun the thesis, and try the questions it left open.")
    rows = [
        [
            each.name,
            each.title,
            ", ".join(str(claim.id) for claim in each.claims),
            "" if each.quick is None else "yes",
        ]
        for each in experiments
    ]
    summary.table(["name", "what", "claims", "quick"], rows, words=range(4))
    return summary


def describe_reproduction(result: Reproduction, full: bool) -> Summary:
    """Give the figures and the evidence if they are asked for, or fit. Else give the verdicts."""
    detailed = _in_detail(result, spaced=full)
    if full or len(as_text(detailed).splitlines()) <= _MOST_LINES:
        return detailed
    summary = Summary(_answer(result), f"{TITLE}: {size_of(result)}")
    if result.claims:
        rows: list[list[Cell]] = [
            [str(each.id), each.in_words or each.claim, _agrees(each)] for each in result.claims
        ]
        summary.table(["#", "claim", "agrees"], rows, words=(1, 2))
        summary.note(_MODELS)
    else:
        rows = [[each.question, each.answer] for each in result.questions]
        summary.table([], rows + [[each.claim, _agrees(each)] for each in result.checks], (0, 1))
    questions = counted(len(result.questions), "open question")
    summary.point_to_full("the figures" + (f", and {questions}" if result.questions else ""))
    return summary


def plot_reproduction(result: Reproduction) -> Plot:
    """Choose all the charts of a single experiment, or the first chart of each of several."""
    by_experiment = [found.charts for _, found in result.findings.values()]
    if len(by_experiment) == 1:
        return Plot(TITLE, list(by_experiment[0]))
    return Plot(TITLE, [charts[0] for charts in by_experiment if charts])


def size_of(result: Reproduction) -> str:
    size = "quick" if result.quick else "full"
    return f"{size} set, seed {result.seed}, {counted(result.runs, 'run')}"


def count_verdicts(claims: list[Claim], noun: str = "claim") -> str:
    """Sum up the claims, as in "12 of 16 claims agree, 3 at odds, 1 undecided"."""
    count = Counter(claim.verdict for claim in claims)
    judged = len(claims) - count["not run"]
    verb = "agrees" if count["yes"] == 1 else "agree"
    parts = [f"{count['yes']} of {counted(judged, noun)} {verb}"] if judged else []
    words = {"no": "at odds", "undecided": "undecided", "not run": "not run"}
    parts += [f"{count[key]} {word}" for key, word in words.items() if count[key]]
    return ", ".join(parts)


def _answer(result: Reproduction) -> str:
    if result.claims:
        return f"Set beside the thesis: {count_verdicts(result.claims)}."
    if result.checks:
        return f"Set beside the thesis: {count_verdicts(result.checks, 'lesser check')}."
    return f"We tried {counted(len(result.questions), 'question')} that the thesis left open."


def _in_detail(result: Reproduction, spaced: bool) -> Summary:
    summary = Summary(_answer(result), f"{TITLE}: {size_of(result)}")
    for heading, claims in (("The claims", result.claims), ("Lesser checks", result.checks)):
        if claims:
            summary.heading(heading)
            header = ["#", "claim", "thesis", "ours", "agrees"]
            summary.table(header, map(_cells, claims), words=range(1, 5), spaced=spaced)
    for question in result.questions:
        summary.heading(question.question)
        summary.paragraph(f"{question.answer}.", Ink.FIRST)
        summary.paragraph(question.evidence)
    summary.note(LEGEND)
    if result.claims:
        summary.note(f"{option('out')} keeps the data, and the rule by which each claim is judged.")
    return summary


def _cells(claim: Claim) -> list[Cell]:
    ours = claim.measured or Inked(claim.needs or "", Ink.MUTED)
    return [str(claim.id), claim.claim, claim.thesis, ours, _agrees(claim)]


def _agrees(claim: Claim) -> Inked:
    return yes_or_no(claim.agrees, claim.verdict)
