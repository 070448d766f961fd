"""The leading spectrum of a balanced network, and how much of it is more than chance."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from balancing.analysis.communities.kmeans import cluster
from balancing.analysis.communities.network import Network
from balancing.analysis.spectrum.eigensolvers import leading_eigenpairs
from balancing.core.arrays import Floats, Ints
from balancing.errors import check_cancel
from balancing.solvers.balance import balance

DENSE_LIMIT = 400  # nodes
LARGE = 10_000  # nodes, past which fewer vectors are computed, to save time
BALANCE_TOL = 1e-6
ABOVE_NOISE, BIPARTITE_ABOVE_NOISE = 1.02, 1.08  # a wide random table comes 5% above the level
EIGEN_TOL = 4e-3  # clustering needs the subspace only roughly


@dataclass(frozen=True, eq=False)
class Embedding:
    """Eigenpairs of (P + Pᵀ)/2, descending from the trivial one at 1.

    For a bipartite network they are the singular values of P, divided by the first, with the left
    vectors above the right ones. ``noise`` is the level that a value reaches without any groups.
    """

    network: Network
    values: Floats
    vectors: Floats
    noise: float
    gamma: float
    r: Floats
    c: Floats
    residual: float

    @property
    def gap(self) -> int:
        """The number of groups suggested: of values above the noise, or before the widest gap."""
        above_noise = 1 + int(np.count_nonzero(self.values[1:] > self.noise))
        if above_noise > 1:
            return above_noise
        drops = -np.diff(np.maximum(self.values[1:], 0))
        return int(drops.argmax()) + 2 if drops.max(initial=0) > 1e-9 else 2

    @property
    def exceeds_noise(self) -> bool:
        """Whether a value stands clearly above ``noise``, less what γ and the degrees explain."""
        network, vectors = self.network, self.vectors[:, 1:]
        u, v, _ = _per_node(network, self.r, self.c)
        by_degrees = (u * network.sent) @ vectors * ((v * network.received) @ vectors)
        explained = by_degrees / network.total + self.gamma * (u @ vectors) * (v @ vectors)
        margin = ABOVE_NOISE if network.n_rows is None else BIPARTITE_ABOVE_NOISE
        return bool((self.values[1:] - 2 * explained > margin * self.noise).any())

    def clusters(self, k: int, rng: np.random.Generator, cancel: threading.Event | None) -> Ints:
        """At most ``k`` groups from the vectors alone."""
        return cluster(self.vectors[:, 1:k], k, rng, cancel)


def mean_entry(network: Network) -> float:
    """The default γ. It gives the uniform term as much weight as all the links together."""
    rows, cols = network.matrix.shape
    return network.total / (rows * cols)


def vector_count(network: Network) -> int:
    return 32 if network.size <= LARGE else 16


def embed(
    network: Network,
    gamma: float,
    wanted: int,
    rng: np.random.Generator,
    cancel: threading.Event | None,
) -> Embedding:
    """Balance a network with no isolated node and take up to ``wanted`` leading eigenpairs."""
    result = balance(network.matrix, gamma=gamma, tol=BALANCE_TOL, cancel=cancel)
    check_cancel(cancel)
    u, v, trivial = _per_node(network, result.r, result.c)
    half = sp.csr_array(network.arcs * u[:, None] * v)
    sparse = sp.csr_array(half + half.T)
    # The uniform term has rank 2 once symmetrised. A third column sinks the trivial pair to −1.
    left, right = np.c_[gamma * u, gamma * v, -2 * trivial], np.array([v, u, trivial])
    most = min(wanted, *network.matrix.shape) - 1
    values, vectors = leading(
        lambda x: sparse @ x + left @ (right @ x), network.size, most, rng, cancel
    )
    noise = noise_level(sparse, rng, cancel) * _scatter(sparse, network.n_rows)
    values, vectors = np.r_[1.0, values], np.c_[trivial, vectors]
    return Embedding(network, values, vectors, noise, gamma, result.r, result.c, result.residual)


def _per_node(network: Network, r: Floats, c: Floats) -> tuple[Floats, Floats, Floats]:
    """Factors u, v such that diag(u)·arcs·diag(v) plus its transpose has the trivial pair at 1."""
    if network.n_rows is None:
        return r / 2, c, np.full(network.size, network.size**-0.5)
    rows, cols = len(r), len(c)
    trivial = np.repeat([(2 * rows) ** -0.5, (2 * cols) ** -0.5], [rows, cols])
    return np.r_[r * np.sqrt(cols / rows), np.zeros(cols)], np.r_[np.zeros(rows), c], trivial


def noise_level(
    sparse: sp.csr_array, rng: np.random.Generator, cancel: threading.Event | None
) -> float:
    """The largest eigenvalue once every link has a random sign, plus a margin.

    Signs cancel whatever groups there are but keep degrees, weights and dangling trees, which also
    lift eigenvalues. The edge of a random spectrum wanders by about n^(−2/3).
    """
    n, upper = sparse.shape[0], sp.triu(sparse, format="csr")
    tops = []
    for _ in range(3 if n <= LARGE else 1):
        upper.data *= rng.choice([-1.0, 1.0], upper.nnz)
        tops.append(leading((upper + upper.T).dot, n, 1, rng, cancel)[0][0])
    return float(np.mean(tops) * (1.01 + 1.1 * n ** (-2 / 3)))


def _scatter(sparse: sp.csr_array, n_rows: int | None) -> float:
    """The size of the entries about their means, over their size about zero.

    Random signs turn the mean of each entry into noise too, which overstates the noise of a dense
    graph. The correction stops short, because in a full table uneven degrees alone lift a value.
    """
    sums = sparse.sum(axis=1)
    sides = [sums] if n_rows is None else np.split(sums, [n_rows])
    means = [side @ side / side.sum() for side in sides]
    in_means = len(sides) * means[0] * means[-1] / (sparse.data @ sparse.data)
    return float(np.sqrt(max(1 - in_means, 0.8)))


def leading(
    apply: Callable[[Floats], Floats],
    n: int,
    k: int,
    rng: np.random.Generator,
    cancel: threading.Event | None,
) -> tuple[Floats, Floats]:
    """The ``k`` largest eigenvalues of a symmetric operator with none below −1, and their vectors.

    Lanczos is much the quickest for one value or many nodes, but can miss a repeat of a value.
    """

    def times(x: Floats) -> Floats:
        check_cancel(cancel)
        return apply(x)

    if k == 0:
        return np.empty(0), np.empty((n, 0))
    if n > (DENSE_LIMIT // 4 if k == 1 else LARGE):
        with suppress(ArpackError):
            operator = LinearOperator((n, n), times, dtype=float)
            values, vectors = eigsh(operator, k, which="LA", tol=EIGEN_TOL, v0=rng.normal(size=n))
            return values[::-1], vectors[:, ::-1]
    if n <= DENSE_LIMIT:
        values, vectors = np.linalg.eigh(apply(np.eye(n)))  # LAPACK's subsets fail on repeats
        return values[::-1][:k], vectors[:, ::-1][:, :k]
    seed = int(rng.integers(2**31))
    return leading_eigenpairs(apply, n, k, tol=EIGEN_TOL, seed=seed, cancel=cancel)[:2]
