"""Run a claim, or a student's answer, against the exact one.

`agrees`, `follows`, `fails` and `warns` check what a lecture says, and raise
`AssertionError` if it is false. `sampler`, `estimator` and `value` judge an exercise,
and return a `Verdict` whatever happens. `exercise` finds an exercise's check and runs
it, and `tally` lists the verdicts that still hold. `experiment` runs a lab on the
student's own functions, and `reference` gives the lab's second simulator.
"""

from ._claims import agrees, fails, follows, warns
from ._estimator import estimator
from ._exercise import exercise, reference
from ._experiment import experiment
from ._sampler import sampler
from ._tally import record, tally
from ._value import value
from ._verdict import Verdict

__all__ = [
    "Verdict",
    "agrees",
    "estimator",
    "exercise",
    "experiment",
    "fails",
    "follows",
    "record",
    "reference",
    "sampler",
    "tally",
    "value",
    "warns",
]
