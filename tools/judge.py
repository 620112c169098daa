"""Run a notebook's code in this process, with no kernel or pictures; judge an answer.

This is several times faster than a kernel, for the jobs that need only the checks.
"""

import ast
import contextlib
import functools
import io
import linecache
import os
import sys
import types
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from nbformat import NotebookNode

import mcutils as mc
from mcutils._course import checks
from mcutils.check import Verdict
from mcutils.check._exercise import load

from .course import NOTEBOOKS, exercises, has_tag, read, solved
from .exercise_files import tables
from .kernel import CellFailed

Namespace = dict[str, Any]


def _draw_one_stop(draw: Any, values: Any, *, start: Any = None, **_: Any) -> None:
    draw(next(iter(values)) if start is None else start)


@contextlib.contextmanager
def stage(check_seed: int = 0, *, strict: bool = True) -> Iterator[Namespace]:
    """Yield an empty namespace that shows nothing. If `strict`, warnings are errors."""
    module = types.ModuleType("__main__")
    reseeded: dict[str, Any] = {
        name: functools.partial(getattr(mc.check, name), rng=check_seed)
        for name in ("sampler", "estimator")
    }
    main, sys.modules["__main__"] = sys.modules["__main__"], module
    try:
        with (
            patch.dict(os.environ, MCUTILS_PROGRESS="0"),
            patch.multiple(mc.plot, show=lambda fig, alt: None, slider=_draw_one_stop),
            patch.multiple(mc.check, **reseeded),
            # A student may hand in a folder of checks, which must not judge them.
            patch.object(checks, "folders", lambda: [NOTEBOOKS]),
            sys.modules["matplotlib"].rc_context(),
            warnings.catch_warnings(action="error" if strict else "ignore"),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            # The collector gives this one at any time, for files that are not ours.
            warnings.simplefilter("ignore", ResourceWarning)
            yield vars(module)
    finally:
        sys.modules["__main__"] = main


def remember(source: str) -> str:
    """Return a file name under which tracebacks will find a cell's lines."""
    name = f"<cell {len(linecache.cache)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(True), name)
    return name


def run_cell(source: str, namespace: Namespace) -> Any:
    """Run one cell, and return the value of its last line, as Jupyter would show."""
    name = remember(source)
    try:
        tree = ast.parse(source)
        last = tree.body[-1] if tree.body else None
        if isinstance(last, ast.Expr):
            tree.body.pop()
        exec(compile(tree, name, "exec"), namespace)
        if isinstance(last, ast.Expr):
            return eval(compile(ast.Expression(last.value), name, "eval"), namespace)
    except Exception as error:
        raise CellFailed(type(error).__name__, str(error), source) from error
    return None


def run_without_judging(check: str, namespace: Namespace) -> Any:
    """A check that is written in its cell may define names that later cells use."""

    def skip(*_: Any, **__: Any) -> Verdict:
        return Verdict(True, "Skipped.")

    judges: dict[str, Any] = dict.fromkeys(
        ["exercise", "sampler", "estimator", "value"], skip
    )
    with patch.multiple(mc.check, **judges):
        return run_cell(check, namespace)


def run_cells(
    notebook: NotebookNode,
    namespace: Namespace,
    parameters: dict[str, float] | None = None,
    *,
    judging: bool = True,
) -> list[Verdict]:
    """Run every cell, and return the verdicts of the exercises."""
    verdicts = []
    for cell in notebook.cells:
        if has_tag(cell, "check"):
            run = run_cell if judging else run_without_judging
            verdicts.append(run(cell.source, namespace))
        elif cell.cell_type == "code":
            run_cell(cell.source, namespace)
            if has_tag(cell, "parameters"):
                namespace.update(parameters or {})
    return verdicts


class Judge:
    """One of the course's notebooks, solved and run, on which answers are tried."""

    def __init__(
        self,
        path: Path,
        namespace: Namespace,
        seed: int = 0,
        parameters: dict[str, float] | None = None,
    ) -> None:
        self.exercises, self.tables = exercises(read(path)), tables(path)
        self.namespace, self.seed = namespace, seed
        run_cells(solved(read(path)), namespace, parameters, judging=False)
        self._untouched = dict(namespace)

    def visible(self, name: str, namespace: Namespace) -> Verdict:
        """The verdict of the check that students see."""
        return run_cell(self.exercises[name].check.source, namespace)

    def unseen(self, name: str, namespace: Namespace) -> Verdict:
        """The verdict on arguments that the visible check does not show."""
        if "unseen" not in self.tables[name]:
            return Verdict(True, "Correct.")
        exercise = self.exercises[name]
        printed = dict(self._untouched)
        run_cell(exercise.solution, printed)
        given = {
            "rng": np.random.default_rng([self.seed, *name.encode()]),
            "solution": types.SimpleNamespace(**printed),
        }
        if not exercise.checked_in:
            # The helpers in its cell look for the answer where the student put it.
            with patch.dict(namespace, given):
                return run_cell(self.tables[name]["unseen"], namespace)
        file = load(NOTEBOOKS / checks.file_name(exercise.checked_in))
        helpers = {k: v for k, v in vars(file).items() if not k.startswith("__")}
        answer = {each: namespace[each] for each in exercise.names}
        apart = self._untouched | helpers | answer | given
        return run_cell(self.tables[name]["unseen"], apart)

    def verdict(self, name: str, namespace: Namespace) -> tuple[Verdict, bool]:
        """The verdict that sets a mark, and whether the visible check gave a tick."""
        if not (shown := self.visible(name, namespace)):
            return shown, False
        further = self.unseen(name, namespace)
        return shown if further else further, True

    @contextlib.contextmanager
    def answered(self, code: str = "", **names: Any) -> Iterator[Namespace]:
        """The solved notebook's namespace, with an answer put in for a while."""
        with patch.dict(self.namespace, names):
            run_cell(code, self.namespace)
            yield self.namespace
