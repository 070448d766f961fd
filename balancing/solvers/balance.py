"""``balance`` and ``continuation``, the public ways to run a method."""

import threading
import warnings
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from balancing.core.inputs import Seed, as_checked, as_seed
from balancing.core.underflow import UNDERFLOW_ADVICE, looks_underflowed
from balancing.errors import UnderflowWarning
from balancing.result import Record, Result
from balancing.solvers.run.driver import Run
from balancing.solvers.run.settings import SolveSettings
from balancing.solvers.shortcut import by_sweeps_alone


def balance(
    A: Any,
    method: str = "auto",
    *,
    tol: float = 1e-10,
    gamma: float = 0.0,
    softness: float = 0.0,
    block_size: int = 16,
    ell: int = 2,
    stop: str = "residual",
    row_sums: Any = None,
    col_sums: Any = None,
    rescale_totals: bool = False,
    weight: Hashable = "weight",
    start: Result | None = None,
    max_iter: int | None = None,
    time_limit: float | None = None,
    seed: Seed = 0,
    callback: Callable[[Record], object] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Find r and c so that P = diag(r)(A + γ·eeᵀ)diag(c) has the given row and column sums.

    The result is converged when ``|sum/total − 1| <= tol`` for every row and column of P. A run
    that stalls, reaches a limit or is cancelled returns its best iterate and says so.

    With a ``softness`` the totals p and q are only approached, and any matrix has an answer. With
    B = A + γ·eeᵀ and λ = 1 − softness, r is proportional to (p / Bc)^λ and c to (q / Bᵀr)^λ, and
    all of P adds up to the sum of p. The result is converged when both hold to the relative error
    ``tol``. Its ``row_sums`` and ``col_sums`` are then the totals that were reached.

    Parameters
    ----------
    A : array, SciPy sparse matrix, DataFrame, NetworkX graph, Dataset or LinearOperator
        Finite and nonnegative, of any shape. It is never modified and, where possible, not copied.
    method : str
        "auto" (which is "newton"), "sinkhorn", "skk-l", "power", "arnoldi", "block-arnoldi",
        "knight-ruiz" or "anderson".
    tol : float
        The largest error allowed in the sum of a row or column, relative to its total.
    gamma : float
        Added to every entry, without forming the sum. Any γ > 0 makes A balanceable, but changes
        the answer: ``Result.gamma_share`` says by how much.
    softness : float
        From 0, which meets the totals exactly, to 1, which only multiplies A by a constant. Above 0
        no entry is added or dropped, empty rows stay empty, and the sums of the row and the column
        totals need not agree. 0.1 suits most graphs.
    block_size, ell : int
        m of "block-arnoldi" and ℓ of "skk-l".
    stop : {"residual", "residual-l2", "step"}
        What ends the run: the inequality above, the 2-norm of the columns' errors, or the rule
        printed with each algorithm, which can stop far too early.
    row_sums, col_sums : number, sequence, Series or dict, optional
        The totals. A Series or a dict is matched to A's labels. By default rows sum to 1, and a
        side without totals shares the other side's sum evenly.
    rescale_totals : bool
        Scale the column totals to the sum of the row totals, however much they differ.
    weight : str or None
        The edge attribute that holds a graph's entries. None counts each edge as 1.
    start : Result, optional
        An earlier result to continue from, perhaps for another γ.
    max_iter, time_limit : optional
        Limits in outer iterations and in seconds. With neither, a run ends after 2,000,000 sweeps
        or 5,000 outer steps.
    seed : int, numpy.random.Generator or None
        For the random parts of a method. ``Result.seed`` is the number that repeats the run.
    callback : callable, optional
        Is given each ``Record`` as it joins the history. Its time is not counted.
    cancel : threading.Event, optional
        Setting it ends the run at the next matrix-vector product.

    Returns
    -------
    Result
        The scalings, the balanced matrix and how the run went.

    Raises
    ------
    InputError
        If the matrix, the totals or a setting cannot be used.
    NotBalanceableError
        If γ and the softness are 0, and no matrix with A's pattern has these totals.

    Warns
    -----
    RuntimeWarning
        If A looks like ``exp(-cost / reg)`` after underflow. Use ``transport`` for that.

    Examples
    --------
    >>> import balancing
    >>> result = balancing.balance([[4, 1], [1, 1]])
    >>> result.converged
    True
    >>> result.balanced().round(3)
    array([[0.667, 0.333],
           [0.333, 0.667]])
    >>> fitted = balancing.balance([[1, 1], [1, 1]], row_sums=[30, 10], col_sums=[20, 20])
    >>> fitted.balanced().round(3)
    array([[15., 15.],
           [ 5.,  5.]])

    A star cannot be balanced. Soft totals give the sums that its links allow.

    >>> star = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
    >>> balancing.balance(star, softness=0.1).row_sums.round(2)
    array([2.  , 0.67, 0.67, 0.67])
    """
    checked = as_checked(A, weight, operators=True)
    extras = row_sums, col_sums, start, max_iter, time_limit, callback, cancel
    if method == "auto" and stop == "residual" and all(extra is None for extra in extras):
        seed = as_seed(seed)
        settings = SolveSettings(tol, gamma, block_size, ell, seed=seed, softness=softness)
        if not (gamma or softness) and (easy := by_sweeps_alone(checked, settings)):
            return easy
    if underflowed := looks_underflowed(checked):
        warnings.warn(UNDERFLOW_ADVICE, UnderflowWarning, stacklevel=2)
    result = Run(
        checked,
        method,
        tol=tol,
        gamma=gamma,
        softness=softness,
        block_size=block_size,
        ell=ell,
        stop=stop,
        row_sums=row_sums,
        col_sums=col_sums,
        rescale_totals=rescale_totals,
        start=start,
        max_iter=max_iter,
        time_limit=time_limit,
        seed=seed,
        callback=callback,
        cancel=cancel,
        may_restart=callback is None,
    ).result()
    if underflowed:
        result.notes.append(UNDERFLOW_ADVICE)
    return result


def continuation(
    A: Any, gammas: Iterable[float], method: str = "auto", **options: Any
) -> list[Result]:
    """Balance A for each γ in turn, starting each run from the one before.

    Parameters
    ----------
    A, method
        As for ``balance``.
    gammas : iterable of float
        The values of γ, usually falling.
    **options
        Other arguments of ``balance``. The limits apply to each run, and a cancel ends them all.

    Returns
    -------
    list of Result
        One for each γ that was started.

    Examples
    --------
    A star cannot be balanced as it is, so the γ term carries half of P however small γ becomes.

    >>> import networkx as nx, balancing
    >>> results = balancing.continuation(nx.star_graph(3), [1e-1, 1e-4, 1e-8])
    >>> [round(result.gamma_share, 2) for result in results]
    [0.55, 0.5, 0.5]
    """
    checked = as_checked(A, options.pop("weight", "weight"), operators=True)
    start, results = options.pop("start", None), []
    for gamma in gammas:
        start = balance(checked, method, gamma=gamma, start=start, **options)
        results.append(start)
        if start.status == "cancelled":
            break
    return results
