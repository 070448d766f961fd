import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from balancing import balance
from balancing.analysis.node_factors import node_factors


def hubs(seed):
    """Directed, with degrees from 3 to over 40, and weights that vary little."""
    rng = np.random.default_rng(seed)
    A = nx.to_numpy_array(nx.barabasi_albert_graph(200, 3, seed=seed))
    return A * rng.uniform(0.8, 1.25, A.shape)


@pytest.mark.parametrize("seed", range(3))
def test_a_node_with_unusual_weights_is_marked_in_that_role_and_a_mere_hub_is_not(seed):
    A = hubs(seed)
    hub = (A > 0).sum(axis=1).argmax()
    A[150] *= 1000
    A[:, 60] /= 1000
    table = node_factors(balance(A, softness=0.1)).set_index(["role", "position"])
    assert table.unexplained["sender", 150] and table.log10_surprise["sender", 150] < -2
    assert table.unexplained["receiver", 60] and table.log10_surprise["receiver", 60] > 2
    assert not table.unexplained[[("receiver", 150), ("sender", 60), ("sender", hub)]].any()
    assert table.unexplained.mean() < 0.05


def test_the_columns_are_those_of_the_graph():
    graph = nx.les_miserables_graph()
    graph.add_node("nobody")
    result = balance(graph, softness=0.1)
    table = node_factors(result).set_index("node")
    assert set(table.role) == {"node"} and len(table) == 77
    assert table.degree["Valjean"] == graph.degree["Valjean"]
    assert table.strength["Valjean"] == graph.degree("Valjean", weight="weight")
    r = result.scalings()[0].drop("nobody")
    assert 10 ** table.log10_factor.to_numpy() == pytest.approx(sorted(r / r.median())[::-1])


def test_factors_that_balancing_leaves_open_do_not_depend_on_the_start():
    block = np.random.default_rng(0).uniform(1, 2, (4, 4))
    A = sp.block_diag([block, 1e6 * block])
    starts = None, balance(sp.block_diag([block, block]), row_sums=1, col_sums=1, gamma=5)
    first, second = (node_factors(balance(A, "sinkhorn", start=start)) for start in starts)
    assert first.log10_factor.to_numpy() == pytest.approx(second.log10_factor.to_numpy())
    assert np.ptp(first.log10_factor[first.role == "receiver"]) == pytest.approx(3, abs=0.3)
