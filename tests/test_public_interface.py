"""Every public name, argument and flag is a line of public_interface.txt. A line that was released stays true."""

import dataclasses
import inspect
import typing
from pathlib import Path

import typer

import antagon
import antagon_cli.paper
import antagon_gui
from antagon.progress import silent
from antagon_cli.app import app
from antagon_cli.options.community import ENTRY
from antagon_gui.export.settings import OPTIONS

MODULES = (antagon, antagon.theory, antagon_gui, antagon_cli.paper)


def signature_of(function):
    signature = inspect.signature(function)
    parameters = [
        one.replace(annotation=one.empty, default=... if one.default is silent else one.default)
        for name, one in signature.parameters.items()
        if name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("=Ellipsis", "=…")


def classes_in(annotation):
    """Ours, wherever they are in a type such as `list[Survival] | None`."""
    for kind in (typing.get_origin(annotation) or annotation, *typing.get_args(annotation)):
        if typing.get_args(kind):
            yield from classes_in(kind)
        elif inspect.isclass(kind) and kind.__module__.startswith("antagon"):
            yield kind


def members_of(kind):
    """Each public attribute, as a suffix for its name and the type that it gives."""
    inherited = {name for base in (Exception, tuple, list) if issubclass(kind, base) for name in dir(base)}
    fields = typing.get_type_hints(kind) if dataclasses.is_dataclass(kind) or issubclass(kind, tuple) else {}
    for name in sorted({*dir(kind), *fields} - inherited):
        if name.startswith("_"):
            continue
        member = inspect.getattr_static(kind, name, None)
        function = getattr(member, "fget", None) or getattr(member, "func", None) or getattr(member, "__func__", member)
        if name in fields or not inspect.isfunction(function):
            yield name, fields.get(name)
        else:
            called = "" if inspect.isdatadescriptor(member) or hasattr(member, "func") else signature_of(function)
            yield name + called, function.__annotations__.get("return")


def python_lines():
    """The exported names, and the attributes of every class that they lead to."""
    classes = []
    for module in MODULES:
        for name in module.__all__:
            value = getattr(module, name)
            is_made_by_users = name in ("Scenario", "Simulation", "Constants")
            is_called = inspect.isfunction(value) or is_made_by_users
            yield f"{module.__name__}.{name}{signature_of(value) if is_called else ''}"
            returned = inspect.signature(value).return_annotation if inspect.isfunction(value) else value
            classes += classes_in(returned)
    yield from (f"antagon_gui.render(…, {option}=…)" for option in OPTIONS)
    for kind in classes:
        for name, annotation in members_of(kind):
            yield f"{kind.__name__}.{name}"
            classes += [found for found in classes_in(annotation) if found not in classes]


def command_lines():
    for name, command in typer.main.get_command(app).commands.items():
        flags = (flag for one in command.params for flag in one.opts if flag.startswith("-"))
        # The hidden option is private. What is public is the family of flags that it stands for.
        yield from (f"antagon {name} {'--payoff-I-J, --mutation-I-J' if flag == ENTRY else flag}" for flag in flags)


def test_the_interface_is_what_is_listed():
    listed = Path(__file__).with_name("public_interface.txt").read_text(encoding="utf-8").splitlines()
    present = {*python_lines(), *command_lines()}
    assert not set(listed) - present, "released, and now gone or changed"
    assert not present - set(listed), "new: make it private, or list it"


def test_every_exported_name_has_a_docstring():
    values = [getattr(module, name) for module in MODULES for name in module.__all__]
    assert [value for value in values if not inspect.getdoc(value)] == []
