"""The computations behind the paper's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Any, NamedTuple

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum
from balancing.dataset import Dataset
from balancing.errors import Interrupted
from balancing.experiments.presets import FigurePart
from balancing.result import Result
from balancing.solvers.balance import balance


class Fact(NamedTuple):
    """A number of ours, beside the paper's if it gives one."""

    name: str
    ours: float
    published: float | None = None


@dataclass(frozen=True, eq=False)
class Study:
    """The data behind one figure for one matrix. What that figure does not use is None."""

    part: FigurePart
    dataset: Dataset
    facts: tuple[Fact, ...]
    blocks: Blocks | None = None
    result: Result | None = None
    spectrum: Spectrum | None = None

    @property
    def matrix(self) -> str:
        return self.dataset.name


def _theta(part: FigurePart, dataset: Dataset, cancel: Event) -> Study:
    result = _solve(part, dataset, cancel, "arnoldi", "residual")
    facts = (
        Fact("outer steps", result.iterations, part.published["iterations"]),
        Fact("residual", result.residual),
    )
    return Study(part, dataset, facts, result=result)


def _spy(part: FigurePart, dataset: Dataset, cancel: Event) -> Study:
    facts = (
        Fact("order", dataset.matrix.shape[0], part.published["order"]),
        Fact("nonzeros", dataset.matrix.nnz),
    )
    return Study(part, dataset, facts)


def _blocks(part: FigurePart, dataset: Dataset, cancel: Event) -> Study:
    blocks = dmperm(dataset)
    facts = (
        Fact("order", dataset.matrix.shape[0], part.published["order"]),
        Fact("blocks", blocks.n_blocks, part.published["blocks"]),
        Fact("structural rank", blocks.structural_rank),
    )
    return Study(part, dataset, facts, blocks=blocks)


def _cluster(part: FigurePart, dataset: Dataset, cancel: Event) -> Study:
    stepped = _solve(part, dataset, cancel, "block-arnoldi", "step")
    result = _solve(part, dataset, cancel, "block-arnoldi", "residual")
    blocks, values = dmperm(dataset), spectrum(result, cancel=cancel)
    facts = (
        Fact("outer steps, step rule", stepped.iterations, part.published["iterations"]),
        Fact("residual, step rule", stepped.residual),
        Fact("outer steps, residual rule", result.iterations),
        Fact("residual, residual rule", result.residual),
        Fact("blocks", blocks.n_blocks, part.published["blocks"]),
        Fact("singular values in the cluster", values.cluster_size, part.published["cluster"]),
    )
    return Study(part, dataset, facts, blocks, result, values)


def _solve(part: FigurePart, dataset: Dataset, cancel: Event, method: str, stop: str) -> Result:
    settings = part.settings
    options: dict[str, Any] = {"gamma": settings.gamma, "block_size": settings.block_size}
    result = balance(dataset, method, tol=settings.tol, stop=stop, cancel=cancel, **options)
    if cancel.is_set():
        raise Interrupted
    return result


STUDIES: dict[str, Callable[[FigurePart, Dataset, Event], Study]] = {
    "theta": _theta,
    "spy": _spy,
    "blocks": _blocks,
    "cluster": _cluster,
}
