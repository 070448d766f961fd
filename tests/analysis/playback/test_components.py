"""The observed slopes of the error's components against the predicted σ²."""

import numpy as np
import pytest

import balancing
from balancing.analysis.playback.components import (
    Reference,
    observed_factors,
    record_near_solution,
    reference_for,
    remainder_by_band,
    split_error,
)
from balancing.analysis.playback.recording import record
from balancing.gallery import generators, transport

TOTALS = {"row_sums": generators.SHIPPED, "col_sums": generators.RECEIVED}
CASES = {
    "hidden blocks": (generators.hidden_blocks(0.1), {"gamma": 1e-7}, 2),
    "nearly decomposable": (generators.nearly_decomposable(0.01), {}, 3),
    "rectangular with totals": (generators.trade_table(1.0), TOTALS, 1),
}


def squares(result):
    """σ₂², σ₃², … from a dense SVD."""
    P = result.to_dense() / np.sqrt(np.outer(result.row_sums, result.col_sums))
    return np.linalg.svd(P, compute_uv=False)[1:] ** 2


@pytest.mark.parametrize("case", CASES)
def test_from_a_cold_start_each_slow_component_ends_up_falling_by_its_own_factor(case):
    dataset, options, slow = CASES[case]
    reference = reference_for(balancing.balance(dataset, **options))
    observed = observed_factors(record(dataset, "sinkhorn", **options), reference)
    predicted = squares(reference.result)
    # Second-order terms fall by σ₂⁴, so they outlast any component that is quicker than that.
    assert (predicted > predicted[0] ** 2).sum() == slow
    assert 1 - observed[:slow] == pytest.approx(1 - predicted[:slow], rel=0.02)


@pytest.mark.parametrize("case", CASES)
def test_near_the_solution_every_component_falls_by_its_own_factor(case):
    dataset, options, _ = CASES[case]
    reference = reference_for(balancing.balance(dataset, **options))
    recording = record_near_solution(reference, "sinkhorn", max_iter=1)
    sizes = split_error(recording, reference)
    assert sizes[0] == pytest.approx(reference.small_error, rel=1e-6)
    assert sizes[2] / sizes[0] == pytest.approx(squares(reference.result), abs=1e-3)


def test_the_cluster_remains_under_sinkhorn_when_arnoldi_has_removed_it():
    dataset = generators.nearly_decomposable(0.01)
    reference = reference_for(balancing.balance(dataset))
    slow, quick = record(dataset, "sinkhorn"), record(dataset, "arnoldi")
    then = np.searchsorted([x.products for x in slow.snapshots], quick.result.products)
    sizes, removed = split_error(slow, reference), split_error(quick, reference)[-1]
    assert (sizes[then, :3] > sizes[0, :3] / 10).all() and sizes[then, 3:].max() < 1e-4
    assert removed.max() < 1e-7


def test_unconnected_parts_have_no_component_between_them():
    dataset = generators.nearly_decomposable(0.0)
    reference = reference_for(balancing.balance(dataset))
    assert reference.n_trivial == 4
    assert split_error(record(dataset, "sinkhorn"), reference)[-1].max() < 1e-9


def test_the_bands_agree_with_all_singular_vectors():
    dataset = transport.gaussian_kernel(1e-3)
    whole = reference_for(balancing.balance(dataset))
    few = Reference(whole.result, balancing.spectrum(whole.result, 2, vectors=True))
    recording = record(dataset, "sinkhorn", max_iter=3)
    sizes, band = split_error(recording, whole)[:, 1:], few.bands.searchsorted(1 - whole.values[1:])
    exact = [np.linalg.norm(sizes[:, band == k], axis=1) for k in range(1, few.bands.size)]
    assert (
        few.bands.size > 4
        and pytest.approx(np.array(exact), rel=0.3, abs=1e-10)
        == remainder_by_band(recording, few).T
    )
