"""The options that several commands share."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Where the results go.  [default: a new folder here]")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Results do not depend on it.  [default: all cores]")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace existing results.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress and no summary.")]
Json = Annotated[bool, typer.Option("--json", help="Print the summary as one JSON object.")]

CLEANUP = ExitStack()
"""Closed when the command ends."""


def with_parameters(command: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    """Typer takes a command's options from its signature."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def new_folder(stem: str, is_ours: Callable[[Path], bool] = lambda folder: False) -> Path:
    """The first of `stem`, `stem-2`, `stem-3` … that is new or ours.

    It is made at once, so that commands which start together get one each, and removed at the end if it stays empty.
    """
    from antagon.io.outputs import remove_if_empty

    for number in count(1):
        folder = Path(stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir()
        except OSError as error:  # the command's check of its folder explains any other fault
            if isinstance(error, FileExistsError) and not is_ours(folder):
                continue
        else:
            CLEANUP.callback(remove_if_empty, folder.absolute())
        break
    return folder
