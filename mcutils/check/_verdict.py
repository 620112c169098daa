"""The verdict on an exercise, and how it is shown."""

import contextlib
import html
import sys
import textwrap
from dataclasses import dataclass, field
from typing import Any

from .._inputs import Distribution, Floats

_PLAIN = {"✓": "OK", "✗": "X", "○": "-", "±": "+/-", "√": "sqrt ", "≤": "<=", "π": "pi"}


def printable(text: str) -> str:
    """Spell out the symbols that this console cannot encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = (c if c.encode(encoding, "ignore") else _PLAIN.get(c, "?") for c in text)
    return "".join(plain)


def apart(first: float, second: float, digits: int = 4) -> list[str]:
    """Two numbers as text, with as many more digits as it takes to tell them apart."""
    while digits < 17 and f"{first:.{digits}g}" == f"{second:.{digits}g}":
        digits += 1
    return [f"{number:.{digits}g}" for number in (first, second)]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check makes of an answer. It is true if the answer passed.

    Attributes
    ----------
    passed : bool
        Whether the answer is right.
    message : str
        What is off, in plain words.
    attempted : bool
        False while the stub is untouched.
    judged : bool
        False when the answer was too slow to judge, or its check was not found.
        `passed` is then false too.
    """

    passed: bool
    message: str
    attempted: bool = True
    _misfit: tuple[Floats, Distribution] | None = field(default=None, compare=False)
    judged: bool = field(default=True, kw_only=True)
    _printed: str = field(default="", compare=False, kw_only=True)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{self._look()[0]} {self.message}"

    def __str__(self) -> str:
        return printable(repr(self))

    def _look(self) -> tuple[str, str]:
        if not self.attempted:
            return "○", "#888"
        if not self.judged:
            return "?", "#E69F00"
        return ("✓", "#009E73") if self.passed else ("✗", "#D55E00")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        style = f"border-left: 4px solid {self._look()[1]}; padding: 0.3em 0.7em"
        page = f'<p style="{style}">{html.escape(repr(self))}</p>'
        text = textwrap.fill(repr(self), 80)
        if self._printed:
            printed = f"Your code began by printing:\n{self._printed}"
            page += f"<pre>{html.escape(printed)}</pre>"
            text += f"\n{printed}"
        if self._misfit is not None:
            from ..plot import _misfit_picture

            # Draws too wild to plot still deserve their message.
            with contextlib.suppress(Exception):
                page += _misfit_picture(*self._misfit)
        return {"text/plain": text, "text/html": page}


def sentences(*parts: str) -> str:
    """Join the parts that are not empty."""
    return " ".join(part for part in parts if part)


class Wrong(Exception):
    """Ends a check with a cross.

    `fault` is what was seen, and `cause` is the mistake that explains it. `advice` is
    a next step, which is given only if no cause is known. `misfit` holds draws and
    their target, for a picture.
    """

    def __init__(
        self,
        fault: str,
        cause: str = "",
        *,
        advice: str = "",
        misfit: tuple[Floats, Distribution] | None = None,
    ) -> None:
        super().__init__(fault)
        self.fault = fault
        self.cause = cause
        self.advice = advice
        self.misfit = misfit

    def __str__(self) -> str:
        return sentences(self.fault, self.cause or self.advice)


class Endless(Wrong):
    """The call did not return."""


class NotAttempted(Exception):
    """Ends a check on an untouched stub."""


class TooSlow(Exception):
    """Ends a check that cannot gather its evidence in time."""


class Interrupted(KeyboardInterrupt):
    """Stops Run All as any interrupt does, without a traceback of the checker."""

    def _render_traceback_(self) -> list[str]:
        return ["The check was interrupted, so it has no verdict."]
