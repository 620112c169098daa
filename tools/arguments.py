"""Read the KEY=value words that the Makefile passes on from its command line."""

import sys
from collections.abc import Sequence


def read_arguments(words: Sequence[str], keys: Sequence[str]) -> dict[str, str]:
    """Return the value of each key that is given, or exit at a mistyped key."""
    given = {}
    for word in words:
        key, _, value = word.partition("=")
        if key not in keys:
            choices = f"{', '.join(keys[:-1])} and {keys[-1]}"
            sys.exit(f"{key} is not a parameter: use {choices}.")
        given[key] = value
    return given


def read_seed(text: str) -> int:
    """Return the value of SEED=, or exit if it is no seed."""
    if not text.isdecimal():
        sys.exit(f"SEED={text} is refused: give a whole number, 0 or more.")
    return int(text)
