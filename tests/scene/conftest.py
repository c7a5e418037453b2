import logging
from logging.handlers import BufferingHandler

import pytest
from vispy.gloo.glir import GlirProgram

from antagon_gui.export.hidden_context import hidden_context


@pytest.fixture(autouse=True)
def no_vispy_complaints():
    """VisPy logs what goes wrong in its callbacks and shaders, and carries on."""
    handler = BufferingHandler(capacity=10**6)
    handler.setLevel(logging.WARNING)
    logging.getLogger("vispy").addHandler(handler)
    yield
    logging.getLogger("vispy").removeHandler(handler)
    assert [record.getMessage() for record in handler.buffer] == []


@pytest.fixture(autouse=True)
def no_constant_attributes(monkeypatch):
    """macOS draws nothing if the attribute at location 0 has no buffer, and its linker chooses the locations."""
    set_attribute = GlirProgram.set_attribute

    def checked(program, name, kind, value, *more):
        assert value[0] != 0, f"{name} has no buffer"
        set_attribute(program, name, kind, value, *more)

    monkeypatch.setattr(GlirProgram, "set_attribute", checked)


@pytest.fixture
def gl():
    with hidden_context() as canvas:
        yield canvas
