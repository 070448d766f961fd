"""Bring the pickled state of a `Spectrum` or a `Communities` up to the current version.

Version 1 is a dict of numbers, strings and arrays. Earlier pickles have no version. Those of
release ce4bd55 hold the public attributes only; those of d3fbbca also hold instances of private
classes, which may since have been changed or deleted. So only their stored attributes are read.
"""

import importlib
import importlib.util
import sys
from types import ModuleType
from typing import Any

from balancing.errors import InputError

VERSION = 1
State = dict[str, Any]


class _OldObject:
    """Receives the attributes of an instance of a deleted class."""


class _OldTuple(tuple[Any, ...]):
    """Receives the items of a deleted named tuple."""

    def __new__(cls, *items: Any) -> "_OldTuple":
        return super().__new__(cls, items)


_OLD_CLASSES: dict[str, type] = {
    "balancing.analysis.spectrum.counts.Counts": _OldObject,
    "balancing.analysis.spectrum.counts.Band": _OldTuple,
    "balancing.analysis.spectrum.counts.Plateau": _OldTuple,
    "balancing.analysis.communities.answers.Answers": _OldObject,
    "balancing.analysis.communities.search.Findings": _OldObject,
    "balancing.analysis.communities.embedding.Embedding": _OldObject,
    "balancing.analysis.communities.network.Network": _OldObject,
    "balancing.analysis.communities.ladder.Ladder": _OldObject,
    "balancing.analysis.communities.ladder.Rung": _OldObject,
    "balancing.analysis.communities.model.Fit": _OldObject,
    "balancing.analysis.communities.across.Flows": _OldObject,
    "balancing.analysis.communities.across.Crossing": _OldTuple,
}


def provide_old_classes(package: str) -> None:
    """Let `pickle.load` find a placeholder for each class that ``package`` no longer has."""
    for path, placeholder in _OLD_CLASSES.items():
        module, name = path.rsplit(".", 1)
        if module.startswith(package):
            if module not in sys.modules and importlib.util.find_spec(module) is None:
                sys.modules[module] = ModuleType(module)
            vars(importlib.import_module(module)).setdefault(name, placeholder)


def spectrum_state(state: State) -> State:
    """The attributes of a `Spectrum`, with ``counts`` as a dict or None."""
    if "version" in state:
        return _without_version(state)
    if (counts := state.get("counts")) is not None:
        names = ("total", "gamma", "residual", "gaps", "estimate")
        counts = {name: vars(counts)[name] for name in names}
    return state | {"counts": counts}


def communities_state(state: State) -> State:
    """The attributes of a `Communities`, with ``_kept`` as `pickling.to_plain` gives it or None."""
    if "version" in state:
        return _without_version(state)
    answers = state.pop("_answers", None)
    if answers is None or answers.found is None:
        return state | {"_kept": None}
    found = answers.found
    embedding, rungs, crossing = vars(found.embedding), found.ladder.rungs, found.crossing
    given, searched = vars(embedding["network"]), vars(found.shortest.network)
    names = ("values", "vectors", "noise", "gamma", "r", "c", "residual")
    kept = {
        "linked": answers.linked,
        "seed": answers.seed,
        "refine": answers.refine,
        "n_rows": given["n_rows"],
        "given_arcs": _compressed_rows(given["arcs"]),
        "searched_arcs": _compressed_rows(searched["arcs"]),
        "embedding": {name: embedding[name] for name in names},
        "resolutions": [rung.resolution for rung in rungs],
        "runs": [rung.runs for rung in rungs],
        "consensus": [rung.consensus.labels for rung in rungs],
        "labels": found.labels,
        "evidence": found.evidence,
        "gap": found.gap,
        "across": crossing and (crossing[0], [run.labels for run in crossing[1]]),
    }
    return state | {"_kept": kept}


def _compressed_rows(matrix: Any) -> tuple[Any, Any, Any]:
    return matrix.data, matrix.indices, matrix.indptr


def _without_version(state: State) -> State:
    if state["version"] > VERSION:
        raise InputError(
            f"This result was pickled by a newer release of balancing (format {state['version']}; "
            f"this one reads up to {VERSION}). Upgrade balancing to open it."
        )
    return {name: value for name, value in state.items() if name != "version"}
