"""A result's search as plain data, so that stored pickles do not depend on the private classes."""

from typing import Any

import scipy.sparse as sp

from balancing.analysis.communities.across import BlockFit, BlockRuns
from balancing.analysis.communities.embedding import Embedding
from balancing.analysis.communities.network import Network
from balancing.analysis.communities.planted_partition import dispersion, fit, typical_weight
from balancing.analysis.communities.resolutions import ResolutionSweep
from balancing.analysis.communities.result_fields import ResultFields
from balancing.analysis.communities.search import Search

_EMBEDDING = ("values", "vectors", "noise", "gamma", "r", "c", "residual")


def to_plain(kept: ResultFields) -> dict[str, Any]:
    found, sweep, across = kept.found, kept.found.sweep, kept.found.across
    given, searched = found.embedding.network.arcs, found.network.arcs
    return {
        "linked": kept.linked,
        "seed": kept.seed,
        "refine": kept.refine,
        "n_rows": found.network.n_rows,
        "given_arcs": (given.data, given.indices, given.indptr),
        "searched_arcs": (searched.data, searched.indices, searched.indptr),
        "embedding": {name: getattr(found.embedding, name) for name in _EMBEDDING},
        "resolutions": sweep.resolutions,
        "runs": sweep.runs,
        "consensus": [model.labels for model in sweep.consensus],
        "labels": found.labels,
        "evidence": found.evidence,
        "gap": found.gap,
        "across": (across.points, [run.labels for run in across.runs]) if across else None,
    }


def from_plain(data: dict[str, Any]) -> ResultFields:
    shape = (len(data["labels"]),) * 2
    given, network = (
        Network(sp.csr_array(data[name], shape=shape), data["n_rows"])
        for name in ("given_arcs", "searched_arcs")
    )
    unit, across = dispersion(network), None
    consensus = [fit(network, labels, unit) for labels in data["consensus"]]
    if data["across"]:
        points, runs = data["across"]
        across = BlockRuns(points, [BlockFit(network, x, typical_weight(network)) for x in runs])
    found = Search(
        Embedding(given, **data["embedding"]),
        ResolutionSweep(data["resolutions"], data["runs"], consensus),
        data["labels"],
        data["evidence"],
        data["gap"],
        across,
    )
    return ResultFields(found, data["linked"], data["seed"], data["refine"])
