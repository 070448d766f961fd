"""Preconditioned conjugate gradients."""

from collections.abc import Callable

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import cg_advance, cg_turn, combine, dot

Linear = Callable[[Floats], Floats]


def conjugate_gradients(
    H: Linear, b: Floats, weights: Floats, eta: float, most: int, solve: Linear | None = None
) -> tuple[Floats, int]:
    """Reduce the residual of Hx = b by the factor ``eta``, in the preconditioner's norm.

    The preconditioner is ``solve``, or else diag(weights). Returns x and the number of steps,
    which is ``most`` if they ran out.
    """
    x, b = np.zeros(b.size), b.copy()
    direction = solve(b) if solve else weights * b
    rho = dot(b, direction)
    goal = eta * eta * rho
    for steps in range(1, most + 1):
        image = H(direction)
        curvature = dot(direction, image)
        if not curvature > 0:  # rounding has taken over
            return x, steps
        previous, rho = rho, cg_advance(rho / curvature, direction, image, weights, x, b)
        if solve:
            z = solve(b)
            rho = dot(b, z)
        if not rho > goal:
            break
        if solve:
            combine(1.0, z, rho / previous, direction)
        else:
            cg_turn(rho / previous, weights, b, direction)
    return x, steps


def forcing(residual: float, tol: float, nonlinearity: float | None = None) -> float:
    """The relative accuracy for a Newton equation: what the linear model and ``tol`` can use."""
    if nonlinearity is None:
        nonlinearity = min(0.2, residual**0.5)
    return float(min(0.3, max(nonlinearity, 0.3 * max(tol, 1e-15) / max(residual, 1e-300))))
