"""Pictures of a matrix and of its balancing. The app and its reports draw these same ones.

Each function returns a Plotly figure: a notebook shows it, ``save`` writes it to a file,
and ``figure.update_layout`` changes it. A matrix larger than its picture is summed into cells.
"""

from os import PathLike
from pathlib import Path

import plotly.graph_objects as go

from balancing.errors import InputError
from balancing.figures.curves import convergence
from balancing.figures.matrices import balanced, blocks, pattern
from balancing.figures.network.plotly_figure import network
from balancing.figures.scalings import scalings, sums
from balancing.figures.spectrum import spectrum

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


def save(figure: go.Figure, path: str | PathLike[str]) -> None:
    """Write one of these figures to a file, without a browser.

    An ``.html`` file keeps everything. The other formats are redrawn by Matplotlib and cropped to
    their content. They keep the size, titles, fonts, colours (those of a template too), axis types,
    ranges, ticks and grids, and added lines, markers, bars, heatmaps, rectangles and annotations.
    Matplotlib chooses the margins and the legend's place.

    Parameters
    ----------
    figure : plotly.graph_objects.Figure
    path : str or path
        Its suffix gives the format: ``.png``, ``.svg``, ``.pdf``, or ``.html`` for a page that
        zooms and works offline.

    Returns
    -------
    None

    Warns
    -----
    UserWarning
        It names each property that is set but does not show in the file.

    Raises
    ------
    InputError
        If the file would mislead, as with a kind of trace that cannot be redrawn. Save such a
        figure as ``.html``, or with Plotly's ``figure.write_image``.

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
        Path(path).write_bytes(render(figure, suffix, as_given=True))
    else:
        raise InputError(f"Cannot save {Path(path).name!r}. End it in .png, .svg, .pdf or .html.")
