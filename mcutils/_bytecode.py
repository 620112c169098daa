"""Read what a piece of code names and returns, without running it."""

import dis
from collections.abc import Iterator
from types import CodeType


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Its steps, and those of the functions that it defines."""
    for step in dis.get_instructions(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from instructions(step.argval)


def global_names(code: CodeType) -> tuple[set[str], list[str]]:
    """The names that it binds, and those that it reads before binding them."""
    bound, read = set(), []
    for step in instructions(code):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            bound.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in bound:
            read.append(step.argval)
    return bound, read


def has_blank(code: CodeType) -> bool:
    """Whether a function returns or stores `...`, as against indexing with it."""
    steps = list(dis.get_instructions(code))
    for place, step in enumerate(steps):
        if step.argval is ...:
            # Some versions of Python load a constant and return it in one step.
            user = step if step.opname == "RETURN_CONST" else steps[place + 1]
            if user.opname.startswith(("RETURN_", "STORE_FAST")):
                return True
    return False
