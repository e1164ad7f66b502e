"""The notebook runs, and its results are those that its text tells of."""

import nbformat
from nbclient import NotebookClient

from support import ROOT


def test_the_notebook_runs_and_shows_reports_and_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in cells:
        (shown,) = cell.outputs  # so no warning, and no figure twice
        assert ("image/png" if cell.source.endswith(".plot()") else "text/html") in shown.data
    reports = " ".join(cell.outputs[0].data.get("text/html", "") for cell in cells)
    for answer in (
        "moves like a real market",
        "raises the typical move",
        "so it usually does not",
        "so it usually wins",
    ):
        assert answer in reports
