"""Matrix balancing: scale rows and columns until they have the sums you ask for."""

import importlib
from types import ModuleType

from balancing._version import __version__
from balancing.analysis.backbone import backbone
from balancing.analysis.communities import Communities, communities
from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.mending import mend
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum
from balancing.analysis.verdict import Verdict, verdict
from balancing.dataset import Dataset
from balancing.errors import InputError, Interrupted, NotBalanceableError
from balancing.formats import load
from balancing.formats.hic import hic_filters
from balancing.result import Record, Result
from balancing.solvers.balance import balance, continuation
from balancing.solvers.transport import Transport, transport

__all__ = [
    "Blocks",
    "Communities",
    "Dataset",
    "InputError",
    "Interrupted",
    "NotBalanceableError",
    "Record",
    "Result",
    "Spectrum",
    "Transport",
    "Verdict",
    "__version__",
    "backbone",
    "balance",
    "communities",
    "continuation",
    "dmperm",
    "hic_filters",
    "load",
    "mend",
    "spectrum",
    "transport",
    "verdict",
]


def __getattr__(name: str) -> ModuleType:
    """``balancing.plot`` is imported on first use, since it loads Plotly."""
    if name != "plot":
        raise AttributeError(f"module 'balancing' has no attribute {name!r}")
    return importlib.import_module("balancing.plot")
