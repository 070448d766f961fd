import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from balancing import balance, load, spectrum
from balancing.analysis.spectrum import leading_values, triplets
from balancing.analysis.spectrum.counting import sharpening_counts
from balancing.analysis.spectrum.counts import Counts, describe_cluster, smaller_gamma

DELTAS = np.geomspace(0.003, 0.3, 25)


def case(name):
    rng = np.random.default_rng(0)
    if name == "unequal totals":
        A = sp.random_array((400, 900), density=0.005, rng=rng)
        totals = {"row_sums": rng.lognormal(size=400), "col_sums": rng.lognormal(size=900)}
        return A, {"gamma": 1e-8, "rescale_totals": True, **totals}
    if name == "groups":  # their vectors are spread out, so that chance matters most
        group = np.arange(300) // 10
        return (rng.random((300, 300)) < np.where(group[:, None] == group, 0.8, 0.002)) * 1.0, {}
    graph = nx.grid_2d_graph(24, 25) if name == "grid" else nx.barabasi_albert_graph(700, 1, seed=0)
    return nx.to_scipy_sparse_array(graph), {"gamma": 1e-11}


def true_counts(result):
    N = result.to_dense() / np.sqrt(np.outer(result.row_sums, result.col_sums))
    return np.searchsorted(1 - np.linalg.svdvals(N), DELTAS, "right")


@pytest.mark.parametrize("name", ["tree", "grid", "groups", "unequal totals"])
def test_the_estimate_is_within_five_per_cent_or_three(name, monkeypatch):
    monkeypatch.setattr(triplets, "DENSE_SIDE", 0)
    A, options = case(name)
    result = balance(A, **options)
    true, stages = true_counts(result), list(sharpening_counts(result))
    low, count, high = np.rint(stages[-1].within(DELTAS))
    assert (abs(count - true) <= np.maximum(0.05 * true, 3)).all()
    assert ((low <= true) & (true <= high)).all()
    rough = stages[0].within(DELTAS)
    assert (high - low).sum() < (rough.high - rough.low).sum()
    assert stages[-1].within(1.0).middle == min(A.shape)


def test_a_small_matrix_is_counted_exactly():
    A, options = case("unequal totals")
    result = balance(A, **options)
    found = spectrum(result, k=3)
    assert np.array_equal(found.count_bounds(DELTAS), [true_counts(result)] * 2)


@pytest.mark.parametrize(
    ("file", "size"), [("paper/Oregon-1.mat", 1305), ("large/p2p-Gnutella24.txt", 642)]
)
def test_the_plateau_of_a_real_graph(data_dir, file, size):
    found = spectrum(balance(load(data_dir / file), gamma=1e-12), k=5, rtol=0.01)
    assert found.converged and abs(found.cluster_size - size) <= 3
    assert found.message.startswith("About")


def test_cora_has_no_plateau(data_dir):
    found = spectrum(balance(load(data_dir / "communities/cora.gml"), gamma=1e-12), rtol=0.01)
    assert found.cluster_size == 1 and "no plateau" in found.message
    dense = [436, 700, 951, 1109, 1658]
    assert found.count_within([0.001, 0.01, 0.05, 0.1, 0.3]) == pytest.approx(dense, rel=0.05)


def exactly(gaps, gamma=0.0):
    return Counts(len(gaps), gamma, 0.0).with_values(1 - np.array(gaps))


@pytest.mark.parametrize(
    ("gaps", "size"),
    [
        ([0, 1e-10, 1e-10, 2e-5, 5e-5, 1e-4, 0.2], 6),  # the inner step lies within the cluster
        ([0, 1e-10, 1e-10, *np.geomspace(1e-6, 1, 30)], 3),  # unless no other follows it
        ([0, *np.geomspace(1e-4, 1e-3, 500), 0.004, 0.012, 0.04, 0.2], 504),  # with stragglers
        ([0, *np.geomspace(1e-4, 1, 500)], None),
        ([0, 0.1, 0.9], None),
    ],
)
def test_what_counts_as_a_plateau(gaps, size):
    plateau = exactly(gaps).plateau
    assert (plateau and plateau.size) == size


def test_without_a_plateau_the_words_say_how_many_lie_how_near():
    counts = exactly([0, 0.004, 0.008, 0.016, 0.032, 0.064, 0.1], gamma=1e-6)
    assert "3 singular values lie within 0.01 of 1 and 5 within 0.05" in describe_cluster(counts)
    assert "smaller γ" in smaller_gamma(counts)
    assert not smaller_gamma(exactly([0, 0.5]))


@pytest.mark.parametrize("twins", [0, 12])
def test_a_start_from_the_probes_finds_every_leading_value(twins, monkeypatch):
    graph = nx.barabasi_albert_graph(500, 3, seed=1)
    for i in range(twins):  # identical triangles on one node repeat a singular value
        nx.add_cycle(graph, [(i, 0), (i, 1), (i, 2)])
        graph.add_edge(0, (i, 0))
    result = balance(nx.to_scipy_sparse_array(graph) + sp.eye_array(len(graph)), gamma=1e-6)
    starts, solve = [], triplets.lowest_eigenpairs

    def watched(*arguments, start, **options):
        starts.append(start)
        return solve(*arguments, start=start, **options)

    monkeypatch.setattr(triplets, "lowest_eigenpairs", watched)
    monkeypatch.setattr(triplets, "DENSE_SIDE", 0)
    monkeypatch.setattr(leading_values, "_COSTLY", 0)
    monkeypatch.setattr(leading_values, "NEAR", 1)
    found = spectrum(result, 10, rtol=0.01)
    gaps = 1 - np.linalg.svdvals(result.to_dense())[1:10]
    assert starts[0] is not None and found.converged
    assert 1 - found.values[1:] == pytest.approx(gaps, rel=0.01)
