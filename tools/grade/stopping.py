"""Stop a command with a plain message, and no traceback."""

import contextlib
import sys
from collections.abc import Iterator

_STATUS_AFTER_CTRL_C = 130


class Refused(Exception):
    """The command cannot go on, and has changed nothing."""


@contextlib.contextmanager
def without_traceback() -> Iterator[None]:
    try:
        yield
    except (Refused, OSError) as reason:
        sys.exit(str(reason))
    except KeyboardInterrupt:
        print("Stopped. Your sheet is safe: run the command again.", file=sys.stderr)
        sys.exit(_STATUS_AFTER_CTRL_C)
