"""What ``transport`` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from balancing.core.arrays import Floats, Matrix
from balancing.core.links import links_of
from balancing.core.reports import Report
from balancing.core.wording import counted
from balancing.result import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transport(Result):
    """A ``Result`` whose balanced matrix is the plan P = exp(log_r + log_c − cost/reg).

    The kernel exp(−cost/reg) may not fit in float64, so it is not kept: ``matrix`` holds the plan
    itself. ``residual`` is measured on that plan. ``history`` has the iterates at ``reg``, while
    ``iterations`` and ``products`` also count those at the larger values that led there.

    Attributes
    ----------
    reg : float
        The regularisation.
    cost : float
        The plan's cost, Σ Pᵢⱼ·costᵢⱼ, without the entropy term.
    plan : ndarray or csr_array
        P, sparse if the costs are. It is read-only; ``balanced()`` gives a copy.
    potentials : tuple of ndarray
        f = reg·log_r and g = reg·log_c, in the units of the costs.

    Examples
    --------
    >>> import balancing
    >>> result = balancing.transport([[1, 5], [4, 2]], reg=0.01)
    >>> result.plan.round(9).tolist(), round(result.cost, 6)
    ([[1.0, 0.0], [0.0, 1.0]], 3.0)
    """

    reg: float
    cost: float

    @property
    def plan(self) -> Matrix:
        return self.matrix

    @property
    def potentials(self) -> tuple[Floats, Floats]:
        return self.reg * self.log_r, self.reg * self.log_c

    def balanced(self) -> Matrix:
        """A copy of the plan."""
        return self.matrix.copy()

    def links(self) -> "pd.DataFrame":
        """The pairs in use, the heaviest first: ``source``, ``target`` and ``mass``."""
        links = links_of(self.matrix, "bipartite")
        order = np.argsort(-links.weights, kind="stable")[: np.count_nonzero(links.weights)]
        table = dict(zip(("source", "target", "mass"), (x[order] for x in links), strict=True))
        return self._with_keys(table)

    def _report(self) -> Report:
        m, n = self.matrix.shape
        headline = (
            f"Transport plan of {m:,} × {n:,} at reg = {self.reg:g}, with cost {self.cost:.10g}: "
            f"{counted(self.iterations, 'iteration')}, {self.seconds:.3g} s"
        )
        return Report(headline, [self.message, *self.notes])
