"""Graphs with known groups, and graphs with none, for the communities benchmark and tests.

Each function returns a sparse matrix and, where there are groups, the group of every node.
"""

from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

import balancing
from balancing.formats import load_groups

Labelled = tuple[sp.csr_array, np.ndarray]
REAL = ("karate", "dolphins", "football", "polbooks", "polblogs", "eurosis", "cora", "email")
LABELLED = (
    *("citeseer", "cora_full", "cstr", "news2", "openflights", "school1", "ukfaculty"),
    *("cora_hci", "macaque", "news3", "news5_sparse", "school2", "usairports"),
)  # each is NAME.npz with NAME.labels.txt
HELD_OUT = (
    *("amherst", "as", "caltech", "classic3", "congress_rt", "fb_pages", "haverford", "lastfm"),
    *("law_friends", "pubmed", "reed", "simmons", "wiki", "yeast"),
)  # in the same form; a check, so tune nothing on them
FOOD_WEBS = ("StMarks", "baydry", "cypdry")
UNKNOWN = "?"


def real(name: str, folder: Path) -> Labelled:
    """A public graph with its published groups. Those of REAL are made undirected and unweighted.

    The groups of a bipartite graph are those of its rows.
    """
    if name not in REAL:
        folder /= "labelled-more" if name in HELD_OUT else "labelled"
        matrix = sp.csr_array(sp.load_npz(folder / f"{name}.npz"), dtype=float)
        text = (folder / f"{name}.labels.txt").read_text(encoding="utf-8")
        return matrix, np.array(text.splitlines())
    if name == "email":
        data = balancing.load(folder / "paper" / "email-Eu-core.txt")
        known = load_groups(
            folder / "paper" / "email-Eu-core-department-labels.txt", data.row_labels
        )
    else:
        data = balancing.load(folder / "communities" / f"{name}.gml")
        known = data.row_attributes[data.group_attribute]
    return simple(data.matrix), np.array(known, dtype=str)


def adjacency(graph: nx.Graph) -> sp.csr_array:
    """The undirected, unweighted, loop-free matrix of a graph."""
    return simple(nx.to_scipy_sparse_array(graph, weight=None))


def simple(matrix: sp.sparray) -> sp.csr_array:
    upper = sp.triu(matrix + matrix.T, 1) != 0
    return sp.csr_array(upper + upper.T, dtype=float)


def lfr(n: int, mu: float, seed: int, degree: int = 15, largest: int = 100) -> Labelled:
    """NetworkX's LFR graph. Its share of links between groups comes out well above ``mu``."""
    graph = nx.LFR_benchmark_graph(
        n, 2.5, 1.5, mu, average_degree=degree, max_degree=50,
        min_community=20, max_community=largest, seed=seed,
    )  # fmt: skip
    return adjacency(graph), np.array([min(graph.nodes[v]["community"]) for v in graph])


def planted_arcs(
    rows: np.ndarray, cols: np.ndarray, arcs: int, mixing: float, seed: int, tail: float = np.inf
) -> sp.csr_array:
    """Random arcs that stay in their group, but for a share ``mixing`` that go anywhere.

    A finite ``tail`` gives the nodes Pareto-distributed degrees with that exponent.
    """
    rng = np.random.default_rng(seed)
    row_odds = rng.random(len(rows)) ** (-1 / tail)
    col_odds = row_odds if cols is rows else rng.random(len(cols)) ** (-1 / tail)

    def draw(odds: np.ndarray, size: int) -> np.ndarray:
        return rng.choice(len(odds), size, p=odds / odds.sum())

    sources, targets = draw(row_odds, arcs), draw(col_odds, arcs)
    stays = rng.random(arcs) >= mixing
    for group in np.unique(rows):
        chosen = stays & (rows[sources] == group)
        targets[chosen] = draw(col_odds * (cols == group), int(chosen.sum()))
    counts = sp.csr_array((np.ones(arcs), (sources, targets)), shape=(len(rows), len(cols)))
    return counts.sign()


def blocks(sizes: ArrayLike) -> np.ndarray:
    return np.repeat(np.arange(np.size(sizes)), sizes)


def planted(
    sizes: list[int], degree: float, mixing: float, seed: int, tail: float = np.inf
) -> Labelled:
    groups = blocks(sizes)
    arcs = planted_arcs(groups, groups, int(len(groups) * degree / 2), mixing, seed, tail)
    return simple(arcs), groups


def directed(sizes: list[int], degree: float, mixing: float, seed: int) -> Labelled:
    groups = blocks(sizes)
    return planted_arcs(groups, groups, int(len(groups) * degree), mixing, seed, 3), groups


def bipartite(
    rows: list[int], cols: list[int], degree: float, mixing: float, seed: int
) -> Labelled:
    """The groups are those of the rows, then those of the columns."""
    sides = blocks(rows), blocks(cols)
    return planted_arcs(*sides, int(sum(rows) * degree), mixing, seed, 3), np.concatenate(sides)


def weighted(sizes: list[int], degree: float, contrast: float, seed: int) -> Labelled:
    """A random pattern with log-normal weights, ``contrast`` times heavier within groups."""
    groups = blocks(sizes)
    upper = sp.triu(planted(sizes, degree, 1.0, seed)[0]).tocoo()
    weights = np.random.default_rng(seed).lognormal(0, 0.7, upper.nnz)
    upper.data = weights * np.where(groups[upper.row] == groups[upper.col], contrast, 1.0)
    return sp.csr_array(upper + upper.T), groups


def heavier_within(sizes: list[int], degree: float, contrast: float, seed: int) -> Labelled:
    """A random pattern whose links weigh ``contrast`` within groups and 1 between them."""
    groups = blocks(sizes)
    upper = sp.triu(random_graph(len(groups), degree, seed)).tocoo()
    upper.data = np.where(groups[upper.row] == groups[upper.col], contrast, 1.0)
    return sp.csr_array(upper + upper.T), groups


def block_model(sizes: list[int], odds: ArrayLike, seed: int, directed: bool = False) -> Labelled:
    """Two nodes are linked with the ``odds`` of their two groups."""
    groups = blocks(sizes)
    drawn = np.random.default_rng(seed).random((len(groups),) * 2)
    linked = drawn < np.asarray(odds)[groups][:, groups]
    np.fill_diagonal(linked, False)
    arcs = sp.csr_array(linked, dtype=float)
    return arcs if directed else simple(sp.triu(arcs)), groups


def giant_and_dwarfs(seed: int) -> Labelled:
    """One group of 1,000 nodes and five of 20."""
    return block_model([1000] + [20] * 5, 0.001 + np.diag([0.02] + [0.5] * 5), seed)


def hierarchy(seed: int) -> Labelled:
    """Four groups of four groups of 32. The labels are the 16; over 4 they are the four."""
    odds = 0.005 + 0.035 * np.kron(np.eye(4), np.ones((4, 4))) + 0.3 * np.eye(16)
    return block_model([32] * 16, odds, seed)


def cycle(groups: int, seed: int, directed: bool = True) -> Labelled:
    """Groups of 100 whose links mostly go to the next group."""
    return block_model([100] * groups, 0.003 + 0.08 * np.roll(np.eye(groups), 1, 1), seed, directed)


def blobs(size: int, seed: int) -> Labelled:
    """Three Gaussian clouds in the plane, each point joined to its ten nearest neighbours."""
    groups = blocks([size] * 3)
    points = np.random.default_rng(seed).normal(np.array([[0, 0], [5, 0], [2.5, 4.5]])[groups])
    nearest = KDTree(points).query(points, 11)[1].ravel()
    arcs = np.ones(len(nearest)), (np.repeat(np.arange(len(groups)), 11), nearest)
    return simple(sp.csr_array(arcs)), groups


def ring_of_cliques(cliques: int, size: int) -> Labelled:
    graph = nx.ring_of_cliques(cliques, size)
    return adjacency(graph), np.array(list(graph)) // size


def components(count: int, seed: int) -> Labelled:
    """Separate connected random graphs of 5 to 40 nodes."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(5, 41, count)
    parts = [simple(sp.csr_array((rng.random((n, n)) < 0.3) + np.eye(n, k=1))) for n in sizes]
    return sp.csr_array(sp.block_diag(parts)), blocks(sizes)


def random_graph(n: int, degree: float, seed: int) -> sp.csr_array:
    return adjacency(nx.gnm_random_graph(n, int(n * degree / 2), seed=seed))


def configuration(n: int, seed: int) -> sp.csr_array:
    """Power-law degrees, wired at random."""
    degrees = np.minimum(3 * np.random.default_rng(seed).random(n) ** (-1 / 1.5), n / 5).astype(int)
    degrees[0] += degrees.sum() % 2
    return adjacency(nx.configuration_model(degrees.tolist(), seed=seed))


def random_table(rows: int, cols: int, density: float, seed: int) -> sp.csr_array:
    return sp.csr_array(np.random.default_rng(seed).random((rows, cols)) < density, dtype=float)


def heavy_tailed(n: int, degree: float, law: str, seed: int) -> sp.csr_array:
    """A random graph with "pareto" (index 1.2) or "log-normal" (σ = 2) weights."""
    upper, rng = sp.triu(random_graph(n, degree, seed)).tocoo(), np.random.default_rng(seed)
    pareto = law == "pareto"
    upper.data = 1 + rng.pareto(1.2, upper.nnz) if pareto else rng.lognormal(0, 2, upper.nnz)
    return sp.csr_array(upper + upper.T)


def rank_one_counts(rows: int, cols: int, scale: float, seed: int) -> sp.csr_array:
    """Poisson counts whose means are a log-normal factor for the row times one for the column."""
    rng = np.random.default_rng(seed)
    means = scale * np.outer(rng.lognormal(size=rows), rng.lognormal(size=cols))
    return sp.csr_array(rng.poisson(means), dtype=float)


def rank_one_flows(n: int, seed: int) -> sp.csr_array:
    """A trade table without regions: log-normal sizes (σ = 1.5) times log-normal noise (σ = 1)."""
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(0, 1.5, n)
    return sp.csr_array(np.outer(sizes, sizes) * rng.lognormal(0, 1, (n, n)))


def chung_lu(n: int, degree: float, seed: int) -> sp.csr_array:
    """Expected degrees follow a power law of exponent 2.1."""
    odds = np.arange(1, n + 1) ** (-1 / 1.1)
    return adjacency(nx.expected_degree_graph(degree * odds / odds.mean(), seed=seed))
