"""What the gallery knows about a matrix before it is built."""

from collections.abc import Callable
from dataclasses import dataclass

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.gallery.coupling import scale_between_groups

GROUP_EPS_MEANING = "scales the links between groups; 1 leaves the matrix as it is"


@dataclass(frozen=True)
class Settings:
    """The ε, γ, τ, m and softness at which a matrix shows what it is meant to show."""

    eps: float = 1.0
    gamma: float = 0.0
    tol: float = 1e-10
    block_size: int = 16
    softness: float = 0.0


@dataclass(frozen=True)
class Entry:
    """One matrix of the gallery. ``build`` makes or reads it.

    Attributes
    ----------
    key : str
        Its name in ``ENTRIES``, in links and after ``gallery:`` in commands. It never changes.
    title, shows, credit : str
        What it is called, what it is a good example of, and where it comes from.
    settings
        The suggested ``eps``, ``gamma``, ``tol``, ``block_size`` and ``softness``.
    eps_meaning : str
        What ε does to this matrix, as the end of a sentence that begins with ε.
    row_sums, col_sums : tuple of float or None
        Its own totals, if it has any.
    collection : str or None
        Its GROUP/NAME in the SuiteSparse collection, if it is read from a file.
    """

    key: str
    title: str
    shows: str
    credit: str
    settings: Settings
    generate: Callable[[float], Dataset] | None = None  # from ε, for a generated matrix
    read: Callable[[], Dataset] | None = None  # for a real one
    eps_meaning: str = GROUP_EPS_MEANING
    row_sums: tuple[float, ...] | None = None
    col_sums: tuple[float, ...] | None = None
    collection: str | None = None

    @property
    def generated(self) -> bool:
        """Whether the matrix comes from a formula in ε, and not from real data."""
        return self.generate is not None

    def build(self, eps: float | None = None) -> Dataset:
        """The matrix at coupling ``eps``, by default the suggested one.

        A real matrix takes ε through its known groups. If it has none it comes back as it is,
        and the caller may detect groups and use ``scale_between_groups``. A matrix whose file
        is not there raises ``MissingMatrix``.
        """
        eps = self.settings.eps if eps is None else eps
        if not 0 <= eps <= 1:
            raise InputError(f"ε is {eps:g}. Choose a value from 0 to 1.")
        if self.generate is not None:
            return self.generate(eps)
        assert self.read is not None
        dataset = self.read()
        return scale_between_groups(dataset, eps) if dataset.group_attribute else dataset
