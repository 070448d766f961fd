"""The whole spectrum: how many singular values lie within δ of 1."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.sparse.linalg import LinearOperator

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.spectrum.counting import FAIR, sharpening_counts
from balancing.analysis.spectrum.counts import NEAR, Counts
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.core.arrays import Floats
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.figures import theme
from balancing.figures.marks import ring
from balancing.figures.singular_values import singular_values
from balancing.figures.text import number
from balancing.result import Result

_POINTS = 400  # on the curve of an estimate
_UNLISTED = {"hoverinfo": "skip", "showlegend": False}
_OTHER_COLORS = (theme.OLIVE, theme.ORANGE, theme.PINK, theme.SKY, theme.GREEN, theme.GREY)


def spectrum(
    result: Result | Spectrum, *, blocks: Blocks | int | None = None, height: int = 340
) -> go.Figure:
    """How many singular values lie within δ of 1, against log δ.

    The cluster at 1 shows as a plateau, at the number of blocks or one below it. For a large matrix
    the count is an estimate, drawn with its error band.

    Parameters
    ----------
    result : Result or Spectrum
        A balanced matrix, or what ``balancing.spectrum`` found for one.
    blocks : Blocks or int, optional
        Drawn as a level. For a Result they are found from its matrix.
    height : int
        In pixels.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import numpy as np
    >>> import balancing
    >>> result = balancing.balance(np.kron(np.eye(3), np.ones((4, 4))), gamma=1e-6)
    >>> [note.text for note in balancing.plot.spectrum(result).layout.annotations]
    ['plateau at 3', '3 blocks']
    """
    if isinstance(result, Result):
        *_, counts = sharpening_counts(result, FAIR)
        if blocks is None and not isinstance(result.matrix, LinearOperator):
            blocks = dmperm(result.matrix)
    elif not isinstance(result, Spectrum):
        raise InputError("plot.spectrum needs the result of balance(A) or of spectrum(result).")
    elif result.counts is None:  # stored by the first release, with its leading values only
        return singular_values(result.values, result.cluster_size, gaps=True, height=height)
    else:
        counts = result.counts
    level = blocks.n_blocks if isinstance(blocks, Blocks) else blocks
    return count_curve(counts, blocks=level, height=height)


def count_curve(
    counts: Counts,
    *,
    blocks: int | None = None,
    other_gammas: Sequence[Counts] = (),
    selected: float | None = None,
    nearest: float = 1.0,
    height: int = 340,
) -> go.Figure:
    """N(δ) with its band and its plateau, over thinner curves for ``other_gammas``.

    ``selected`` is the 1 − σ of a value to ring, and the axis reaches δ = ``nearest`` at least.
    """
    left = min(nearest, *(_left_end(each) for each in (counts, *other_gammas)))
    deltas = _deltas(counts, left)
    low, _, high = counts.within(deltas)
    traces = []
    if not counts.exact:
        outline = {"x": np.r_[deltas, deltas[::-1]], "y": np.r_[high, low[::-1]].round(1)}
        shade = {"fill": "toself", "fillcolor": theme.translucent(theme.BLUE, 0.2), "mode": "none"}
        traces.append(go.Scatter(name="error band", **outline, **shade, **_UNLISTED))
    for i, other in enumerate(other_gammas):
        if other.gamma != counts.gamma:
            traces.append(count_trace(other, left, _OTHER_COLORS[i % len(_OTHER_COLORS)], 1.5))
    traces.append(count_trace(counts, left, theme.BLUE, 3.5).update(legendrank=1))
    if plateau := counts.plateau:
        ends = [max(plateau.start, left), plateau.end]
        marker = {"color": theme.translucent(theme.VERMILION, 0.45), "width": 12}
        flat = {"x": ends, "y": [plateau.size] * 2, "mode": "lines", "line": marker}
        traces.append(go.Scatter(name="plateau", **flat, **_UNLISTED))
    if selected is not None:
        at = max(selected, left)
        traces.append(ring([at], [float(counts.within(at).middle)]).update(cliponaxis=False))
    # Far from 1 the count climbs to the size of the matrix, which would flatten the plateau.
    top = 1.6 * max(blocks or 1, float(counts.within(NEAR).middle), 4)
    top = min(top, 1.15 * max(counts.total, blocks or 1))
    x = theme.axis("distance from 1, δ", log=True, range=[np.log10(left), 0])
    ticks = {"dtick": 1} if top < 8 else {"tickformat": ",d"}
    y = theme.axis("singular values within δ", range=[-0.04 * top, top], **ticks)
    figure = theme.figure(traces, x, y, height=height, showlegend=bool(other_gammas))
    figure.update_layout(legend_traceorder="normal")
    if plateau:
        about = "" if counts.is_known(plateau.size) else "≈ "
        above = {"x": np.log10(ends).mean(), "y": plateau.size, "yanchor": "bottom", "yshift": 6}
        label = {"text": f"plateau at {about}{plateau.size:,}", "font_color": theme.VERMILION}
        figure.add_annotation(showarrow=False, **above, **label)
    if blocks:
        dashes = {"color": theme.GREY, "width": 1.5, "dash": "dash"}
        figure.add_shape(type="line", xref="paper", x0=0, x1=1, y0=blocks, y1=blocks, line=dashes)
        place = {"xref": "paper", "x": 0.01, "y": blocks, "xanchor": "left", "yanchor": "bottom"}
        figure.add_annotation(text=counted(blocks, "block"), showarrow=False, **place)
    return figure


def _left_end(counts: Counts) -> float:
    """The least δ to show: just before the first step, but not below an estimate's resolution."""
    first = counts.gaps[counts.gaps > max(10 * counts.residual, 1e-12)][:1]
    nearest = min(float(first[0]) / 10, 1e-3) if first.size else 1e-3
    return max(nearest, 1e-10) if counts.exact else float(np.clip(nearest, 1e-7, 1e-5))


def _deltas(counts: Counts, left: float) -> Floats:
    """The δ at which to draw the count: on both sides of each known step, and evenly between."""
    steps = counts.gaps[counts.gaps > left]
    even = np.geomspace(left, 1, 2 if counts.exact else _POINTS)
    return np.union1d(even, np.append(steps, steps * 0.999))


def count_trace(counts: Counts, left: float, color: str, width: float) -> go.Scatter:
    """N(δ) from δ = ``left`` to 1."""
    deltas, about = _deltas(counts, left), "" if counts.exact else "about "
    return go.Scatter(
        x=deltas,
        y=counts.within(deltas).middle.round(1),
        name=f"γ = {number(counts.gamma)}",
        mode="lines",
        line={"color": color, "width": width},
        hovertemplate=f"{about}%{{y:,.0f}} within %{{x:.2~g}} of 1",
    )
