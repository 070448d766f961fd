"""The JSON record of a run: settings, versions and outcome."""

import json
import math
import platform
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from balancing._version import __version__
from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.result import Result

FORMAT_VERSION = 1
"""The version of the record and the files beside it. New keys and columns do not raise it."""

_SETTINGS = ("method", "tol", "gamma", "softness", "block_size", "ell", "stop", "seed", "reg")
_OUTCOME = (
    "converged",
    "status",
    "residual",
    "iterations",
    "products",
    "seconds",
    "message",
    "notes",
    "gamma_share",
    "stall",
    "cost",
)
_SPECTRUM = ("cluster_size", "cluster_exceeds_k", "rate", "converged")
_NO_SPECTRUM = "Left out, as the matrix is very large. balancing.spectrum(result) finds it."


def run_record(
    result: Result, blocks: Blocks, spectrum: Spectrum | None, source: str, notes: Sequence[str]
) -> dict[str, Any]:
    A = result.matrix
    nonzeros = np.count_nonzero(A) if isinstance(A, np.ndarray) else A.nnz
    return {
        "format": "balancing-result",
        "format_version": FORMAT_VERSION,
        "versions": versions(),
        "input": {
            "source": source,
            "rows": A.shape[0],
            "cols": A.shape[1],
            "nonzeros": nonzeros,
            "notes": list(notes),
        },
        "settings": _attributes(result, _SETTINGS),
        "outcome": outcome_of(result),
        "structure": {"blocks": blocks.n_blocks, "structural_rank": blocks.structural_rank},
        "spectrum": {name: getattr(spectrum, name, None) for name in _SPECTRUM}
        | {"message": spectrum.message if spectrum else _NO_SPECTRUM},
    }


def outcome_of(result: Result) -> dict[str, Any]:
    return _attributes(result, _OUTCOME) | {"vanishing_entries": result.vanishing[0].size}


def _attributes(result: Result, names: Sequence[str]) -> dict[str, Any]:
    """The named attributes that the result has. Only a transport plan has ``reg`` and ``cost``."""
    return {name: getattr(result, name) for name in names if hasattr(result, name)}


def versions() -> dict[str, str]:
    return {
        "balancing": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
    }


def strict_json(value: Any) -> str:
    """JSON that every parser accepts: NaN and the infinities, which JSON lacks, become null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
