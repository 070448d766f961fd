"""Soft totals and the backbone.

    python -m benchmarks.backbone [quality] [speed]

The public graphs come from BALANCING_DATA_DIR. Quality is measured on those with weights and known
groups, as undirected graphs without self-links, each thinned to two links a node.
"""

import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import balancing
from balancing.core.arrays import Floats, Ints
from benchmarks.solvers.measure import Timing, best_of, header, row

DATA = Path(os.environ.get("BALANCING_DATA_DIR", "."))


def weighted_graphs() -> Iterator[tuple[str, sp.coo_array, np.ndarray]]:
    """The upper triangle and the groups of each graph that has links to spare."""
    for file in sorted(DATA.glob("labelled*/*.npz")):
        A = sp.csr_array(sp.load_npz(file), dtype=float)
        if A.shape[0] == A.shape[1]:
            upper = sp.coo_array(sp.triu(A + A.T, 1))
            if np.ptp(A.data) and upper.nnz > 3 * A.shape[0]:
                groups = file.with_suffix(".labels.txt").read_text(encoding="utf-8").splitlines()
                yield file.stem, upper, np.array(groups)


def kept_links(upper: sp.coo_array) -> dict[str, tuple[Ints, Ints]]:
    """The two ends of the links that each ranking keeps."""
    A, count = sp.csr_array(upper + upper.T), 2 * upper.shape[0]
    ends = np.array([upper.row, upper.col])
    shares, degrees = upper.data / A.sum(axis=1)[ends], np.diff(A.indptr)[ends]
    result = balancing.balance(A, softness=0.1)
    scores: dict[str, Floats] = {
        "weight": upper.data,
        # Serrano, Boguñá and Vespignani (2009): the smaller of a link's two p-values.
        "disparity filter": -((1 - shares) ** (degrees - 1)).min(axis=0),
        "larger share": shares.max(axis=0),
        "balanced, no forest": upper.data * result.r[upper.row] * result.c[upper.col],
    }
    ties = np.random.default_rng(0).random(upper.nnz)  # files tend to list nodes group by group
    kept = {name: tuple(ends[:, np.lexsort((ties, -x))[:count]]) for name, x in scores.items()}
    return kept | {"`backbone`": sp.triu(balancing.backbone(A).matrix).nonzero()}


def quality() -> None:
    """Linked nodes that keep a link / kept links inside a known group, in percent"""
    table = []
    for name, upper, groups in weighted_graphs():
        kept, linked = kept_links(upper), np.union1d(upper.row, upper.col).size
        if not table:
            header("graph", *kept)
        scores = []
        for i, j in kept.values():
            known = (groups[i] != "?") & (groups[j] != "?")
            scores.append(
                (np.union1d(i, j).size / linked, np.mean((groups[i] == groups[j])[known]))
            )
        table.append(100 * np.array(scores))
        row(name, *(f"{nodes:.0f} / {inside:.0f}" for nodes, inside in table[-1]))
    row("mean", *(f"{nodes:.1f} / {inside:.1f}" for nodes, inside in np.mean(table, axis=0)))


def speed() -> None:
    """Softness 0.1, to a residual of 1e-10; a pair is SciPy's Ax and Aᵀy"""
    header("graph", "`balance`", "pairs", "products", "by `sinkhorn`", "`backbone`")
    for file in ("paper/email-Eu-core.txt", "paper/Oregon-1.mat", "large/soc-Slashdot0902.txt.gz"):
        A = balancing.load(DATA / file).matrix
        pair = best_of(partial(product_pair, A, np.ones(A.shape[0])))[0]
        seconds, result = best_of(partial(balancing.balance, A, softness=0.1))
        sweeps = balancing.balance(A, "sinkhorn", softness=0.1)
        assert result.converged and sweeps.converged
        cost = Timing(seconds), f"{seconds / pair:.0f}", result.products, sweeps.products
        row(
            Path(file).name.split(".")[0], *cost, Timing(best_of(partial(balancing.backbone, A))[0])
        )


def product_pair(A: sp.csr_array, x: Floats) -> None:
    A.T @ (A @ x)


SECTIONS = {"quality": quality, "speed": speed}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(__doc__)
    for section in sys.argv[1:] or SECTIONS:
        print(f"\n## {SECTIONS[section].__doc__}\n")
        SECTIONS[section]()
