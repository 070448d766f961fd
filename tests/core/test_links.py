"""``Result.links``."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse.linalg import aslinearoperator

from balancing import InputError, balance, transport


def test_an_undirected_link_is_listed_once_under_its_nodes_with_its_ranks():
    graph = nx.les_miserables_graph()
    result = balance(graph, softness=0.1)
    links, P = result.links(), result.to_frame()
    assert len(links) == graph.number_of_edges() and links.after.is_monotonic_decreasing
    for link in links.itertuples():
        assert link.before == graph.edges[link.source, link.target]["weight"]
        assert link.after == pytest.approx(P.at[link.source, link.target])
    assert list(links.rank_before) == list(links.before.rank(method="min", ascending=False))
    rounded = np.log(links.after).round(6)
    assert list(links.rank_after) == list(rounded.rank(method="min", ascending=False))


def test_both_directions_are_listed_when_they_differ_before_or_after():
    assert len(balance([[1, 2], [2, 1]]).links()) == 3
    assert len(balance([[1, 2], [3, 1]]).links()) == 4
    assert len(balance([[1, 2], [2, 1]], row_sums=[1, 3], col_sums=[2, 2]).links()) == 4
    assert len(balance(pd.DataFrame([[1, 2], [2, 1]], columns=["a", "b"])).links()) == 4


def test_the_ends_are_the_callers_own_objects():
    grid = nx.grid_2d_graph(2, 3)
    links = balance(grid).links()
    assert all(grid.has_edge(*ends) for ends in zip(links.source, links.target, strict=True))
    rows = pd.MultiIndex.from_tuples([("a", 1), ("a", 2)])
    links = balance(pd.DataFrame([[9, 1], [1, 0]], rows, [2023, 2024]), softness=1).links()
    assert (links.source[0], links.target[0]) == (("a", 1), 2023) and len(links) == 3


def test_a_transport_plan_lists_its_pairs():
    costs = pd.DataFrame([[0, np.inf], [5, 0]], ["x", "y"], ["u", "v"])
    links = transport(costs, 0.1, row_sums=[1, 5], col_sums=[3, 3]).links()
    assert links.round(6).to_numpy().tolist() == [["y", "v", 3], ["y", "u", 2], ["x", "u", 1]]


def test_an_operator_has_no_links_to_list():
    with pytest.raises(InputError, match="needs the entries"):
        balance(aslinearoperator(np.ones((2, 2)))).links()
