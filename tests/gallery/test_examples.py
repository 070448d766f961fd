from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing import Dataset, InputError, gallery
from balancing.gallery import EXAMPLES, generators, scale_between_groups

each_example = pytest.mark.parametrize("entry", EXAMPLES.values(), ids=list(EXAMPLES))


def solve(entry, method="auto", eps=None):
    settings, totals = entry.settings, {"row_sums": entry.row_sums, "col_sums": entry.col_sums}
    dataset = entry.build(eps)
    options = {"gamma": settings.gamma, "tol": settings.tol, "softness": settings.softness}
    return balancing.balance(dataset, method, **options, **totals)


def dense_balanced(entry, eps=None):
    result = solve(entry, eps=eps)
    return result.r[:, None] * (entry.build(eps).matrix.toarray() + result.gamma) * result.c


def test_keys_that_links_rely_on_stay():
    published = """hidden-blocks slow-2x2 symmetric-2x2 nearly-decomposable block-triangular
        planted-communities hessenberg gaussian-kernel trade-table karate les-miserables
        hubs-and-leaves graded-links contact-map transport florentine-families southern-women
        can-1072 email-eu-core oregon-1 wiki-topcats jazz
        mbeause"""
    assert set(published.split()) <= set(gallery.ENTRIES)


@each_example
@pytest.mark.parametrize("eps", [0, 1e-12, 0.3, 1])
def test_every_coupling_gives_the_same_sound_dataset(entry, eps):
    dataset = entry.build(eps)
    matrix = dataset.matrix
    assert type(matrix) is sp.csr_array and matrix.dtype == np.float64
    assert matrix.has_canonical_format and np.all((matrix.data > 0) & np.isfinite(matrix.data))
    assert matrix.shape == (len(set(dataset.row_labels)), len(set(dataset.col_labels)))
    assert (matrix != entry.build(eps).matrix).nnz == 0


@each_example
def test_every_example_balances_at_its_settings(entry):
    A, result = entry.build().matrix, solve(entry)
    r, c, gamma, near = result.r, result.c, result.gamma, 2 * entry.settings.tol
    rows, cols = r * (A @ c + gamma * c.sum()), c * (r @ A + gamma * r.sum())
    if softness := entry.settings.softness:  # r ∝ (1 / Ac)^λ, and likewise c
        for factors in (r * (rows / r) ** (1 - softness), c * (cols / c) ** (1 - softness)):
            assert factors == pytest.approx(factors.mean(), rel=near)
        return
    assert rows == pytest.approx(entry.row_sums or 1, rel=near)
    assert cols == pytest.approx(entry.col_sums or r.size / c.size, rel=near)


@pytest.mark.parametrize("eps", [-0.1, 1.5, float("nan")])
def test_coupling_out_of_range(eps):
    with pytest.raises(InputError, match="from 0 to 1"):
        EXAMPLES["symmetric-2x2"].build(eps)


def test_the_default_example_tells_its_story():
    entry = EXAMPLES[gallery.DEFAULT_KEY]
    sigma = np.linalg.svdvals(dense_balanced(entry))
    assert balancing.dmperm(entry.build()).n_blocks == 6
    assert sigma[5] > 0.99 and sigma[6] < 0.7
    assert solve(entry, "sinkhorn").iterations > 1000


def test_what_the_other_examples_claim():
    sigma = np.linalg.svdvals(dense_balanced(EXAMPLES["symmetric-2x2"], 0.2))
    assert sigma == pytest.approx([1, 0.6])
    assert dense_balanced(EXAMPLES["slow-2x2"], 1e-4)[0, 1] == pytest.approx(0.01 / 1.01, rel=1e-5)
    assert np.sum(np.linalg.svdvals(dense_balanced(EXAMPLES["nearly-decomposable"])) > 0.99) == 4
    assert balancing.dmperm(EXAMPLES["nearly-decomposable"].build()).n_blocks == 1
    assert balancing.dmperm(EXAMPLES["block-triangular"].build()).n_blocks == 5
    assert balancing.verdict(EXAMPLES["block-triangular"].build()).kind == "limit"
    assert balancing.verdict(EXAMPLES["karate"].build()).kind == "impossible"
    assert np.ptp(solve(EXAMPLES["hessenberg"]).log_c) == pytest.approx(38 * np.log(2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "gamma", "tol"), [(5, 1e-12, 1e-9), (0, 0, 1e-10), (1, 1e-14, 1e-12)]
)
def test_covering_the_cluster_of_graded_links_pays_for_other_seeds_and_settings(seed, gamma, tol):
    A = generators.graded_links(EXAMPLES["graded-links"].settings.eps, seed)
    narrow, wide = (
        balancing.balance(A, "block-arnoldi", gamma=gamma, tol=tol, block_size=m) for m in (1, 32)
    )
    assert wide.converged and narrow.products > 2 * wide.products
    assert np.sum(np.linalg.svdvals(wide.to_dense()) > 0.9) == 32


@pytest.mark.parametrize("eps", [1, 1e-3, 1e-4, 1e-5, 1e-6])
@pytest.mark.parametrize("key", ["transport", "gaussian-kernel"])
def test_a_kernel_balances_to_the_plan_of_its_costs_at_any_regularisation(key, eps):
    entry, x = EXAMPLES[key], (np.arange(100) + 0.5) / 100
    y = x if key == "transport" else x + 0.05 * np.sin(4 * np.pi * x)
    plan = balancing.transport((x[:, None] - y) ** 2, eps, entry.row_sums, entry.col_sums).plan
    result = solve(entry, eps=eps)
    assert result.converged
    np.testing.assert_allclose(result.to_dense(), plan, atol=1e-7)


@pytest.mark.parametrize("eps", [0, 1e-12])
def test_without_regularisation_the_plan_keeps_the_order_of_the_mass(eps):
    entry = EXAMPLES["transport"]
    sent, received = np.cumsum(entry.row_sums), np.cumsum(entry.col_sums)
    so_far = solve(entry, eps=eps).to_dense().cumsum(axis=0).cumsum(axis=1)
    np.testing.assert_allclose(so_far, np.minimum.outer(sent, received), atol=1e-7)


def test_the_large_graph_has_a_plateau_at_its_blocks():
    entry = EXAMPLES["hubs-and-leaves"]
    result, blocks = solve(entry), balancing.dmperm(entry.build()).n_blocks
    found = balancing.spectrum(result, k=2, rtol=0.1)
    assert blocks > 500 and abs(found.cluster_size - (blocks - 1)) <= 3
    assert result.gamma_share > 0.5


def test_the_contact_map_has_bins_for_the_filters_to_drop():
    data = EXAMPLES["contact-map"].build()
    assert (data.matrix != data.matrix.T).nnz == 0
    assert np.sum(np.diff(data.matrix.indptr) < 10) == 6


def table(**more):
    return Dataset(sp.csr_array([[1.0, 2, 3], [4, 0, 6]]), ["a", "b"], ["x", "y", "z"], **more)


def test_scaling_a_rectangle_by_known_or_given_groups():
    groups = {"row_attributes": {"g": ["N", "S"]}, "col_attributes": {"g": ["S", "N", "S"]}}
    known = table(**groups, group_attribute="g")
    expected = [[0.5, 2, 1.5], [4, 0, 6]]
    assert scale_between_groups(known, 0.5).matrix.toarray().tolist() == expected
    given = scale_between_groups(table(), 0.5, np.array([7, 3]), np.array([3, 7, 3]))
    assert given.matrix.toarray().tolist() == expected
    assert scale_between_groups(known, 0).matrix.nnz == 3
    assert scale_between_groups(known, 1) is known
    assert known.matrix.toarray().tolist() == [[1, 2, 3], [4, 0, 6]]


def test_rows_and_columns_without_a_group_keep_their_links():
    scaled = scale_between_groups(table(), 0.5, ["N", None], ["S", float("nan"), "N"])
    assert scaled.matrix.toarray().tolist() == [[0.5, 2, 3], [4, 0, 6]]


def test_a_graph_lends_its_row_groups_to_its_columns():
    karate = replace(EXAMPLES["karate"].build(), col_attributes={})
    club = np.array(karate.row_attributes["club"])
    expected = karate.matrix.toarray() * np.where(club[:, None] == club, 1, 0.25)
    assert np.array_equal(scale_between_groups(karate, 0.25).matrix.toarray(), expected)
    assert np.array_equal(EXAMPLES["karate"].build(0.25).matrix.toarray(), expected)


def test_scaling_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="no known groups"):
        scale_between_groups(table(row_attributes={"g": [1, 2]}, group_attribute="g"), 0.5)
    with pytest.raises(InputError, match="one group for each"):
        scale_between_groups(table(), 0.5, [1, 2])
    with pytest.raises(InputError, match="finite"):
        scale_between_groups(table(), float("nan"), [1, 2], [1, 2, 1])
