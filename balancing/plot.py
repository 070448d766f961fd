"""Pictures of a matrix and of its balancing. The app and its reports draw these same ones.

Each function returns a Plotly figure: a notebook shows it, ``save`` writes it to a file,
and ``figure.update_layout`` changes it. A matrix larger than its picture is summed into cells.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.sparse.linalg import LinearOperator

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.core.inputs import as_checked
from balancing.core.wording import percent
from balancing.errors import InputError
from balancing.experiments.race import Lane
from balancing.figures import curves, spy
from balancing.figures import scalings as scaling_figures
from balancing.figures.binning import BinnedMatrix, Bins, Window, bin_matrix, with_gamma_term
from balancing.figures.blocks import mark_blocks
from balancing.figures.marks import Marked
from balancing.figures.networks import network
from balancing.figures.spectrum import spectrum
from balancing.figures.text import number
from balancing.result import Result

__all__ = [
    "balanced",
    "blocks",
    "convergence",
    "network",
    "pattern",
    "save",
    "scalings",
    "spectrum",
    "sums",
]

_PIXELS = 480
_MARGINS = 70  # pixels that the axes take from the height of a matrix's picture
_FAINT = 1e-6  # the share of the largest cell below which the balanced matrix is left blank


def pattern(
    A: Any,
    *,
    magnitudes: bool = False,
    pixels: Bins = _PIXELS,
    window: Window | None = None,
    marked: Marked | None = None,
) -> go.Figure:
    """Where the nonzeros of a matrix are.

    Parameters
    ----------
    A : Dataset, array, sparse matrix, DataFrame or graph
    magnitudes : bool
        Colour each cell by the sum of its entries, on a log scale.
    pixels : int or (int, int)
        The size of the picture along its longer side, or its height and width. It has at most one
        cell for each pixel.
    window : (left, right, top, bottom), optional
        Draw only the columns and rows between these positions, which count from 0.
    marked : optional
        The app's selection.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import plot
    >>> plot.pattern([[1, 0, 2], [0, 3, 0]]).data[0].z.tolist()
    [[1.0, nan, 1.0], [nan, 1.0, nan]]
    """
    checked = as_checked(A)
    grid = bin_matrix(checked.matrix, window=window, weighted=magnitudes, bins=pixels)
    return _picture(grid, checked, pixels, marked)


def blocks(
    A: Any,
    found: Blocks | None = None,
    *,
    magnitudes: bool = False,
    pixels: Bins = _PIXELS,
    window: Window | None = None,
    marked: Marked | None = None,
) -> go.Figure:
    """A matrix permuted into its Dulmage-Mendelsohn form.

    The blocks are outlined, and a run of tiny ones is one band. If some rows or columns cannot be
    matched, the under-determined part is shaded orange, the square part green and the
    over-determined part pink.

    Parameters
    ----------
    A : Dataset, array, sparse matrix, DataFrame or graph
    found : Blocks, optional
        What ``dmperm(A)`` returned, if you have it already.
    magnitudes, pixels, window, marked
        As for ``pattern``.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import plot
    >>> plot.blocks([[1, 0], [1, 1]]).data[0].z.tolist()
    [[1.0, 1.0], [nan, 1.0]]
    """
    checked = as_checked(A)
    found = found or dmperm(checked)
    order = found.row_order, found.col_order
    if tuple(map(len, order)) != checked.matrix.shape:
        raise InputError("These blocks belong to a matrix of another shape. Leave them out.")
    grid = bin_matrix(checked.matrix, *order, window=window, weighted=magnitudes, bins=pixels)
    figure = _picture(grid, checked, pixels, marked, order="permuted")
    mark_blocks(figure, grid, found)
    return figure


def balanced(
    result: Result,
    *,
    pixels: Bins = _PIXELS,
    window: Window | None = None,
    marked: Marked | None = None,
) -> go.Figure:
    """All of the balanced matrix P, on a log scale of colours.

    The γ term is included, and its share of P is written under the picture. Cells under a
    millionth of the largest are blank.

    Parameters
    ----------
    result : Result
    pixels, window, marked
        As for ``pattern``.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> plot.balanced(balance([[1, 1], [0, 0]], gamma=1e-8)).layout.xaxis.title.text
    'column (the γ term is 50% of P)'
    """
    part = _solved(result).balanced()
    if isinstance(part, LinearOperator):
        raise InputError("An operator has no entries to draw. Balance the matrix itself.")
    grid = bin_matrix(part, window=window, weighted=True, bins=pixels)
    cells = with_gamma_term(grid, result.gamma, result.log_r, result.log_c).cells
    grid = replace(grid, cells=np.where(cells >= _FAINT * cells.max(), cells, 0.0))
    figure = _picture(grid, result, pixels, marked)
    if result.gamma:
        share = percent(result.gamma_share) if result.gamma_share >= 1e-4 else "under 0.01%"
        figure.layout.xaxis.title.text += f" (the γ term is {share} of P)"
    return figure


def convergence(
    *results: Result | Lane | Sequence[Result],
    x: str = "products",
    log_x: bool = True,
    tol: float | None = None,
) -> go.Figure:
    """How the residual of one or more runs fell.

    Parameters
    ----------
    *results : Result, or lists of them
        Runs of one method are told apart by the settings in which they differ.
    x : {"products", "iteration", "seconds"}
        The cost along the horizontal axis.
    log_x : bool
        Whether that axis is logarithmic.
    tol : float, optional
        Where to rule a grey line. The default is the smallest tolerance of the runs.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> runs = [balance([[1, 0.01], [1, 1]], method) for method in ("sinkhorn", "newton")]
    >>> [curve.name for curve in plot.convergence(*runs).data]
    ['Sinkhorn-Knopp', 'Newton']
    """
    if x not in curves.COSTS:
        raise InputError(f"x cannot be {x!r}. Use one of: {', '.join(curves.COSTS)}.")
    given = [run for item in results for run in (item if isinstance(item, Sequence) else [item])]
    runs = [run if isinstance(run, Lane) else _solved(run) for run in given]
    tol = tol or min((run.tol for run in runs if isinstance(run, Result)), default=None)
    named = [
        curves.Curve(run.method, run.history, detail)
        for run, detail in zip(runs, _differences(runs), strict=True)
    ]
    return curves.residual_curves(named, x=x, log_x=log_x, tol=tol)


def sums(result: Result, *, marked: Marked | None = None) -> go.Figure:
    """The row and column sums before and after balancing, each from the largest down.

    Parameters
    ----------
    result : Result
    marked : optional
        The app's selection.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> rows = plot.sums(balance([[1, 2], [3, 4]])).data[0]
    >>> rows.name, rows.y.tolist()
    ('rows, before', [7.0, 3.0])
    """
    return scaling_figures.sums(_solved(result), marked)


def scalings(result: Result, *, marked: Marked | None = None) -> go.Figure:
    """The factor of each row and column against its degree, with the extreme ones named.

    The degree is the sum of the row or column in A. Of points that would cover each other, one
    is drawn.

    Parameters
    ----------
    result : Result
    marked : optional
        The app's selection.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from balancing import balance, plot
    >>> [note.text for note in plot.scalings(balance([[1, 2], [3, 4]])).layout.annotations]
    ['row 1', 'row 0', 'column 1', 'column 0']
    """
    return scaling_figures.factors(_solved(result), marked)


def save(figure: go.Figure, path: str | PathLike[str]) -> None:
    """Write one of these figures to a file, without a browser.

    Parameters
    ----------
    figure : plotly.graph_objects.Figure
    path : str or path
        Its suffix gives the format: ``.png``, ``.svg``, ``.pdf``, or ``.html`` for a page that
        zooms and works offline.

    Returns
    -------
    None

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from balancing import plot
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot.save(plot.pattern([[1, 0], [1, 1]]), f"{folder}/pattern.pdf")
    ...     pathlib.Path(folder, "pattern.pdf").read_bytes()[:4]
    b'%PDF'
    """
    from balancing.figures.static import FORMATS, render  # Matplotlib is slow to load

    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix == "html":
        figure.write_html(Path(path))
    elif suffix in FORMATS:
        Path(path).write_bytes(render(figure, suffix))
    else:
        raise InputError(f"Cannot save {Path(path).name!r}. End it in .png, .svg, .pdf or .html.")


def _picture(
    grid: BinnedMatrix, labelled: Any, pixels: Bins, marked: Marked | None, order: str = ""
) -> go.Figure:
    height = _MARGINS + (pixels[0] if isinstance(pixels, tuple) else pixels)
    figure = spy.spy(grid, labelled.row_labels, labelled.col_labels, order=order, height=height)
    spy.mark(figure, grid, marked)
    return figure


def _solved(result: object) -> Result:
    if not isinstance(result, Result):
        raise InputError("This picture needs the result of balance(A), not the matrix itself.")
    return result


def _differences(runs: Sequence[Result | Lane]) -> list[str]:
    """For each run, what tells it from the other runs of its method."""
    symbols = {"gamma": "γ", "tol": "τ", "block_size": "m", "ell": "ℓ"}
    seen: Counter[str] = Counter()
    details = []
    for run in runs:
        seen[run.method] += 1
        same = [other for other in runs if other.method == run.method]
        differing = [
            f"{symbol} = {number(getattr(run, name), 3)}"
            for name, symbol in symbols.items()
            if len({getattr(other, name, None) for other in same}) > 1
        ]
        details.append(", ".join(differing) or f"run {seen[run.method]}" if len(same) > 1 else "")
    return details
