"""The example notebooks, run in a real kernel."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


@pytest.fixture
def outputs_of(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(ROOT / "core"), str(ROOT)]))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def run(name):
        """All that the notebook shows, by media type."""
        book = nbformat.read(EXAMPLES / name, 4)
        NotebookClient(book, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
        shown = {}
        for output in (output for cell in book.cells for output in cell.get("outputs", [])):
            for kind, content in (output.get("data") or {output.name: output.text}).items():
                shown.setdefault(kind, []).append(content)
        assert not [text for text in shown.get("stderr", []) if re.search("Warning|Error", text)]
        assert "<progress" not in "".join(shown["text/html"])
        return shown

    return run


def test_notebooks_are_stored_without_outputs():
    books = [nbformat.read(path, 4) for path in EXAMPLES.glob("*.ipynb")]
    assert len(books) == 2
    assert not [cell for book in books for cell in book.cells if cell.get("outputs") or cell.get("execution_count")]


@pytest.mark.slow
def test_the_paper_shows_pictures_tables_and_a_movie(outputs_of):
    shown = outputs_of("paper.ipynb")
    assert len(shown["image/png"]) == 7
    html = "".join(shown["text/html"])
    assert "<th>sigma</th><td>0.675</td>" in html
    assert "<td>dg_over_a0</td>" in html
    assert "data:video/mp4;base64,AAAA" in html


@pytest.mark.slow
def test_simulated_data_predict_which_inocula_grow(outputs_of):
    shown = outputs_of("from_data_to_prediction.ipynb")
    assert len(shown["image/png"]) == 3
    printed = "".join(shown["stdout"])
    radius, error = map(float, re.search(r"([\d.]+) ± ([\d.]+) mm", printed).groups())
    assert abs(radius - 1) < 3 * error < 0.05
    assert re.findall(r"spacings (grows|shrinks)", printed) == ["shrinks", "shrinks", "grows", "grows"]
