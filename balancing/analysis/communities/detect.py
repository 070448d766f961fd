"""Check the request, and run the search on the nodes that have links."""

import threading
from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities.embedding import embed, mean_entry, vector_count
from balancing.analysis.communities.network import NEGLIGIBLE, Network, spread
from balancing.analysis.communities.result import Communities, check_k
from balancing.analysis.communities.result_fields import ResultFields, fields_without_links
from balancing.analysis.communities.search import search
from balancing.core.environment import one_blas_thread
from balancing.core.inputs import Checked, Seed, as_checked, as_seed
from balancing.core.links import is_bipartite
from balancing.errors import InputError


def communities(
    A: Any,
    k: int | None = None,
    seed: Seed = 0,
    *,
    gamma: float | None = None,
    bipartite: bool | None = None,
    refine: bool = True,
    weight: Hashable = "weight",
    cancel: threading.Event | None = None,
) -> Communities:
    """Find groups of nodes whose links chance does not explain, at several nested levels.

    Several Louvain runs maximise modularity at each of a series of resolutions. The partition that
    recurs best is returned, unless chance explains the links as well. Groups that link across, as
    two sides or a directed cycle do, are found from the singular vectors of the balanced matrix,
    and the result then says so.

    Parameters
    ----------
    A : sparse matrix, array, DataFrame, NetworkX graph or Dataset
        Nonnegative weights, directed or not. The diagonal is ignored.
    k : int, optional
        Return exactly this many groups. By default their number is chosen.
    seed : int, numpy.random.Generator or None
        The same number gives the same groups; None gives a fresh run.
    gamma : float, optional
        The regularisation of the spectrum: it is added to every entry before balancing. By default
        it is the mean entry, far more than the γ of a solve.
    bipartite : bool, optional
        Whether rows and columns are separate nodes, grouped together. By default they are if ``A``
        is rectangular or its rows and columns have different names.
    refine : bool
        With False, return the clusters of the leading vectors as they are.
    weight : hashable or None
        The edge attribute that holds a graph's weights. With None, each edge counts 1.
    cancel : threading.Event, optional
        Setting it raises `Interrupted`.

    Returns
    -------
    Communities

    Examples
    --------
    >>> import networkx as nx
    >>> import balancing
    >>> found = balancing.communities(nx.barbell_graph(4, 0))
    >>> found.to_sets()
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    >>> balancing.communities(nx.complete_graph(20)).has_structure
    False
    """
    checked, seed = as_checked(A, weight), as_seed(seed)
    whole = _as_network(checked, bipartite)
    if k is not None:
        check_k(k, whole.size)
    _check_gamma(gamma)
    linked, scale, (rows, cols) = whole.linked, whole.heaviest, whole.matrix.shape
    found, r, c = None, np.empty(0), np.empty(0)
    if linked.any():
        network, rng = whole.core(), np.random.default_rng(seed)
        relative = mean_entry(network) if gamma is None else _relative(gamma, scale)
        with one_blas_thread():
            embedding = embed(network, relative, vector_count(network), rng, cancel)
            found = search(embedding, rng, cancel)
        gamma, r, c = gamma or relative * scale, embedding.r / scale**0.5, embedding.c / scale**0.5
    kept = ResultFields(found, linked, seed, refine) if found else None
    return Communities(
        **(kept.for_k(k, cancel) if kept else fields_without_links(whole.size, k or 1)),
        gamma=float(gamma or 0),
        has_structure=found is not None and found.evidence != "none",
        noise=found.embedding.noise if found else 0.0,
        gap=found.gap if found else 0,
        r=spread(r, linked[:rows], np.nan),
        c=spread(c, linked[-cols:], np.nan),
        isolated=~linked,
        bipartite=whole.n_rows is not None,
        pattern="across" if found and found.across else "inward",
        _keys=(checked.row_keys, checked.col_keys),
        _kept=kept,
    )


def default_gamma(A: Any, bipartite: bool | None = None) -> float:
    """The γ that `communities` would choose: the mean entry among the nodes that have links."""
    whole = _as_network(as_checked(A), bipartite)
    return mean_entry(whole.core()) * whole.heaviest if whole.linked.any() else 0.0


def _as_network(checked: Checked, bipartite: bool | None) -> Network:
    return Network.from_matrix(sp.csr_array(checked.matrix), is_bipartite(checked, bipartite))


def _check_gamma(gamma: object) -> None:
    if gamma is not None and not (isinstance(gamma, Real) and 0 < float(gamma) < np.inf):
        raise InputError(
            f"γ must be a positive number for finding groups, but is {gamma!r}. "
            "Leave it out to use the mean entry."
        )


def _relative(gamma: float, scale: float) -> float:
    if not NEGLIGIBLE <= gamma / scale <= 1 / NEGLIGIBLE:
        raise InputError(
            f"γ = {gamma:g} is out of all proportion to the heaviest link, {scale:g}. "
            "Leave it out to use the mean entry."
        )
    return gamma / scale
