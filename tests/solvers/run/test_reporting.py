"""What a run says of itself: its history, its notes, its stalls and its refusals."""

import threading

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

import balancing
from balancing import InputError, balance
from balancing.core.kernels.operators import make_operator
from balancing.core.problem import Iterate, Problem
from balancing.solvers import METHODS, block_arnoldi
from balancing.solvers.run.progress import Progress, hilbert_distance, step_size
from tests.solvers.checks import random_matrix

A, ONES = random_matrix(0, 6), np.ones(6)


def test_the_history_measures_the_steps_of_a_plain_loop():
    history = balance(A, "sinkhorn", max_iter=4).history
    c = ONES
    for record in history[1:]:
        before, c = c, 1 / (A.T @ (1 / (A @ c)))
        assert record.step == pytest.approx(np.linalg.norm(c / c.sum() - before / before.sum()))
        assert record.hilbert == pytest.approx(np.ptp(np.log(c / before)))


@pytest.mark.filterwarnings("ignore:divide by zero")
@pytest.mark.parametrize("rescaled", [(True, False), (False, True), (True, True)])
def test_steps_are_measured_in_the_callers_scalings_across_a_rescaling(rescaled):
    problem = Problem(make_operator(A, 0.0), ONES, ONES)
    c, before = np.random.default_rng(0).lognormal(size=(2, 6))
    x, previous = (
        problem.rescaled_iterate(np.log(scaling)) if wide else problem.at(scaling)
        for scaling, wide in zip((c, before), rescaled, strict=True)
    )
    moved = np.linalg.norm(c / c.sum() - before / before.sum())
    assert step_size(x, previous, False) == pytest.approx(moved)
    assert hilbert_distance(x, previous) == pytest.approx(np.ptp(np.log(c / before)))


def test_rescaling_survives_a_gamma_term_that_outweighs_the_entries():
    problem = Problem(make_operator(np.array([[1.0, 0], [0, 1]]), 1e-3), ONES[:2], ONES[:2])
    x = problem.rescaled_iterate(np.array([0.0, 2000.0]))
    assert np.isfinite(x.residual) and x.in_range()
    P = np.exp(x.logs()[0][:, None] + x.logs()[1] + np.log(np.eye(2) + 1e-3))
    assert P.sum(axis=1) == pytest.approx([1, 1]) and P.sum(axis=0) == pytest.approx(x.sums)


@pytest.mark.parametrize(
    ("method", "residual", "patience"),
    [("newton", 1e-3, 400 + 100), ("newton", 1e-13, 5 + 5), ("sinkhorn", 1e-13, 200 + 5)],
)
def test_patience_grows_with_the_run(method, residual, patience):
    def at(residual):
        return Iterate(None, ONES, ONES, ONES, residual)

    progress = Progress(at(1.0), METHODS[method])
    for level in np.geomspace(0.9, residual, 100):
        progress.add(at(level))
    while not progress.stalled():
        progress.add(at(1.0))
    assert progress.iteration == 100 + patience + 1


def test_an_ordinary_result_has_no_notes():
    assert balance(A).notes == balance(sp.csr_array(A), "sinkhorn").notes == []


@pytest.mark.parametrize(("wrap", "doubts"), [(np.asarray, False), (aslinearoperator, True)])
def test_only_an_operator_leaves_doubt_whether_it_can_be_balanced(wrap, doubts, monkeypatch):
    monkeypatch.setattr(Progress, "stalled", lambda progress: progress.iteration > 1)
    result = balance(wrap(A), "sinkhorn")
    assert result.stall == "method"
    assert ("Perhaps it cannot be balanced" in result.message) == doubts


def test_a_small_easy_array_is_still_balanced_by_the_method_asked_for():
    easy = np.random.default_rng(0).uniform(1, 2, (6, 6))
    assert [balance(easy, method).method for method in METHODS] == list(METHODS)


def test_a_cancelled_continuation_skips_the_remaining_gammas():
    cancel = threading.Event()
    cancel.set()
    results = balancing.continuation(A, [1e-1, 1e-2, 1e-3], cancel=cancel)
    assert [result.status for result in results] == ["cancelled"]


def test_block_arnoldi_refuses_a_block_that_needs_too_much_memory(monkeypatch):
    monkeypatch.setitem(block_arnoldi.__globals__, "_LARGEST_BLOCK", 12)
    assert balance(A, "block-arnoldi", block_size=2).converged
    with pytest.raises(InputError, match="block size up to 2"):
        balance(A, "block-arnoldi", block_size=3)


def test_transport_says_how_it_ended():
    costs, cancel = np.random.default_rng(0).random((30, 30)), threading.Event()
    assert balancing.transport(costs, 0.1).message.startswith("Converged")
    assert balancing.transport(costs, 0.1).notes == []
    assert "leave out 12 pairs" in balancing.transport(sp.eye_array(4), 0.1).notes[0]
    assert "iteration limit" in balancing.transport(costs, 1e-4, max_iter=1).message
    cancel.set()
    assert balancing.transport(costs, 1e-4, cancel=cancel).message.startswith("Cancelled")
