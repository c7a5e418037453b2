"""Failures that are the user's to mend. Each message names the cause and the mend."""


class AntagonError(Exception):
    """Something about the machine stands in the way: no GL, a full disk. Exit status 1."""


class InputError(AntagonError, ValueError):
    """A value or a file was refused. Exit status 2.

    `options` names the scenario options at fault, so that a form can mark their fields.
    """

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(message)
        self.options = options


class Cancelled(Exception):
    """Raised by a progress callback to abandon the work that called it."""
