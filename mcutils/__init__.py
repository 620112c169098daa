"""What the lectures share: guarded samplers, error bars, plots, checks and data.

Use it as ``import mcutils as mc``. The names in ``__all__`` are the public ones.
"""

from importlib import import_module
from types import ModuleType

from . import datasets
from ._estimate import DoubtfulResultWarning, Estimate, estimate
from ._estimators.antithetic import antithetic
from ._estimators.bayes_factor import log_bayes_factor
from ._estimators.chain import estimate_chain
from ._estimators.control_variate import control_variate
from ._estimators.evidence import log_evidence
from ._estimators.expectation import expectation
from ._estimators.importance import importance
from ._estimators.integration import integrate
from ._estimators.stratified import stratified
from ._samplers.box_muller import box_muller
from ._samplers.discrete import discrete
from ._samplers.inversion import inversion
from ._samplers.lcg import LCG
from ._samplers.multivariate import multivariate_normal
from ._samplers.polar import polar
from ._samplers.rejection import RejectionResult, rejection
from ._samplers.student import student_proposal
from ._samplers.uniformity import uniformity_test
from ._samplers.ziggurat import ziggurat

__version__ = "1.3.0"

__all__ = [
    "DoubtfulResultWarning",
    "Estimate",
    "LCG",
    "RejectionResult",
    "antithetic",
    "box_muller",
    "check",
    "control_variate",
    "datasets",
    "discrete",
    "estimate",
    "estimate_chain",
    "expectation",
    "importance",
    "integrate",
    "inversion",
    "log_bayes_factor",
    "log_evidence",
    "multivariate_normal",
    "plot",
    "polar",
    "rejection",
    "stratified",
    "student_proposal",
    "uniformity_test",
    "ziggurat",
]


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> ModuleType:
    # The teaching helpers load on first use, so the numerics need no matplotlib.
    if name in ("check", "plot"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
