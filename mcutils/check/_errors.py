"""Put an error in a student's code into plain words, with its line and a remedy."""

import re
import traceback

from ._owners import check_sources, is_library
from ._verdict import Wrong

NOT_FINITE = (
    "The answer holds NaN or infinity, which come from log(0), 0/0, overflow, or the "
    "root or logarithm of a negative number."
)
RUN_THE_CELLS = "Check the spelling. If the lecture defines it, run the cells above."

# Python and NumPy give these errors no type of their own, so their words must serve.
_REMEDIES = {
    r"for \^|bitwise_xor": "A power is written **, and not ^.",
    r"arrays can be converted to Python scalars": (
        "The math module, int and float take one number. For an array, use np.log, "
        "np.exp, .astype(int) and the like."
    ),
    r"Generator' object has no attribute '(rand|random_sample)'": (
        "A Generator calls that rng.random(size)."
    ),
    r"Generator' object has no attribute 'randn'": (
        "A Generator calls that rng.standard_normal(size)."
    ),
    r"Generator' object has no attribute 'randint'": (
        "A Generator calls that rng.integers(low, high, size)."
    ),
    r"float\d*' object cannot be interpreted as an int|or a single integer, got": (
        "A size must be a whole number, and / never gives one: write // or int(...)."
    ),
    r"unexpected keyword argument 'random_state'": "Pass the generator as rng=rng.",
    r"truth value of an array": (
        "On arrays, write & for and, | for or, and np.where for if."
    ),
    r"broadcast": "Print each array's shape.",
}


def place_of(error: BaseException) -> str:
    """Where in the student's code the error arose, if it did."""
    checks = check_sources()
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not is_library(frame.filename) and frame.filename not in checks
    ]
    if not frames:
        return ""
    # The student's cell, not a lambda above it or a lecture's code below.
    first = next((frame for frame in frames if frame.name != "<lambda>"), frames[0])
    last = [frame for frame in frames if frame.filename == first.filename][-1]
    place = f", at line {last.lineno} of the cell with {first.name}"
    if last.line and "raise " not in last.line:
        place += f" ({last.line})"
    return place


def explained(error: BaseException) -> Wrong:
    """Blame the student's code only for an error that it raised."""
    text = f"{str(error).rstrip('.'):.300}"
    place = place_of(error)
    last = traceback.extract_tb(error.__traceback__)[-1]
    if last.filename in check_sources() and str(last.line).startswith("raise "):
        return Wrong(f"The check found a fault: {text}.")
    if isinstance(error, FloatingPointError):
        return Wrong(f"{NOT_FINITE} NumPy's first warning is: {text}{place}.")
    reason = f"{type(error).__name__}: {text}".rstrip(": ")
    if place:
        return Wrong(f"Your code raised {reason}{place}.", _remedy(error))
    advice = "Does your function take, and return, what the prompt says?"
    if _lacks_a_name(error):
        advice = RUN_THE_CELLS
    return Wrong(f"The check could not go on, because of {reason}.", advice=advice)


def _lacks_a_name(error: BaseException) -> bool:
    return isinstance(error, NameError) and not isinstance(error, UnboundLocalError)


def _remedy(error: BaseException) -> str:
    if _lacks_a_name(error):
        return RUN_THE_CELLS
    for pattern, remedy in _REMEDIES.items():
        if re.search(pattern, str(error)):
            return remedy
    return ""
