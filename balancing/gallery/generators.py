"""Matrices made from a formula. Each is a seeded function of its coupling ε."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.dataset import Dataset
from balancing.gallery.graphs import graph_dataset

SHIPPED = (120.0, 90.0, 160.0, 130.0)
RECEIVED = (110.0, 60.0, 75.0, 95.0, 70.0, 90.0)


def symmetric_pair(eps: float) -> Dataset:
    return _dataset("Symmetric 2 × 2", np.array([[1 - eps, eps], [eps, 1 - eps]]))


def slow_pair(eps: float) -> Dataset:
    return _dataset("Slow 2 × 2", np.array([[1, eps], [1, 1]]))


def hidden_blocks(eps: float) -> Dataset:
    """Six blocks joined one way only, with the nodes shuffled."""
    rng = np.random.default_rng(1)
    groups = _groups((22, 18, 14, 11, 9, 6))
    values = _blocks(rng, groups, 0.6) + eps * _links(rng, groups[:, None] < groups, 0.06)
    order = rng.permutation(len(groups))
    return _dataset("Hidden blocks", values[np.ix_(order, order)], groups[order])


def nearly_decomposable(eps: float) -> Dataset:
    rng = np.random.default_rng(2)
    groups = _groups((30, 25, 20, 15))
    values = _blocks(rng, groups, 0.7) + eps * _links(rng, groups[:, None] != groups, 0.05)
    return _dataset("Nearly decomposable blocks", values, groups)


def graded_links(eps: float, seed: int = 5) -> Dataset:
    """32 dense blocks, each tied more weakly to those before it: from ε down to ε/10⁶.

    The distances of their singular values from 1 then span six powers of ten. A Lanczos process on
    one vector has to resolve each of them, and forgets most of them at every restart.
    """
    rng = np.random.default_rng(seed)
    groups = _groups([8] * 32)
    blocks, weights = _blocks(rng, groups, 1.0), eps * np.geomspace(1, 1e-6, 32)
    links = _links(rng, groups[:, None] != groups, 0.03)
    values = blocks + weights[np.maximum(groups[:, None], groups)] * links
    return _dataset("Graded links", values, groups)


def block_triangular(eps: float) -> Dataset:
    rng = np.random.default_rng(3)
    groups = _groups((20, 16, 12, 8, 4))
    values = _blocks(rng, groups, 0.8) + eps * _links(rng, groups[:, None] < groups, 0.3)
    return _dataset("Block triangular", values, groups)


def planted_communities(eps: float) -> Dataset:
    """An undirected stochastic block model, with the nodes shuffled."""
    rng = np.random.default_rng(4)
    groups = rng.permutation(_groups((50, 40, 40, 30, 20)))
    inside = groups[:, None] == groups
    edges = np.triu(rng.random(inside.shape) < np.where(inside, 0.35, 0.02), 1)
    return _dataset("Planted communities", (edges | edges.T) * np.where(inside, 1, eps), groups)


def hessenberg(eps: float) -> Dataset:
    n = 40
    return _dataset("Hessenberg", np.triu(np.ones((n, n))) + eps * np.eye(n, k=-1))


def trade_table(eps: float) -> Dataset:
    """Made-up shipments of last year, to be updated to the totals SHIPPED and RECEIVED."""
    shipments = np.array(
        [
            [52, 30, 14, 9, 0, 4],
            [33, 21, 40, 0, 6, 3],
            [8, 0, 7, 48, 35, 27],
            [0, 5, 6, 22, 19, 44],
        ]
    )
    mills = [f"{side} mill {i}" for side in ("North", "South") for i in (1, 2)]
    markets = [f"{side} market {i}" for side in ("North", "South") for i in (1, 2, 3)]
    of_row, of_col = (np.array([name[:5] for name in names]) for names in (mills, markets))
    return Dataset(
        sp.csr_array(shipments * np.where(of_row[:, None] == of_col, 1.0, eps)),
        mills,
        markets,
        name="Trade table",
        row_attributes={"region": of_row.tolist()},
        col_attributes={"region": of_col.tolist()},
        group_attribute="region",
    )


def _groups(sizes: Sequence[int]) -> Ints:
    return np.repeat(np.arange(len(sizes)), sizes)


def _links(rng: np.random.Generator, allowed: Bools, density: float) -> Floats:
    return (allowed & (rng.random(allowed.shape) < density)) * rng.uniform(0.2, 1, allowed.shape)


def _blocks(rng: np.random.Generator, groups: Ints, density: float) -> Floats:
    """Random diagonal blocks. A tridiagonal band in each makes it fully indecomposable."""
    inside = groups[:, None] == groups
    index = np.arange(len(groups))
    band = inside & (abs(index[:, None] - index) <= 1)
    return np.where(band, _links(rng, band, 1), _links(rng, inside, density))


def _dataset(name: str, values: Floats, groups: Ints | None = None) -> Dataset:
    labels = [str(i + 1) for i in range(len(values))]
    return graph_dataset(
        name, values, labels, {} if groups is None else {"group": (groups + 1).tolist()}
    )
