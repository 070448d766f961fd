"""The pictures of a matrix: as given, permuted into blocks, and balanced."""

from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.sparse.linalg import LinearOperator

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.core.inputs import as_checked
from balancing.core.wording import percent
from balancing.errors import InputError
from balancing.figures import spy
from balancing.figures.binning import BinnedMatrix, Bins, Window, bin_matrix, with_gamma_term
from balancing.figures.blocks import mark_blocks
from balancing.figures.curves import require_result
from balancing.figures.marks import Marked
from balancing.result import Result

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
        Leave it out. The app passes its selection here, in a form that may change.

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
    part = require_result(result).balanced()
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


def _picture(
    grid: BinnedMatrix, labelled: Any, pixels: Bins, marked: Marked | None, order: str = ""
) -> go.Figure:
    height = _MARGINS + (pixels[0] if isinstance(pixels, tuple) else pixels)
    figure = spy.spy(grid, labelled.row_labels, labelled.col_labels, order=order, height=height)
    spy.mark(figure, grid, marked)
    return figure
