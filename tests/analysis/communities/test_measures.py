"""The measures and the model, each against another library or a dense computation."""

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from balancing import Dataset, communities
from balancing.analysis.communities import measures
from balancing.analysis.communities.comparison import Partition, louvain
from balancing.analysis.communities.drift import drift, small_blocks
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.communities.merges import merge_groups
from balancing.analysis.communities.network import Network, members
from balancing.analysis.communities.planted_partition import fit
from benchmarks import community_graphs as graphs


def weighted_digraph(seed):
    arcs, groups = graphs.directed([12, 10, 8], 5, 0.3, seed)
    arcs.data = np.random.default_rng(seed).uniform(0.5, 3, arcs.nnz)
    return Network.from_matrix(arcs, bipartite=False), groups


def test_adjusted_mutual_information_is_scikit_learns():
    rng = np.random.default_rng(0)
    pairs = [([0, 0, 0], [1, 1, 1]), ([0, 1, 2], [2, 0, 1]), ([0, 1, 2], [0, 0, 0]), ([0], [0])]
    for n in rng.integers(4, 200, 25):
        a = rng.integers(rng.integers(1, n), size=n)
        pairs.append((a, np.where(rng.random(n) < 0.5, a, rng.integers(4, size=n))))
    for a, b in pairs:
        expected = adjusted_mutual_info_score(a, b)
        assert measures.adjusted_mutual_information(a, b) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_modularity_and_conductance_are_networkxs(seed):
    network, groups = weighted_digraph(seed)
    parts = [set(nodes.tolist()) for nodes in members(groups)]
    directed, undirected = nx.DiGraph(network.arcs), nx.Graph(network.links)
    for ours, theirs in ((network, directed), (Network(network.links), undirected)):
        expected = nx.community.modularity(theirs, parts)
        assert measures.modularity(ours, groups) == pytest.approx(expected)
    expected = [nx.conductance(undirected, part, weight="weight") for part in parts]
    assert measures.conductance(network, groups) == pytest.approx(expected)


def test_bipartite_modularity_is_barbers():
    matrix, groups = graphs.bipartite([6, 5], [4, 7], 4, 0.3, 0)
    B = matrix.toarray() / matrix.sum()
    excess = B - np.outer(B.sum(axis=1), B.sum(axis=0))
    expected = excess[groups[:11, None] == groups[11:]].sum()
    assert measures.modularity(Network.from_matrix(matrix, True), groups) == pytest.approx(expected)


def test_the_model_is_a_poisson_likelihood_ratio():
    network, groups = weighted_digraph(0)
    model, arcs = fit(network, groups, unit=1.0), network.arcs.toarray()
    chance = np.outer(arcs.sum(axis=1), arcs.sum(axis=0)) / arcs.sum() * (1 - np.eye(30))
    cell = np.where(groups[:, None] == groups, groups, 3)
    density = np.bincount(cell.ravel(), arcs.ravel()) / np.bincount(cell.ravel(), chance.ravel())
    assert model.gain == pytest.approx(
        (arcs * np.log(density[cell] * chance.sum() / arcs.sum())).sum()
    )
    residual = arcs - np.r_[density[:3], model.background][cell] * chance
    expected = ((residual + residual.T) ** 2).sum() / ((arcs + arcs.T) ** 2).sum()
    assert model.unexplained == pytest.approx(expected)


def test_merging_reunites_halves_and_keeps_its_books():
    matrix, known = graphs.planted([30] * 4, 14, 0.1, 0)
    network = Network.from_matrix(matrix, bipartite=False)
    merged = merge_groups(fit(network, np.arange(120) // 15, unit=2.0), None)
    assert adjusted_mutual_info_score(known, merged.labels) == pytest.approx(1)
    assert merged.saving == pytest.approx(fit(network, merged.labels, unit=2.0).saving)


def test_nodes_without_a_known_group_are_left_out():
    network = Network.from_matrix(graphs.ring_of_cliques(3, 4)[0], bipartite=False)
    known = Partition.from_values([*"aaaabbbb", None, None, float("nan"), None])
    assert known.names == ["a", "b"]
    assert known.agreement(louvain(network)) == 1
    assert known.quality(network) == pytest.approx((12 / 13 - 1 / 2, 1 / 13))


def test_pooling_keeps_the_largest_groups():
    pooled = Partition.from_values([*"abbbccd", None]).pooled(2)
    assert pooled.names == ["b", "c", "the rest"]
    assert pooled.labels.tolist() == [2, 0, 0, 0, 1, 1, 2, -1]
    tiny = np.array([False, True, False, False])
    assert Partition.from_values([*"abbbccd"]).pooled(9, tiny).names == [*"cad", "the rest"]


@pytest.mark.parametrize("directed", [False, True])
def test_a_bridge_holds_the_links_between_two_groups_and_their_ends(directed):
    arcs = weighted_digraph(0)[0].arcs
    arcs = arcs if directed else arcs + arcs.T
    names = [str(node) for node in range(30)]
    details = GroupDetails(Dataset(arcs, names, names), communities(arcs, 3))
    labels, both = details.found.labels, (arcs + arcs.T).toarray()
    across = both * (labels[:, None] + labels == 2) * (labels != 1)
    bridge = details.bridge(0, 2)
    assert details.edges[2][bridge.links].sum() == pytest.approx(across.sum() / (4 - 2 * directed))
    assert set(bridge.nodes) == set(np.flatnonzero(across.any(axis=1)))
    carried = across.sum(axis=1)[bridge.nodes]
    assert bridge.share_of_own == pytest.approx(carried / both.sum(axis=1)[bridge.nodes])
    assert bridge.share_of_bridge == pytest.approx(np.sort(2 * carried / carried.sum())[::-1])


def test_the_vectors_drift_from_groups_to_pendant_pairs():
    graph = nx.Graph(graphs.planted([30] * 3, 12, 0.1, 0)[0])
    graph.add_edges_from([(0, 90), (40, 91), (80, 92)])
    network = Network.from_matrix(graphs.adjacency(graph), bipartite=False)
    small, blocks = small_blocks(network)
    assert (np.flatnonzero(small).tolist(), blocks) == ([0, 40, 80, 90, 91, 92], 7)
    usual, tiny = drift(network, small, 3, [1, 1e-10], None)
    assert usual.on_small_blocks < 0.1 and tiny.on_small_blocks > 0.9
    assert usual.modularity > 0.5 > tiny.modularity
