"""Newton's method on the convex objective, with the rows balanced exactly throughout."""

from collections.abc import Generator, Iterator

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import dot
from balancing.core.problem import Iterate
from balancing.solvers.krylov.conjugate_gradients import forcing
from balancing.solvers.newton.symmetric_steps import symmetric_steps
from balancing.solvers.newton.systems import Hessian, NewtonSystems
from balancing.solvers.run.settings import SolveSettings

_FAR = 0.3  # at a larger residual a sweep gains more than it costs
_OPENING_SWEEPS = 3
_FAST_SWEEP = 0.25  # sweeps go on while each shrinks the residual this much
_FIRST_RADIUS, _LARGEST_RADIUS = 12.0, 1e6  # bounds on a step in log c
_PLAIN_STEP = 100.0  # a longer one could overflow, and is taken in logarithms
_SHORT_STEP, _FULL_STEP = 0.4, 0.7  # an entry on its way to 0 asks for steps of 1
_HALVINGS = 30


def newton(x: Iterate, settings: SolveSettings) -> Iterator[Iterate]:
    """Solves a linear system with the Jacobian instead of finding its eigenvector."""
    if x.problem.symmetric:
        x = yield from symmetric_steps(x, settings.tol)
        x = x.problem.at(x.c, squares=not isinstance(x.problem.B.matrix, np.ndarray))
    if x.residual > _FAR or not x.problem.symmetric:
        x = yield from opening_sweeps(x)
    systems, radius = NewtonSystems(x, settings.seed), _FIRST_RADIUS
    last, longest, before = None, np.inf, np.inf  # the last step, its length and its first residual
    weights = None  # the last exact diagonal, while steps are short enough for it to serve
    while True:
        no_diagonal = systems.wants_squares and x.squares is None and weights is None
        if x.residual > _FAR or no_diagonal or not x.in_range():
            x, weights = _sweep(x, systems.wants_squares), None
        # After a moderate step the next is about its square; otherwise go by the residual.
        moderate = longest < 2.5 and not systems.factored
        eta = forcing(x.residual, settings.tol, longest**2 / 5 if moderate else None)
        if 1e-13 < before / 2 < x.residual < 1e-5:  # the inner norm misses what the residual sees
            eta = min(eta, 1e-4)
        H = Hessian(x, radius, weights)
        step, before = systems.step(H, eta), x.residual
        longest = float(max(step.max(), -step.min()))
        if longest > radius:
            step, longest = step.clip(-radius, radius), radius
        exact = x.squares is not None or weights is not None
        weights = H.weights if exact and longest <= _SHORT_STEP else None
        squares = systems.wants_squares and weights is None and x.residual <= _FAR
        steady = longest > _FULL_STEP and x.residual < 0.1 and _repeats(step, last)
        x, share = _search(x, step, longest, steady, squares)
        radius, last = _next_radius(radius, longest, share, systems.factored), step
        yield x


def _next_radius(radius: float, longest: float, share: float, factored: bool) -> float:
    if share < 1:
        return max(1.0, min(radius, 2 * share * longest))
    if factored and longest > _FULL_STEP:  # damping holds back a long graph's slow modes
        return min(4 * radius, _LARGEST_RADIUS)
    return min(2 * radius, _LARGEST_RADIUS) if longest > radius / 3 else radius


def opening_sweeps(x: Iterate) -> Generator[Iterate, None, Iterate]:
    """A few Sinkhorn-Knopp steps, and more for as long as they converge fast."""
    sweeps, fast = 0, True
    while fast or sweeps < _OPENING_SWEEPS:
        before, x = x.residual, _sweep(x, squares=False)
        sweeps, fast = sweeps + 1, x.residual < _FAST_SWEEP * before
        yield x
    return x


def _sweep(x: Iterate, squares: bool) -> Iterate:
    """One Sinkhorn-Knopp step, in a rescaled problem if the scalings have grown too wide."""
    swept = x.problem.at(x.c / x.sums, squares=squares)
    if swept.in_range() and swept.residual < np.inf:
        return swept
    x = x.problem.rescaled_iterate(x.logs()[1])
    return x.problem.at(x.c / x.sums, squares=squares)


def _repeats(step: Floats, last: Floats | None) -> bool:
    return last is not None and dot(step, last) > 0.7 * dot(last, last)


def _search(
    x: Iterate, step: Floats, longest: float, steady: bool, squares: bool
) -> tuple[Iterate, float]:
    """The next iterate along the step, and the share of the step that was taken.

    Newton's method shrinks an entry that is on its way to 0 by only 1/e a step, so the same step
    comes again and again. When it does (``steady``), its large components are tried doubled.
    """
    move = step * (1 + np.minimum(step * step, 1)) if steady else step
    for attempt in range(-1 if steady else 0, _HALVINGS):
        if longest <= _PLAIN_STEP:
            trial = x.problem.at(x.c * np.exp(move), squares=squares)
        else:
            log_c = x.logs()[1]
            trial = x.problem.rescaled_iterate(log_c + move)
            move = trial.logs()[1] - log_c
        if x.problem.descends(x, trial, move, longest):
            return trial, 0.5 ** max(attempt, 0)
        move = step * 0.5 ** (attempt + 1)
    return _sweep(x, squares), 0.0
