"""Errors that the user can fix. Each message names the cause and the fix."""


class AntagonError(Exception):
    """A failure that the user can fix, such as a full disk or no OpenGL. The message names the cause and the fix.

    It is also the base of `InputError`. Commands exit with status 1 for the others.
    """


class InputError(AntagonError, ValueError):
    """A value or a file was refused. It is also a `ValueError`, and commands exit with status 2.

    `options` names the scenario options at fault, so that a form can mark their fields.
    """

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(message)
        self.options = options


class AntagonWarning(UserWarning):
    """The work goes on, but in a way that the user should know of. Commands print the message alone."""


class Cancelled(Exception):
    """Raised by a progress callback to abandon the work that called it."""
