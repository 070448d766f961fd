import json
import pickle

import networkx as nx
import numpy as np
import ot
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from scipy.special import logsumexp

import balancing
from balancing import InputError, NotBalanceableError, balance, gallery
from balancing.analysis.playback.components import reference_for
from balancing.analysis.playback.recording import record
from balancing.cli import main
from balancing.export.snippets import Origin, solve_snippet
from balancing.solvers import METHODS
from tests.solvers.checks import dense_p, random_matrix

STAR = nx.to_numpy_array(nx.star_graph(5))


def unbalanceable(seed, m=15, n=11):
    """Sparse, with an empty row and an empty column, and totals whose sums differ."""
    rng = np.random.default_rng(seed)
    A = (rng.random((m, n)) < 0.2) * rng.lognormal(0, 2, (m, n))
    A[0], A[:, 1] = 0, 0
    return A, rng.lognormal(3, 1, m), rng.lognormal(0, 1, n)


def equation_error(A, result, p, q):
    """How far r / (p / Bc)^λ and c / (q / Bᵀr)^λ are from constant, in logarithms."""
    rows, cols = np.isfinite(result.log_r), np.isfinite(result.log_c)
    with np.errstate(divide="ignore"):
        logs = np.log(A + result.gamma)[rows][:, cols]
    u, v, firmness = result.log_r[rows], result.log_c[cols], 1 - result.softness
    return max(
        np.ptp(u - firmness * (np.log(p[rows]) - logsumexp(logs + v, axis=1))),
        np.ptp(v - firmness * (np.log(q[cols]) - logsumexp(logs + u[:, None], axis=0))),
    )


def assert_solved(A, result, p, q):
    assert result.converged and equation_error(A, result, p, q) < 2.1e-10
    P = dense_p(A, result)
    np.testing.assert_allclose(P.sum(axis=1), result.row_sums, rtol=1e-10)
    np.testing.assert_allclose(P.sum(axis=0), result.col_sums, rtol=1e-10)
    assert P.sum() == pytest.approx(p.sum(), rel=1e-10)


@pytest.mark.parametrize("form", [np.array, sp.csr_array, aslinearoperator])
@pytest.mark.parametrize("gamma", [0, 1e-3])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_solves_the_equations(method, gamma, form):
    A, p, q = unbalanceable(1)
    result = balance(form(A), method, softness=0.1, gamma=gamma, row_sums=p, col_sums=q)
    assert_solved(A, result, p, q)
    assert np.array_equal(result.to_dense() > 0, A + gamma > 0)


@pytest.mark.parametrize("softness", [1, 0.99, 0.5, 0.01, 1e-3, 1e-4])
@pytest.mark.parametrize("seed", range(4))
def test_any_softness_works_where_the_scalings_overflow_too(seed, softness):
    A, p, q = unbalanceable(seed)
    result = balance(sp.csr_array(A), softness=softness, row_sums=p, col_sums=q)
    assert_solved(A, result, p, q)


@pytest.mark.filterwarnings("ignore:If reg_type = entropy")
@pytest.mark.parametrize("softness", [0.5, 0.1])
def test_it_agrees_with_the_unbalanced_sinkhorn_of_pot(softness):
    A, p, q = unbalanceable(2)
    rows, cols = A.any(axis=1), A.any(axis=0)
    A, p, q = A[rows][:, cols], p[rows], q[cols]
    with np.errstate(divide="ignore"):
        costs = -np.log(A)
    plan = ot.sinkhorn_unbalanced(
        p, q, costs, 1.0, 1 / softness - 1, reg_type="entropy", stopThr=1e-14
    )
    ours = balance(A, softness=softness, row_sums=p, col_sums=q).balanced()
    np.testing.assert_allclose(ours, plan * p.sum() / plan.sum(), rtol=1e-8)


def test_it_runs_from_the_matrix_itself_to_the_balanced_one():
    A = random_matrix(0)
    np.testing.assert_allclose(balance(A, softness=1).balanced(), 12 * A / A.sum())
    exact = balance(A, tol=1e-13).balanced()
    for softness in (1e-2, 1e-4, 1e-6, 1e-8):
        error = np.abs(balance(A, softness=softness, tol=1e-13).balanced() - exact).max()
        assert softness / 20 < error < 3 * softness


def test_the_unit_of_the_matrix_does_not_matter():
    A = unbalanceable(3)[0]
    results = [balance(A * unit, softness=0.1).balanced() for unit in (1, 1e-200, 1e200)]
    np.testing.assert_allclose(results[1:], [results[0]] * 2, rtol=1e-8)


def test_a_run_cut_short_reports_its_true_sums_and_can_be_continued():
    A, p, q = unbalanceable(1)
    options = {"softness": 0.1, "row_sums": p, "col_sums": q}
    cut = balance(A, "sinkhorn", max_iter=30, **options)
    assert not cut.converged and 0.9 < equation_error(A, cut, p, q) / cut.residual < 2.1
    np.testing.assert_allclose(cut.to_dense().sum(axis=0), cut.col_sums)
    continued, cold = (balance(A, "sinkhorn", start=start, **options) for start in (cut, None))
    assert continued.converged and continued.iterations == cold.iterations - 30


def test_the_result_says_how_even_the_sums_became_and_what_stays_empty():
    graph = nx.karate_club_graph()
    graph.add_node("alone")
    result = balance(graph, softness=0.1, weight=None)
    assert np.array_equal(result.r, result.c) and result.row_sums[-1] == 0
    after = result.row_sums.max() / np.median(result.row_sums[:-1])
    assert f"from {17 / 3:.3g} to {after:.3g} times the median" in result.notes[0]
    assert result.notes[1] == "1 row and 1 column have no entry to scale, and stay empty."


def test_a_column_that_only_rows_without_a_total_reach_stays_empty():
    result = balance([[1, 1, 0], [0, 1, 1]], softness=0.1, row_sums=[4, 0])
    assert result.converged and result.col_sums == pytest.approx([2, 2, 0])


@pytest.mark.parametrize("softness", [-0.1, 1.5, np.nan, "0.1", None])
def test_a_bad_softness_is_refused(softness):
    with pytest.raises(InputError, match="from 0, which"):
        balance([[1, 2], [3, 4]], softness=softness)


def test_a_matrix_of_zeros_is_refused():
    with pytest.raises(InputError, match="nothing to scale"):
        balance(np.zeros((2, 2)), softness=0.1)


def test_a_refusal_names_soft_totals_before_the_other_remedies():
    with pytest.raises(NotBalanceableError, match=r"^[^γ]*softness=0\.1.*γ"):
        balance(STAR)


def test_the_command_the_record_the_snippet_and_a_pickle_carry_the_softness(tmp_path, capsys):
    assert main(["solve", "gallery:karate", "--softness", "0.2", "--out", str(tmp_path)]) == 0
    assert "softness 0.2" in capsys.readouterr().out
    assert json.loads((tmp_path / "record.json").read_text())["settings"]["softness"] == 0.2
    entry = gallery.ENTRIES["karate"]
    result = pickle.loads(pickle.dumps(balance(entry.build(), softness=0.2)))
    snippet, scope = solve_snippet(Origin(entry), result), {}
    exec(snippet.python, scope)
    assert np.array_equal(scope["result"].r, result.r) and "--softness 0.2" in snippet.command


@pytest.mark.slow
@pytest.mark.parametrize(("name", "unevenness"), [("email", 1.8), ("oregon", 83)])
def test_the_reached_totals_are_ordinary_ones(paper_matrix, name, unevenness):
    A = paper_matrix(name)
    soft = balance(A, softness=0.1)
    sums = soft.row_sums[soft.row_sums > 0]
    assert soft.products < 150 and sums.max() / np.median(sums) == pytest.approx(unevenness, 0.03)
    totals = {"row_sums": soft.row_sums, "col_sums": soft.col_sums}
    ordinary = balance(A, **totals, tol=1e-8)
    assert ordinary.converged and abs(ordinary.balanced() - soft.balanced()).max() < 1e-6


def test_the_spectrum_and_the_playback_take_a_soft_result():
    data = gallery.ENTRIES["air-routes"].build()
    soft = balance(data, softness=0.1)
    normalised = soft.to_dense() / np.sqrt(np.outer(soft.row_sums, soft.col_sums))
    values = np.linalg.svdvals(normalised)[:5]
    assert balancing.spectrum(soft, 5).values == pytest.approx(values)
    assert reference_for(soft).spectrum.values[:5] == pytest.approx(values)
    assert record(data, "arnoldi", row_sums=soft.row_sums, col_sums=soft.col_sums).result.converged
