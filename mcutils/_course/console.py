"""Print names that the terminal has no letters for."""

import io
import sys


def escape_what_cannot_be_printed() -> None:
    """Or a folder's name could stop an update half way, where output is not UTF-8."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
