import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_mutual_info_score as agreement

from balancing import InputError, communities
from balancing.analysis.communities.detect import default_gamma
from balancing.errors import Interrupted
from benchmarks import community_graphs as graphs

pytestmark = pytest.mark.slow

THREE, THREE_GROUPS = graphs.planted([40, 30, 20], 10, 0.15, 0)


def with_isolated(matrix, count):
    return sp.csr_array(sp.block_diag([matrix, sp.csr_array((count, count))]))


@pytest.mark.parametrize(
    ("case", "least"),
    [
        (graphs.planted([300, 100, 40, 20], 14, 0.25, 1), 0.95),
        (graphs.planted([150, 100, 100], 14, 0.25, 1, tail=1.8), 0.85),
        (graphs.weighted([50] * 4, 40, 5, 1), 0.85),
        (graphs.directed([120, 80, 50], 8, 0.3, 1), 0.9),
        (graphs.bipartite([80, 60, 40], [30, 60, 40], 10, 0.2, 1), 0.9),
        (graphs.ring_of_cliques(60, 5), 1),
        ((nx.barbell_graph(3, 0), graphs.blocks([3, 3])), 1),
        (graphs.components(40, 1), 1),
        (graphs.giant_and_dwarfs(2), 1),
        (graphs.heavier_within([60] * 4, 20, 3, 1), 0.9),
        (graphs.bipartite([20] * 3, [300] * 3, 200, 0.1, 1), 0.85),
    ],
    ids=[
        *("unequal", "hubs", "weighted", "directed", "bipartite", "ring", "triangles", "pieces"),
        *("giant", "weights alone", "wide"),
    ],
)
def test_planted_groups_and_their_number_are_found(case, least):
    matrix, known = case
    found = communities(matrix)
    linked = ~found.isolated
    assert found.has_structure
    assert len(set(found.labels[linked])) == len(set(known))
    assert agreement(known[linked], found.labels[linked]) >= least - 1e-12


def test_the_eight_real_graphs_agree_with_their_known_groups(data_dir):
    """Leiden's mean is 0.59."""
    automatic, given = [], []
    for name in graphs.REAL:
        matrix, known = graphs.real(name, data_dir)
        automatic.append(agreement(known, communities(matrix).labels))
        given.append(agreement(known, communities(matrix, len(set(known))).labels))
    assert np.mean(automatic) >= 0.66
    assert np.mean(given) >= 0.66


@pytest.mark.parametrize(
    ("name", "leiden"), [("news2", 0.34), ("cstr", 0.70), ("school2", 0.86), ("usairports", 0.49)]
)
def test_weighted_real_graphs_keep_up_with_leiden(name, leiden, data_dir):
    matrix, known = graphs.real(name, data_dir)
    labelled = np.flatnonzero(known != graphs.UNKNOWN)
    assert agreement(known[labelled], communities(matrix).labels[labelled]) > leiden - 0.05


@pytest.mark.parametrize(("groups", "directed"), [(2, False), (3, True), (5, True)])
def test_groups_that_link_across_are_found_and_called_so(groups, directed):
    matrix, known = graphs.cycle(groups, 0, directed)
    found = communities(matrix)
    assert (found.k, found.pattern, found.has_structure) == (groups, "across", True)
    assert agreement(known, found.labels) > 0.9
    assert "link across" in found.message and "chance" not in found.message
    assert agreement(known, communities(matrix, groups, refine=False).labels) > 0.8
    assert found.with_k(groups + 2).k == groups + 2


def test_two_sides_do_not_hide_the_groups_within_them():
    table, known = graphs.bipartite([40, 40], [30, 30], 10, 0.1, 0)
    found = communities(sp.block_array([[None, table], [table.T, None]]))
    assert found.pattern == "inward" and agreement(known, found.labels) > 0.9


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(100), nx.grid_2d_graph(15, 15), nx.watts_strogatz_graph(120, 6, 0)]
)
def test_the_cuts_of_a_lattice_are_called_arbitrary(graph):
    assert "cuts are arbitrary" in communities(graph).message


def test_a_ring_of_cliques_is_no_lattice():
    found = communities(nx.ring_of_cliques(30, 4))
    assert found.k == 30 and "arbitrary" not in found.message


def test_the_right_k_keeps_a_right_answer_despite_a_stray_pair():
    matrix, known = graphs.giant_and_dwarfs(0)
    found = communities(sp.block_diag([matrix, np.ones((2, 2))]))
    assert found.k == 7
    assert agreement(known, found.with_k(6).labels[:-2]) == pytest.approx(1)


@pytest.mark.parametrize("mu", [0.3, 0.55])
def test_lfr_groups_are_as_good_as_louvains_even_when_faint(mu):
    matrix, known = graphs.lfr(1000, mu, 3)
    rival = np.zeros_like(known)
    for number, nodes in enumerate(nx.community.louvain_communities(nx.Graph(matrix), seed=0)):
        rival[list(nodes)] = number
    assert agreement(known, communities(matrix).labels) >= agreement(known, rival) - 0.02


@pytest.mark.parametrize(
    "graph",
    [
        graphs.random_graph(30, 4, 0),
        graphs.random_graph(300, 2, 0),
        graphs.random_graph(600, 8, 0),
        graphs.random_graph(120, 60, 0),
        graphs.configuration(400, 0),
        graphs.bipartite([150], [80], 5, 1, 0)[0],
        graphs.random_graph(400, 3, 0),
        nx.random_regular_graph(3, 200, seed=0),
        graphs.random_table(30, 1000, 0.1, 1),
        graphs.random_table(10, 1000, 0.05, 2),
        graphs.heavy_tailed(150, 10, "pareto", 0),
        graphs.heavy_tailed(60, 59, "log-normal", 0),
        graphs.rank_one_counts(40, 60, 5, 3),
        graphs.chung_lu(400, 15, 1),
        graphs.rank_one_flows(60, 0)[:, :40],
        *(graphs.rank_one_flows(80, seed) for seed in range(3)),
        nx.complete_graph(25),
        nx.star_graph(25),
        nx.star_graph(500),
        np.random.default_rng(0).random((30, 40)),
        np.outer(np.arange(1, 21), np.arange(1, 31)),
        np.eye(4),
        np.zeros((3, 2)),
        [[5.0]],
    ],
)
def test_a_graph_without_groups_is_reported_as_such(graph):
    found = communities(graph)
    assert not found.has_structure
    assert found.k == 1 and not found.labels.any()
    assert "No community structure" in found.message


@pytest.mark.parametrize("name", graphs.FOOD_WEBS)
def test_weights_that_span_many_decades_do_not_hide_groups(name, data_dir):
    assert communities(sp.load_npz(data_dir / "foodwebs" / f"{name}.npz")).has_structure


@pytest.mark.parametrize("case", [graphs.directed([40] * 3, 10, 0.3, 0), graphs.cycle(3, 0)])
def test_groups_in_the_pattern_are_found_under_weights_that_are_noise(case):
    matrix, known = case
    matrix.data = np.random.default_rng(0).lognormal(0, 5, matrix.nnz)
    found = communities(matrix)
    assert agreement(known, found.labels) > 0.8
    assert found.pattern == "inward" or "found without them" in found.message


def test_faint_evidence_is_said_and_finer_levels_are_still_offered():
    found = communities(graphs.planted([32] * 4, 16, 0.63, 1)[0])
    assert found.has_structure and "faint" in found.message
    assert found.at_level(-1).k > found.k and "faint" in found.at_level(-1).message
    assert "faint" not in communities(THREE).message


def test_a_dense_table_is_grouped_by_the_profiles_of_its_rows():
    """Regularised spectral clustering scores about 0.65, and modularity alone 0.35."""
    table, digits = load_digits(return_X_y=True)
    assert agreement(digits[:600], communities(table[:600], 10).row_groups) > 0.65


def test_too_large_a_k_does_not_cut_up_clear_groups():
    matrix, known = graphs.planted([150] * 3, 16, 0.15, 0)
    found = communities(matrix, 10)
    assert found.k == 10 and agreement(known, found.labels) > 0.9


def test_tiny_components_are_counted_apart_from_the_groups():
    found = communities(with_isolated(sp.block_diag([THREE, *[np.ones((2, 2))] * 6]), 4))
    assert found.k == 10 and found.message.startswith("3 groups")
    assert "6 tiny components, with 12 nodes" in found.message


def test_the_spectrum_is_that_of_the_balanced_matrix():
    matrix = 7 * graphs.directed([30, 30, 20], 8, 0.2, 0)[0].toarray()
    np.fill_diagonal(matrix, 0)
    found = communities(matrix + np.diag(np.arange(80.0)))
    assert found.gamma == pytest.approx(matrix.mean()) == default_gamma(matrix)
    P = found.r[:, None] * (matrix + found.gamma) * found.c
    np.testing.assert_allclose([P.sum(axis=0), P.sum(axis=1)], 1, atol=2e-6)
    symmetric = (P + P.T) / 2
    np.testing.assert_allclose(found.values, np.linalg.eigvalsh(symmetric)[::-1][:32], atol=1e-5)
    np.testing.assert_allclose(symmetric @ found.vectors, found.vectors * found.values, atol=1e-5)
    assert found.gap == found.k == 3
    assert found.values[2] > found.noise > found.values[3]


def test_a_large_bipartite_spectrum_holds_the_singular_values():
    matrix = graphs.bipartite([200, 150], [60, 90], 12, 0.2, 0)[0]
    found = communities(matrix)
    assert not found.isolated.any()
    P = found.r[:, None] * (matrix.toarray() + found.gamma) * found.c
    singular = np.linalg.svd(P, compute_uv=False)
    np.testing.assert_allclose(found.values, singular[:32] / singular[0], atol=2e-3)
    assert found.bipartite
    assert found.labels.tolist() == [*found.row_groups, *found.col_groups]
    assert (len(found.row_groups), len(found.col_groups)) == matrix.shape


def test_the_vectors_alone_find_the_groups_until_gamma_is_tiny():
    graph = nx.Graph(THREE)
    graph.add_edges_from((node, 90 + node // 15) for node in range(0, 90, 15))
    usual = communities(graph, 3, refine=False)
    tiny = communities(graph, 3, gamma=1e-12, refine=False)
    assert agreement(THREE_GROUPS, usual.labels[:90]) > 0.9
    assert agreement(THREE_GROUPS, tiny.labels[:90]) < 0.2
    assert tiny.gamma == 1e-12
    assert np.count_nonzero(tiny.values > 0.999) == 7  # six pendant pairs and the rest


def test_names_decide_whether_a_square_table_is_bipartite():
    blocks = np.kron(np.eye(2), np.ones((4, 4)))
    same = pd.DataFrame(blocks, list("abcdefgh"), list("abcdefgh"))
    different = pd.DataFrame(blocks, list("abcdefgh"), list("ABCDEFGH"))
    halves = [0] * 4 + [1] * 4
    assert communities(same).labels.tolist() == halves
    assert communities(different).labels.tolist() == halves + halves
    assert communities(different, bipartite=False).labels.tolist() == halves
    assert communities(blocks, bipartite=True).labels.tolist() == halves + halves


def test_isolated_nodes_change_nothing_for_the_others():
    alone, found = communities(THREE), communities(with_isolated(THREE, 5))
    assert found.labels.tolist() == [*alone.labels, *[3] * 5]
    assert found.gamma == alone.gamma
    assert np.isnan(found.r).tolist() == found.isolated.tolist() == [False] * 90 + [True] * 5
    assert "5 isolated nodes" in found.message


@pytest.mark.parametrize(("k", "place"), [(3, 0), (4, 3)])
def test_isolated_nodes_take_a_given_group_only_if_one_is_spare(k, place):
    found = communities(with_isolated(THREE, 5), k)
    assert agreement(THREE_GROUPS, found.labels[:90]) > 0.9
    assert set(found.labels[90:]) == {place}


def test_small_pieces_do_not_use_up_a_given_k():
    matrix = sp.block_diag([THREE, *[np.ones((2, 2))] * 6])
    assert agreement(THREE_GROUPS, communities(matrix, 3).labels[:90]) > 0.9


def test_units_do_not_matter_and_the_input_is_left_alone():
    before = THREE.copy()
    found = communities(THREE)
    assert (np.diff(np.bincount(found.labels)) <= 0).all()
    for scale in (1e-290, 1e290):
        assert communities(THREE * scale).labels.tolist() == found.labels.tolist()
    assert (before != THREE).nnz == 0


def test_a_seed_repeats():
    matrix = graphs.random_graph(450, 6, 0)
    first, again, other = (communities(matrix, 5, seed).labels.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_given_k_is_met_on_any_input():
    for seed in range(80):
        rng = np.random.default_rng(seed)
        rows, cols = rng.integers(1, 20, 2) if seed % 3 == 0 else [rng.integers(1, 20)] * 2
        weights = 10 ** rng.uniform(-280, 280, (rows, cols)) if seed % 4 == 0 else 1
        matrix = (rng.random((rows, cols)) < rng.choice([0.02, 0.15, 1])) * weights
        nodes = rows if rows == cols else rows + cols
        k = rng.integers(1, nodes + 1)
        found = communities(matrix, k, refine=seed % 5 > 0)
        assert (found.k, len(found.labels), set(found.labels)) == (k, nodes, set(range(k))), seed


@pytest.mark.parametrize("k", [40, 80])
def test_k_may_exceed_the_vectors(k):
    matrix, known = graphs.ring_of_cliques(k, 4)
    assert agreement(known, communities(matrix, k).labels) == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"k": 0}, "from 1 to the number of nodes, 5"),
        ({"k": 6}, "but is 6"),
        ({"k": 2.5}, "whole number"),
        ({"seed": -1}, "seed"),
        ({"gamma": 0}, "positive"),
        ({"gamma": np.nan}, "positive"),
        ({"gamma": 1e-300}, "proportion"),
        ({"bipartite": False}, "rectangular"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        communities(np.ones((2, 3)), **options)


def test_cancel_interrupts():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Interrupted):
        communities(THREE, cancel=cancel)
