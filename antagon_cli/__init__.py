"""The `antagon` command. Each module parses, calls the library and prints.

Modules import the library inside their commands, so that `--help` waits for neither numpy nor numba.
"""

import atexit
import gc
import os
import re
import sys
from typing import NoReturn

from antagon.errors import AntagonError, Cancelled, InputError
from antagon_cli.streams import prepare_streams


def main() -> None:
    atexit.register(gc.freeze)  # or Python searches all of numba for garbage on its way out
    prepare_streams()
    try:
        from antagon_cli.app import app
        from antagon_cli.options.common import CLEANUP

        sys.argv[1:] = map(_with_home, sys.argv[1:])
        with CLEANUP:
            app(prog_name="antagon")
    except InputError as error:
        _fail(str(error), 2)
    except AntagonError as error:
        _fail(str(error), 1)
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        _fail(f"{error.strerror or error}{place}. Check the free space and the permissions, then try again.", 1)
    except MemoryError:
        _fail("Out of memory. Choose a smaller --size or --final-radius, or close other programs.", 1)
    except (KeyboardInterrupt, Cancelled):
        sys.exit(130)


def _with_home(argument: str) -> str:
    """Shells leave the ~ in `--out=~/x` and in `"~/my run"`, and those of Windows leave every one."""
    found = re.fullmatch(r"(--[\w-]+=)?(~.*)", argument)
    return (found[1] or "") + os.path.expanduser(found[2]) if found else argument  # noqa: PTH111


def _fail(message: str, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
