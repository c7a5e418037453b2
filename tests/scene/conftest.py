import logging
from logging.handlers import BufferingHandler

import pytest

from antagon_gui.hidden_context import hidden_context


@pytest.fixture(autouse=True)
def no_vispy_complaints():
    """VisPy logs what goes wrong in its callbacks and shaders, and carries on."""
    handler = BufferingHandler(capacity=10**6)
    handler.setLevel(logging.WARNING)
    logging.getLogger("vispy").addHandler(handler)
    yield
    logging.getLogger("vispy").removeHandler(handler)
    assert [record.getMessage() for record in handler.buffer] == []


@pytest.fixture
def gl():
    with hidden_context() as canvas:
        yield canvas
