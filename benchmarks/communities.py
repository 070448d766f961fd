"""Communities beside Leiden and Infomap. Needs the peers extra.

    python benchmarks/communities.py [TABLE ...] --data-dir DIR

Scores are adjusted mutual information with the known groups, as scikit-learn computes it, over the
nodes whose group is known. Leiden (igraph) maximises modularity until it is stable. Infomap finds
two levels. Both keep the weights, and see a directed or bipartite graph as an undirected one.
"""

import argparse
import os
import random
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import igraph
import infomap
import numpy as np
import scipy.sparse as sp
from sklearn import datasets
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_mutual_info_score

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import balancing
from balancing.analysis.communities import detect, search
from balancing.analysis.communities.embedding import Embedding, embed
from balancing.analysis.communities.measures import modularity
from balancing.analysis.communities.network import Network
from benchmarks import community_graphs as graphs

SEEDS = range(200, 203)  # of the generated graphs; the rules were developed on seeds below 120
COLUMNS = ("known k", "k found", "automatic", "best level", "k given", "Leiden", "Infomap")

LFR = [(1000, 15, 0.3), (1000, 15, 0.5), (1000, 15, 0.6), (1000, 15, 0.7), (1000, 8, 0.4)]
LFR += [(300, 12, 0.4), (5000, 15, 0.5)]
PLANTED: dict[str, Callable[[int], graphs.Labelled]] = {
    **{
        f"LFR, {n:,} nodes, degree {degree}, μ = {mu}": partial(graphs.lfr, n, mu, degree=degree)
        for n, degree, mu in LFR
    },
    "one group of 1,000 and five of 20": graphs.giant_and_dwarfs,
    "sizes 20 to 600": lambda s: graphs.planted([600, 250, 120, 60, 30, 20], 14, 0.3, s),
    "two halves, degree 4": lambda s: graphs.planted([800, 800], 4, 0.25, s),
    "four groups of 32, near the limit": lambda s: graphs.planted([32] * 4, 16, 0.63, s),
    "heavy-tailed degrees": lambda s: graphs.planted([300, 250, 150, 100], 12, 0.4, s, tail=1.8),
    "in the weights only, 3:1, degree 20": lambda s: graphs.heavier_within([100] * 4, 20, 3, s),
    "in noisy weights only, 5:1, degree 40": lambda s: graphs.weighted([80] * 6, 40, 5, s),
    "in noisy weights only, 3:1, degree 20": lambda s: graphs.weighted([100] * 4, 20, 3, s),
    "directed": lambda s: graphs.directed([250, 200, 150, 80, 40], 6, 0.4, s),
    "bipartite": lambda s: graphs.bipartite([200, 120, 100, 60], [60, 120, 40, 80], 8, 0.35, s),
    "bipartite, 60 × 3,000": lambda s: graphs.bipartite([20] * 3, [1000] * 3, 300, 0.2, s),
    "4 × 4 hierarchy, scored on the 16": graphs.hierarchy,
    "three nearest-neighbour blobs": partial(graphs.blobs, 300),
    "two sides that link across": partial(graphs.cycle, 2, directed=False),
    "directed cycle of three groups": partial(graphs.cycle, 3),
    "ring of 150 cliques of 6": lambda s: graphs.ring_of_cliques(150, 6),
}
RANDOM: dict[str, Callable[[int], object]] = {
    "Erdős–Rényi, n = 30, degree 4": lambda s: graphs.random_graph(30, 4, s),
    "Erdős–Rényi, n = 500, degree 2": lambda s: graphs.random_graph(500, 2, s),
    "Erdős–Rényi, n = 1,000, degree 8": lambda s: graphs.random_graph(1000, 8, s),
    "Erdős–Rényi, n = 200, degree 100": lambda s: graphs.random_graph(200, 100, s),
    "random directed, n = 400": lambda s: graphs.directed([400], 5, 1, s)[0],
    "random bipartite, 300 × 150": lambda s: graphs.bipartite([300], [150], 5, 1, s)[0],
    "random bipartite, 30 × 1,000": partial(graphs.random_table, 30, 1000, 0.1),
    "random bipartite, 5 × 500": partial(graphs.random_table, 5, 500, 0.3),
    "Pareto weights, n = 300": partial(graphs.heavy_tailed, 300, 10, "pareto"),
    "log-normal weights, n = 300": partial(graphs.heavy_tailed, 300, 10, "log-normal"),
    "rank-one Poisson table, sparse": partial(graphs.rank_one_counts, 100, 150, 0.3),
    "rank-one Poisson table, full": partial(graphs.rank_one_counts, 40, 60, 20),
    "rank one times log-normal noise, 80 × 80": partial(graphs.rank_one_flows, 80),
    "Chung-Lu, exponent 2.1, n = 1,000": partial(graphs.chung_lu, 1000, 8),
}


def undirected(matrix: sp.csr_array) -> sp.csr_array:
    return Network.from_matrix(matrix, matrix.shape[0] != matrix.shape[1]).links


def as_igraph(matrix: sp.csr_array) -> igraph.Graph:
    links = sp.triu(undirected(matrix))
    edges = np.c_[links.row, links.col]
    return igraph.Graph(links.shape[0], edges, edge_attrs={"weight": links.data})


def leiden(matrix: sp.csr_array, seed: int) -> np.ndarray:
    random.seed(seed)  # igraph draws from Python's generator
    found = as_igraph(matrix).community_leiden("modularity", weights="weight", n_iterations=-1)
    return np.array(found.membership)


def map_equation(matrix: sp.csr_array, seed: int) -> np.ndarray:
    links = sp.triu(undirected(matrix))
    search = infomap.Infomap(two_level=True, silent=True, seed=seed + 1)
    search.add_nodes(range(links.shape[0]))
    search.add_links(zip(links.row.tolist(), links.col.tolist(), links.data.tolist(), strict=True))
    modules = search.run().modules()
    return np.array([modules[node] for node in range(links.shape[0])])


def agreement(known: np.ndarray, labels: np.ndarray) -> float:
    labelled = np.flatnonzero(known.astype(str) != graphs.UNKNOWN)
    return float(adjusted_mutual_info_score(known[labelled], labels[labelled]))


def scores(matrix: sp.csr_array, known: np.ndarray, seed: int) -> list[float]:
    k, found = len(set(known) - {graphs.UNKNOWN}), balancing.communities(matrix, seed=seed)
    levels = [agreement(known, labels) for labels in found.levels]
    others = found.with_k(k).labels, leiden(matrix, seed), map_equation(matrix, seed)
    return [k, found.k, levels[found.level], max(levels), *(agreement(known, x) for x in others)]


def line(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def header(*titles: str) -> None:
    line(*titles)
    line("---", *["---:"] * (len(titles) - 1))


def report(name: str, values: np.ndarray, *, counts: bool = True) -> None:
    """An automatic score more than 0.02 below Leiden's is set in bold."""
    cells = [f"{x:z.3f}" for x in values[2:]]
    if values[2] < values[5] - 0.02:
        cells[0] = f"**{cells[0]}**"
    line(name, *(f"{x:.0f}" if counts else "" for x in values[:2]), *cells)


def real_graphs(names: tuple[str, ...], folder: Path) -> None:
    header("graph", *COLUMNS)
    means = []
    for name in names:
        case = graphs.real(name, folder)
        means.append(np.mean([scores(*case, seed) for seed in range(3)], axis=0))
        report(name, means[-1])
    report("mean", np.mean(means, axis=0), counts=False)
    _, _, automatic, _, given, rival, _ = np.transpose(means)
    print()
    for title, leads in (("over Leiden", automatic - rival), ("of k given", given - automatic)):
        error = leads.std(ddof=1) / np.sqrt(len(leads))
        print(f"Lead {title}: {leads.mean():.3f} ± {error:.3f} (standard error)")


def planted(folder: Path) -> None:
    header("graph", *COLUMNS)
    for name, make in PLANTED.items():
        report(name, np.mean([scores(*make(seed), seed) for seed in SEEDS], axis=0))


def regularised_spectral(table: np.ndarray, k: int, seed: int) -> np.ndarray:
    """k-means on the unit rows of k left singular vectors, with each sum raised by the mean one."""
    rows, cols = (sums + sums.mean() for sums in (table.sum(axis=1), table.sum(axis=0)))
    left = np.linalg.svd(table / np.sqrt(np.outer(rows, cols)), full_matrices=False)[0][:, :k]
    left /= np.linalg.norm(left, axis=1, keepdims=True)
    return KMeans(k, n_init=10, random_state=seed).fit_predict(left)


def dense_tables(folder: Path) -> None:
    """scikit-learn's tables as bipartite graphs. Columns in unlike units get a maximum of 1."""
    header("table", "automatic", "k given", "regularised spectral, k given")
    for name in ("digits", "iris", "wine", "breast_cancer"):
        table, known = getattr(datasets, f"load_{name}")(return_X_y=True)
        if name in ("wine", "breast_cancer"):
            table /= table.max(axis=0)
        k, runs = len(set(known)), []
        for seed in range(3):
            found = balancing.communities(table, seed=seed)
            labels = found.labels, found.with_k(k).labels, regularised_spectral(table, k, seed)
            runs.append([agreement(known, x) for x in labels])
        line(name, *(f"{x:.3f}" for x in np.mean(runs, axis=0)))


def ablation(folder: Path) -> None:
    """Take away each use of balancing: in the weights, and as the source of vectors."""

    def unit_factors(matrix: sp.csr_array, **_: object) -> SimpleNamespace:
        return SimpleNamespace(r=np.ones(matrix.shape[0]), c=np.ones(matrix.shape[1]))

    def no_vectors(*args: object) -> Embedding:
        found = embed(*args)
        return replace(found, values=0 * found.values, vectors=0 * found.vectors)

    def mean(group: list[graphs.Labelled]) -> str:
        found = [agreement(known, balancing.communities(A).labels) for A, known in group]
        return f"{np.mean(found):z.3f}"

    real = [graphs.real(name, folder) for name in graphs.REAL + graphs.LABELLED]
    cases = {
        "13 unweighted real graphs": [x for x in real if np.ptp(x[0].data) == 0],
        "8 weighted real graphs": [x for x in real if np.ptp(x[0].data) > 0],
        "directed cycle of three groups": [graphs.cycle(3, seed) for seed in SEEDS],
    }
    no_across = patch.object(search, "search_across", lambda *_: None)
    header("graphs", "as it is", "weights not balanced", "vectors not used")
    for name, group in cases.items():
        cells = [mean(group)]
        with patch.object(search, "balance", unit_factors):
            cells.append(mean(group))
        with patch.object(detect, "embed", no_vectors), no_across:
            cells.append(mean(group))
        line(name, *cells)


def unstructured(folder: Path) -> None:
    header("graph", "said to have none, of 20")
    for name, make in RANDOM.items():
        line(name, sum(not balancing.communities(make(s)).has_structure for s in range(200, 220)))


def speed(folder: Path) -> None:
    """Building igraph's graph is not timed; all that `communities` does is."""
    matrix = graphs.simple(balancing.load(folder / "large" / "soc-Slashdot0902.txt.gz").matrix)
    graph, network = as_igraph(matrix), Network.from_matrix(matrix, False)
    methods = {
        "`communities`": lambda: balancing.communities(matrix).labels,
        "Leiden, two iterations": lambda: np.array(
            graph.community_leiden("modularity", n_iterations=2).membership
        ),
    }
    header("Slashdot", "seconds", "processor seconds", "groups", "modularity")
    for name, method in methods.items():
        wall, processor = time.perf_counter(), time.process_time()
        labels = method()
        times = f"{time.perf_counter() - wall:.1f}", f"{time.process_time() - processor:.1f}"
        line(name, *times, labels.max() + 1, f"{modularity(network, labels):.3f}")


def main() -> None:
    tables = {
        "held-out": partial(real_graphs, graphs.HELD_OUT),
        "real": partial(real_graphs, graphs.REAL + graphs.LABELLED),
        "tables": dense_tables,
        "planted": planted,
        "random": unstructured,
        "ablation": ablation,
        "speed": speed,
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--data-dir", type=Path, default=os.environ.get("BALANCING_DATA_DIR"))
    args = parser.parse_args()
    chosen = args.tables or list(tables)
    if unknown := set(chosen) - set(tables):
        parser.error(f"there is no table {unknown.pop()!r}")
    if args.data_dir is None and {"held-out", "real", "ablation", "speed"} & set(chosen):
        parser.error("the real graphs need --data-dir or BALANCING_DATA_DIR")
    for name in chosen:
        tables[name](args.data_dir)
        print()


if __name__ == "__main__":
    main()
