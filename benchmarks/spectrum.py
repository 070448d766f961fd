"""The speed of ``spectrum(..., rtol=0.01)``, and the accuracy of its values and its counts.

    python -m benchmarks.spectrum [speed] [large] [accuracy]

The public graphs come from BALANCING_DATA_DIR, and those that are not there are left out. Speed is
a ratio to 200 pairs of SciPy products with a block of 40 columns. Accuracy is against the
eigenvalues of the dense Gram matrix.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

import balancing
from balancing.core.arrays import Floats
from benchmarks.solvers.matrices import power_law
from benchmarks.solvers.measure import Timing, header, in_turns, row

K, RTOL = 40, 0.01
DELTAS = np.geomspace(0.003, 0.3, 200)


def public(file: str) -> sp.csr_array | None:
    path = Path(os.environ.get("BALANCING_DATA_DIR", "."), file)
    return balancing.load(path).matrix if path.exists() else None


def timed(call: Callable[[], object]) -> Timing:
    start = time.perf_counter()
    call()
    return Timing(time.perf_counter() - start)


def product_pairs(A: sp.csr_array, block: Floats) -> None:
    for _ in range(200):
        A.T @ (A @ block)


def speed() -> None:
    """The whole call, with the count, at k = 40"""
    header("Graph", "γ", "converged", "cluster", "spectrum", "200 pairs", "ratio")
    for file in ("paper/Oregon-1.mat", "large/p2p-Gnutella24.txt"):
        if (A := public(file)) is None:
            continue
        block = np.random.default_rng(0).random((A.shape[1], K))
        for gamma in (1e-8, 1e-12):
            result = balancing.balance(A, gamma=gamma)
            solve = partial(balancing.spectrum, result, K, rtol=RTOL)
            found = solve()
            ours, pairs = in_turns(
                partial(timed, solve), partial(timed, partial(product_pairs, A, block))
            )
            cost = ours, pairs, f"{ours.seconds / pairs.seconds:.2f}"
            row(Path(file).stem, f"{gamma:g}", found.converged, found.cluster_size, *cost)


def large() -> None:
    """k = 10 and γ = 1e-8, in pairs of SciPy products with one vector; medians of three rounds"""
    header("Graph", "nonzeros", "converged", "spectrum", "pairs")
    graphs = {
        "soc-Slashdot0902": public("large/soc-Slashdot0902.txt.gz"),
        "power law": power_law(100_000, 1_000_000),
    }
    for name, A in graphs.items():
        if A is None:
            continue
        result, x, rounds = balancing.balance(A, gamma=1e-8), np.ones(A.shape[1]), []
        for _ in range(3):
            pair, start = timed(partial(product_pairs, A, x)).seconds / 200, time.perf_counter()
            found = balancing.spectrum(result, 10, rtol=RTOL)
            seconds = time.perf_counter() - start
            rounds.append((seconds, seconds / pair))
        seconds, pairs = np.median(rounds, axis=0)
        row(name, f"{A.nnz:,}", found.converged, Timing(seconds), f"{pairs:,.0f}")


def cases() -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for file, gamma in (
        ("communities/cora.gml", 1e-12),
        ("communities/cora.gml", 1e-7),
        ("communities/polblogs.gml", 1e-12),
        ("communities/eurosis.gml", 1e-10),
        ("labelled/citeseer.npz", 1e-10),
        ("labelled/openflights.npz", 1e-8),
    ):
        if (A := public(file)) is not None:
            yield Path(file).stem, A, {"gamma": gamma}
    rng = np.random.default_rng(0)
    groups = np.arange(2400) // 40
    linked = rng.random((2400, 2400)) < np.where(groups[:, None] == groups, 0.3, 2e-4)
    yield "60 planted groups", sp.csr_array(1.0 * (linked | linked.T)), {}
    yield "preferential attachment", nx.barabasi_albert_graph(2500, 2, seed=0), {"gamma": 1e-12}
    yield "geometric", nx.random_geometric_graph(2000, 0.04, seed=0), {"gamma": 1e-8}
    yield "grid", nx.grid_2d_graph(44, 45), {}
    totals = {"row_sums": rng.lognormal(size=1500), "col_sums": rng.lognormal(size=4000)}
    wide = sp.random_array((1500, 4000), density=0.0012, rng=rng)
    yield "1,500 × 4,000, unequal totals", wide, {"gamma": 1e-9, "rescale_totals": True, **totals}


def accuracy() -> None:
    """The largest errors; that of the count is a share of 5% or 3, over 200 δ from 0.003 to 0.3"""
    header("Matrix", "γ", "error in 1 − σ", "error in the count", "δ beyond that", "δ outside band")
    for name, A, options in cases():
        result = balancing.balance(A, **options)
        found = balancing.spectrum(result, K, rtol=RTOL)
        P = result.balanced().toarray() + result.gamma * np.outer(result.r, result.c)
        P /= np.sqrt(np.outer(result.row_sums, result.col_sums))
        gaps = 1 - np.sqrt(np.linalg.eigvalsh(P @ P.T)[::-1].clip(0))
        values = np.abs(1 - found.values - gaps[:K]) / np.maximum(gaps[:K], 1e-9)
        true, (low, high) = np.searchsorted(gaps, DELTAS, "right"), found.count_bounds(DELTAS)
        errors = np.abs(found.count_within(DELTAS) - true) / np.maximum(0.05 * true, 3)
        misses = np.sum(errors > 1), np.sum((true < low) | (true > high))
        row(name, f"{result.gamma:g}", f"{values.max():.2%}", f"{errors.max():.2f}", *misses)


SECTIONS = {"speed": speed, "large": large, "accuracy": accuracy}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(__doc__)
    for section in sys.argv[1:] or SECTIONS:
        print(f"\n## {SECTIONS[section].__doc__}\n")
        SECTIONS[section]()
