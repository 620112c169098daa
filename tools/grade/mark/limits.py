"""Where the grader may fail an answer that the student's own machine would pass."""

import re

STATEMENT_SECONDS = 10  # of processor time
CHECK_SECONDS = 150  # past the checker's own limits, for loops that it cannot stop
MOST_RESTARTS = 15  # of one notebook, each after something has ended its process

# The grader may lack a package, a file or memory, and nobody answers input().
OUR_LIMITS = (
    ModuleNotFoundError,
    ImportError,
    FileNotFoundError,
    MemoryError,
    EOFError,
)


def limit_named_in(message: str) -> str:
    """A verdict tells only in words which error an answer raised."""
    found = re.search("|".join(error.__name__ for error in OUR_LIMITS), message)
    return found[0] if found else ""
