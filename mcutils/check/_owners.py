"""Tell whose a piece of code is: a library's, a check's, or the student's."""

import inspect
import sysconfig
import traceback
from pathlib import Path
from typing import Any

_LIBRARIES = (str(Path(__file__).parents[1]), sysconfig.get_path("stdlib"))

loaded_check_files: set[str] = set()


def is_library(file: str) -> bool:
    """Whether a file is Python's, a package's or the checker's."""
    if file in loaded_check_files:
        return False  # although a wheel keeps it inside the package
    return file.startswith(_LIBRARIES) or "site-packages" in file or file[-4:] == ".pyx"


def check_sources() -> set[str]:
    """The files of checks, and the running cell, which may be a check itself."""
    running = set()
    for frame, _ in traceback.walk_stack(None):
        if frame.f_code.co_name == "<module>":
            running.add(frame.f_code.co_filename)
    return loaded_check_files | running


def is_course_function(thing: Any) -> bool:
    """Whether it is a function of a notebook or of a check, and not of a library."""
    if not inspect.isfunction(thing):
        return False
    return not is_library(thing.__globals__.get("__file__", ""))
