from contextlib import contextmanager

import pytest
from matplotlib.figure import Figure

from antagon.plots import coarsening, survival, times


@pytest.fixture
def figures(monkeypatch):
    """Those that are drawn, kept in place of being saved."""
    drawn = []

    @contextmanager
    def kept(stem, width, height):
        drawn.append(Figure((width, height), layout="constrained"))
        yield drawn[-1]

    for module in (coarsening, survival, times):
        monkeypatch.setattr(module, "saved_figure", kept)
    return drawn
