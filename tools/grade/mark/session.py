"""Run a student's cells as their kernel would, but go on past whatever fails."""

import ast
import builtins
import contextlib
import os
import random
import re
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ...judge import remember, run_without_judging
from ..collect.other_files import Module
from .journal import Journal
from .limits import OUR_LIMITS, STATEMENT_SECONDS

# These install, draw or only measure, and so change no answer.
_SKIPPED_MAGICS = ("pip", "conda", "mamba", "uv", "matplotlib", "timeit", "sx")


class Error(NamedTuple):
    cell: str
    message: str


class Skipped(NamedTuple):
    """A statement that may well run for the student, and did not for us."""

    words: set[str]
    reason: str


def _do_nothing(*_: object, **__: object) -> None:
    """It stands in for a magic, and for a `!` command."""


def _no_output(*_: object, **__: object) -> list[str]:
    """It stands in for `lines = !command`."""
    return []


def _no_input(*_: object) -> NoReturn:
    raise EOFError("nobody answers input() during marking")


def _shell(module: types.ModuleType) -> InteractiveShell:
    """IPython itself runs the magics, but no command of the system."""
    settings = Config(HistoryManager={"enabled": False})
    shell = InteractiveShell.instance(user_module=module, config=settings)
    vars(shell).update(system=_do_nothing, getoutput=_no_output)
    for name in _SKIPPED_MAGICS:
        shell.magics_manager.register_function(_do_nothing, "line_cell", name)
    return shell


def _statements(source: str) -> Iterator[ast.stmt | SyntaxError]:
    """A cell's statements. A syntax error costs only the definition that it is in."""
    try:
        yield from ast.parse(source).body
    except SyntaxError:
        lines_above = 0
        for piece in re.split(r"(?m)^(?=def |import |from )", source):
            try:
                yield from ast.parse("\n" * lines_above + piece).body
            except SyntaxError as error:
                yield error
            lines_above += piece.count("\n")


class Session:
    """It takes over the process, which must be a fork that is then thrown away."""

    def __init__(self, module: types.ModuleType, journal: Journal, seed: int) -> None:
        self.namespace = vars(module)
        self.errors: list[Error] = []
        self.skipped: list[Skipped] = []
        self._journal = journal
        sys.modules["__main__"] = module
        self._shell = _shell(module)
        builtins.input = _no_input
        random.seed(seed)
        np.random.seed(seed % 2**32)  # noqa: NPY002 (some answers use it)

    def install(self, modules: tuple[Module, ...]) -> None:
        for path, text in modules:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            Path(path).write_text(text, encoding="utf-8")
        sys.path.append(os.getcwd())

    def run_cell(self, key: str, cell: str) -> None:
        if key in self._journal.earlier.mishaps:  # even parsing it was too much
            return
        self._journal.begin(key, STATEMENT_SECONDS)
        source = self._shell.transform_cell(cell)
        file = remember(source)
        for part, statement in enumerate(_statements(source)):
            self._run_statement(f"{key}.{part}", statement, source, file)

    def run_old_check(self, key: str, cell: str) -> None:
        """Its verdict would not count, so none is worked out."""
        if key not in self._journal.earlier.mishaps:
            self._journal.begin(key, STATEMENT_SECONDS)
            with contextlib.suppress(BaseException):
                run_without_judging(cell, self.namespace)

    def _run_statement(
        self, key: str, statement: ast.stmt | SyntaxError, source: str, file: str
    ) -> None:
        if mishap := self._journal.earlier.mishaps.get(key):
            self._note_skipped(statement, source, mishap)
            return
        self._journal.begin(key, STATEMENT_SECONDS)
        try:
            if isinstance(statement, SyntaxError):
                raise statement
            tree = ast.Module([statement], [])
            exec(self._shell.compile(tree, file, "exec"), self.namespace)
        except BaseException as error:
            reason = f"{getattr(error, 'msg', error)!s:.200}"
            where = f"{type(error).__name__} at line {statement.lineno or 1}"
            self.errors.append(Error(source, f"{where}: {reason}."))
            if isinstance(error, OUR_LIMITS):
                self._note_skipped(statement, source, f"could not run: {reason}")

    def _note_skipped(
        self, statement: ast.stmt | SyntaxError, source: str, reason: str
    ) -> None:
        start = (statement.lineno or 1) - 1
        lines = source.splitlines()[start : statement.end_lineno]
        words = set(re.findall(r"\w+", " ".join(lines)))
        first_line = lines[0].strip() if lines else ""
        self.skipped.append(Skipped(words, f"The line `{first_line:.80}` {reason}."))

    def error_near(self, name: str) -> str:
        """The first error of a cell that mentions `name`."""
        for error in self.errors:
            if re.search(rf"\b{name}\b", error.cell):
                return error.message
        return ""
