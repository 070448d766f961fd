"""The real networks that come with NetworkX, which is imported only when one is asked for."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.dataset import Dataset


def karate() -> Dataset:
    import networkx as nx

    return _from_graph("Karate club", nx.karate_club_graph(), group_attribute="club")


def les_miserables() -> Dataset:
    import networkx as nx

    return _from_graph("Les Misérables", nx.les_miserables_graph())


def florentine_families() -> Dataset:
    import networkx as nx

    return _from_graph("Florentine families", nx.florentine_families_graph())


def southern_women() -> Dataset:
    import networkx as nx

    graph = nx.davis_southern_women_graph()
    women, events = graph.graph["top"], graph.graph["bottom"]
    matrix = nx.bipartite.biadjacency_matrix(graph, women, events, dtype=np.float64)
    return Dataset(sp.csr_array(matrix), list(women), list(events), name="Southern women")


def graph_dataset(
    name: str, values: Any, labels: list[str], groups: dict[str, list[object]]
) -> Dataset:
    """A Dataset whose rows and columns are the same nodes.

    ``groups`` holds the nodes' attributes, of which the first gives the known groups.
    """
    matrix = sp.csr_array(values, dtype=np.float64)
    return Dataset(matrix, labels, labels, [], name, groups, groups, next(iter(groups), None))


def _from_graph(name: str, graph: Any, group_attribute: str | None = None) -> Dataset:
    import networkx as nx

    groups: dict[str, list[object]] = {}
    if group_attribute:
        groups[group_attribute] = [group for _, group in graph.nodes(data=group_attribute)]
    return graph_dataset(name, nx.to_scipy_sparse_array(graph), [str(x) for x in graph], groups)
