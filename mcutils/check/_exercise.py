"""Find an exercise's check in its notebook's file of checks, and run it.

The check of `waits` is the function `check_waits`. Its parameters name what it reads
from the notebook, and it can reach nothing else there.
"""

import functools
import inspect
import linecache
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from .._course import checks
from ._history import outdated_function
from ._owners import loaded_check_files
from ._running import not_attempted
from ._tally import exercises_with_checks, remember
from ._verdict import Interrupted, Verdict


def exercise(notebook: str, name: str) -> Verdict:
    """Judge the caller's answer to one exercise, and keep the verdict for `tally`.

    Parameters
    ----------
    notebook : str
        The notebook's file name, without ``.ipynb``. Its checks are in
        ``checks/<notebook>.py``, beside it or else in the installed course.
    name : str
        The function that the exercise asks for.

    Examples
    --------
    >>> def waits(n, rng):
    ...     return rng.exponential(1 / 4, size=n)
    >>> mc.check.exercise("00_start_here", "waits")
    ✓ Correct: the draws fit the distribution and look independent.
    """
    namespace = sys._getframe(1).f_globals
    try:
        check = _find(notebook, checks.PREFIX + name)
        if check is None:
            advice = checks.how_to_get(notebook)
            return Verdict(False, f"{name} has no check here. {advice}", judged=False)
        verdict = _run(check, namespace)
    except KeyboardInterrupt:
        raise Interrupted from None
    if not isinstance(verdict, Verdict):
        raise TypeError(f"{check.__name__} must return a verdict, not {verdict!r:.60}")
    remember(name, verdict, namespace)
    return verdict


def reference(notebook: str) -> Any:
    """Return a lab's second simulator, with its stored runs, from its file of checks.

    The lab's figures use it, and it stands in for a stage on which a student is stuck.
    `notebook` is as for `exercise`.
    """
    found = _find(notebook, "reference")
    if found is None:
        advice = checks.how_to_get(notebook)
        raise FileNotFoundError(f"{notebook} has no reference here. {advice}")
    return found


def _run(check: Callable[..., Verdict], namespace: dict[str, Any]) -> Verdict:
    answers = {}
    for name in inspect.signature(check).parameters:
        if name not in namespace:
            return not_attempted(f"{name} is not defined, so run the cells above.")
        if outdated := outdated_function(namespace[name], namespace):
            return Verdict(
                False,
                f"The cell that defines {outdated} ended in an error, so Python still "
                "has the version from before. Fix that error, and run both cells.",
            )
        answers[name] = namespace[name]
    return check(**answers)


def _find(notebook: str, name: str) -> Any:
    for module in map(load, checks.copies_of(checks.file_name(notebook))):
        if hasattr(module, name):
            return getattr(module, name)
    return None


def load(file: Path) -> ModuleType:
    """Import a file of checks, and again whenever its text has changed."""
    return _import(str(file), file.read_text(encoding="utf-8-sig"))


@functools.cache
def _import(file: str, text: str) -> ModuleType:
    # Not by importlib, which would leave a __pycache__ among the student's files.
    module = ModuleType(Path(file).stem)
    module.__file__ = file
    loaded_check_files.add(file)
    linecache.checkcache(file)
    exec(compile(text, file, "exec"), vars(module))
    for name in vars(module):
        if name.startswith(checks.PREFIX):
            exercises_with_checks.add(name.removeprefix(checks.PREFIX))
    return module
