"""Keep an answer's output off the screen, since a check calls it hundreds of times."""

import builtins
import contextlib
import io
import logging
import sys
import warnings
from collections.abc import Iterator
from typing import Any, NoReturn


class FirstLines(io.StringIO):
    """Keeps the start of what is written to it."""

    def write(self, text: str) -> int:
        super().write(text[: max(600 - self.tell(), 0)])
        return len(text)

    def head(self) -> str:
        return "\n".join(self.getvalue().splitlines()[:5])


@contextlib.contextmanager
def quiet(printed: FirstLines) -> Iterator[None]:
    """Send print to `printed`, and drop warnings, progress bars, logs and displays."""
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(FirstLines()),
        warnings.catch_warnings(action="ignore"),
        _replaced(builtins, "input", _no_input),
        _without_logs(),
        _without_displays(),
    ):
        yield


@contextlib.contextmanager
def closing_new_figures() -> Iterator[None]:
    """Jupyter would show every figure that is still open when the cell ends."""
    before = _open_figures()
    try:
        yield
    finally:
        for number in _open_figures() - before:
            sys.modules["matplotlib.pyplot"].close(number)


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _no_input(*_: object) -> NoReturn:
    raise RuntimeError("nobody answers input() during a check, so use the arguments")


@contextlib.contextmanager
def _replaced(owner: Any, name: str, stand_in: Any) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, stand_in)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextlib.contextmanager
def _without_logs() -> Iterator[None]:
    """A log's handler keeps the stream that it began with, whatever is redirected."""
    level = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(level)


@contextlib.contextmanager
def _without_displays() -> Iterator[None]:
    """IPython formats a thing, which for a figure is slow, and then publishes it."""
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    if shell is None:
        yield
        return
    with (
        _replaced(shell.display_formatter, "format", lambda *_, **__: ({}, {})),
        _replaced(shell.display_pub, "publish", lambda *_, **__: None),
        _replaced(shell.display_pub, "clear_output", lambda *_, **__: None),
    ):
        yield
