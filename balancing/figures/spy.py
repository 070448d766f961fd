"""The picture of a binned matrix, and what is drawn over it: blocks, shades and a selection."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from balancing.core.arrays import Ints
from balancing.core.wording import counted
from balancing.figures import theme
from balancing.figures.binning import BinnedMatrix, Span, keeps_shape
from balancing.figures.marks import Marked
from balancing.figures.text import escape, number

_NAMED = 8  # up to this many rows or columns, ticks bear their names and cells their values
_TINY = 0.02  # the share of the picture's side below which an outline would hide what it holds
_SMALL_PICTURE = 180  # pixels
_FEW = 3  # this many tiny blocks in a row make a band; up to this many selected rows get lines
_DENSITY = [[0.0, theme.translucent(theme.BLUE, 0.6)], [1.0, theme.translucent(theme.BLUE, 1)]]
# Small entries fade into the page, whichever its colour.
_MAGNITUDE = [
    [0.0, theme.translucent(theme.SKY, 0.3)],
    [0.55, theme.translucent(theme.BLUE, 0.55)],
    [0.8, theme.translucent(theme.VIOLET, 1)],
    [1.0, theme.translucent(theme.VERMILION, 1)],
]


def spy(
    grid: BinnedMatrix,
    row_labels: Sequence[str] | None = None,
    col_labels: Sequence[str] | None = None,
    *,
    order: str = "",
    height: int = 340,
) -> go.Figure:
    """The picture of a grid. ``order`` says in the axis titles how it is arranged."""
    rows, cols = grid.rows, grid.cols
    look = _magnitudes(grid) if grid.weighted else _pattern(grid)
    value = look.pop("hover")
    named = f"%{{hovertext}}{value}<extra></extra>"
    row_names, col_names = rows.names("row", row_labels), cols.names("column", col_labels)
    is_small = grid.cells.size <= 2500  # a larger picture has no room for a name in each cell
    heatmap = go.Heatmap(
        x0=cols.start + (cols.step - 1) / 2,
        dx=cols.step,
        y0=rows.start + (rows.step - 1) / 2,
        dy=rows.step,
        hovertext=[[f"{i}<br>{j}" for j in col_names] for i in row_names] if is_small else None,
        hovertemplate=named
        if is_small
        else f"index [%{{y:.0f}}, %{{x:.0f}}]{value}<extra></extra>",
        meta={  # read by the app's chart.js, which names the cells and asks for finer ones
            "hover": named,
            "shape": [rows.size, cols.size],
            "rows": row_names,
            "cols": col_names,
        },
        hoverongaps=False,
        xgap=int(max(grid.cells.shape) <= 40),
        ygap=int(max(grid.cells.shape) <= 40),
        **look,
    )
    suffix = f", {order}" if order else ""
    x, y = _axis(f"column{suffix}", cols, col_labels), _axis("row", rows, row_labels)
    if cols.size <= _NAMED and any(len(name) > 4 for name in x["ticktext"]):
        x["tickangle"] = -35
    y["range"] = y["range"][::-1]
    if keeps_shape(rows.size, cols.size):
        y["scaleanchor"] = "x"
    margin = {"l": 8, "r": 8, "t": 10, "b": 4}
    return theme.figure([heatmap], x, y, height=height, margin=margin, showlegend=False)


def outline(
    figure: go.Figure,
    grid: BinnedMatrix,
    row_bounds: Ints,
    col_bounds: Ints,
    *,
    color: str = theme.VERMILION,
    width: float = 1.5,
    noun: str = "",
) -> None:
    """Outline the diagonal blocks. A run of tiny ones is one band, labelled if given a ``noun``."""
    rows, cols = grid.rows, grid.cols
    y, x = row_bounds - 0.5, col_bounds - 0.5
    tiny = np.maximum(np.diff(y) / rows.size, np.diff(x) / cols.size) < _TINY
    first = np.flatnonzero(np.r_[True, ~(tiny[1:] & tiny[:-1])])
    edges = np.r_[first, len(tiny)]
    count, y, x = np.diff(edges), y[edges], x[edges]
    top, bottom, left, right = y[:-1], y[1:], x[:-1], x[1:]
    seen = (bottom >= rows.start - 0.5) & (top < rows.stop - 0.5)
    seen &= (right >= cols.start - 0.5) & (left < cols.stop - 0.5)
    extent = np.maximum((bottom - top) / rows.size, (right - left) / cols.size)
    band = seen & (count >= _FEW) & (extent >= _TINY)
    box = seen & ~band
    _add_paths(
        figure, [left, right, right, left, left], [top, top, bottom, bottom, top], box, color, width
    )
    stroke = {"color": theme.translucent(color, 0.3), "width": 11}
    for i in np.flatnonzero(band):
        corners = {"x0": left[i], "x1": right[i], "y0": top[i], "y1": bottom[i]}
        figure.add_shape(type="line", layer="below", line=stroke, **corners)
    runs = np.flatnonzero(seen & (count >= _FEW) & bool(noun))
    places = []
    for run in runs[np.argsort(-count[runs], kind="stable")][:_FEW]:
        across = (max(left[run], cols.start) + min(right[run], cols.stop)) / 2
        down = float(np.interp(across, [left[run], right[run]], [top[run], bottom[run]]))
        places.append((across, down, counted(count[run], f"small {noun}")))
    _label(figure, grid, places, color)


def mark(figure: go.Figure, grid: BinnedMatrix, marked: Marked | None) -> None:
    """Show the selected rows and columns: a few as full lines, more as ticks along the edges.

    If they lie together, as a block does once it is permuted, they are boxed instead.
    """
    if marked is None:
        return
    rows, cols = grid.rows, grid.cols
    y, x = (
        span.start + np.flatnonzero(np.isin(span.indices, chosen))
        for span, chosen in ((rows, marked.rows), (cols, marked.cols))
    )
    together = all(at.size and np.ptp(at) + 1 == at.size for at in (y, x))
    if together and marked.kind == "block" and max(y.size / rows.size, x.size / cols.size) >= _TINY:
        down, across = np.array([[y[0], y[-1] + 1], [x[0], x[-1] + 1]])
        outline(figure, grid, down, across, color=theme.VIOLET, width=4)
        return
    for at, span, other in ((y, rows, cols), (x, cols, rows)):
        at = at[np.unique(at // span.step, return_index=True)[1]]
        is_few = at.size <= _FEW
        edge = np.full(at.size, other.start - 0.5)
        ends = [edge, edge + other.size * (1 if is_few else 0.035)]
        color = theme.translucent(theme.VIOLET, 0.75 if is_few else 1)
        path_x, path_y = (ends, [at, at]) if span is rows else ([at, at], ends)
        _add_paths(figure, path_x, path_y, slice(None), color, 3 if is_few else 2)


def shade(figure: go.Figure, rows: Ints, cols: Ints, color: str) -> None:
    """Tint the rectangle between two row offsets and two column offsets."""
    figure.add_shape(
        type="rect",
        x0=cols[0] - 0.5,
        x1=cols[1] - 0.5,
        y0=rows[0] - 0.5,
        y1=rows[1] - 0.5,
        fillcolor=theme.translucent(color, 0.2),
        line={"width": 0},
        layer="below",
    )


def _add_paths(
    figure: go.Figure,
    x: Sequence[np.ndarray],
    y: Sequence[np.ndarray],
    which: Any,
    color: str,
    width: float,
) -> None:
    """One trace of separate paths. Path i goes through (x[0][i], y[0][i]), (x[1][i], y[1][i]), …"""
    gap = np.full(len(x[0]), np.nan)
    across, down = (np.column_stack([*corners, gap])[which].ravel() for corners in (x, y))
    if across.size:
        line = {"color": color, "width": width}
        figure.add_scatter(x=across, y=down, mode="lines", line=line, hoverinfo="skip")


def _label(
    figure: go.Figure, grid: BinnedMatrix, places: Sequence[tuple[float, float, str]], color: str
) -> None:
    """Point at places on the diagonal from below, where a block triangular form is empty.

    A label is left out if, in a small picture, it could touch an earlier one.
    """
    taken: list[float] = []
    for x, y, text in places:
        depth = (y - grid.rows.start) / grid.rows.size
        has_room_left = x - grid.cols.start > 0.45 * grid.cols.size
        drop = (22 if has_room_left else 45) if depth < 0.8 else (0 if has_room_left else -45)
        at = depth + drop / _SMALL_PICTURE
        if all(abs(at - other) > 0.15 for other in taken):
            taken.append(at)
            side = (
                {"ax": -22, "xanchor": "right"} if has_room_left else {"ax": 4, "xanchor": "left"}
            )
            arrow = {"arrowcolor": color, "arrowwidth": 1, "standoff": 5}
            figure.add_annotation(x=x, y=y, text=text, ay=drop, **side, **arrow)


def _axis(title: str, span: Span, labels: Sequence[str] | None) -> dict[str, Any]:
    if span.size <= _NAMED:
        places = list(range(span.start, span.stop))
        names = [escape(i if labels is None else labels[i], 16) for i in span.indices]
    else:
        numbers = _round_numbers(span.start + 1, span.stop)
        places, names = [n - 1 for n in numbers], [f"{n:,}" for n in numbers]
    ticks: dict[str, Any] = {"tickvals": places, "ticktext": names}
    frame: dict[str, Any] = {
        "showgrid": False,
        "showline": True,
        "mirror": True,
        "constrain": "domain",
    }
    extent = [span.start - 0.5, span.stop - 0.5]
    return theme.axis(title, range=extent, **frame, **ticks)


def _round_numbers(first: int, last: int) -> list[int]:
    """A few round numbers in this range, as labels for positions counted from 1."""
    rough = (last - first + 1) / (5 if last < 100_000 else 3)
    decade = 10 ** int(np.log10(rough))
    step = next(decade * k for k in (1, 2, 5, 10) if decade * k >= rough)
    return [1] * (first == 1) + list(range(-(-first // step) * step, last + 1, step))


def _pattern(grid: BinnedMatrix) -> dict[str, Any]:
    counts = np.where(grid.cells > 0, grid.cells, np.nan).astype(np.float32)
    # A few hubs must not make the rest pale.
    full = np.nanpercentile(counts, 90) if grid.cells.any() else 1
    tally = "<br>nonzeros: %{z:,}" if grid.binned else ""
    return {
        "z": counts,
        "zmin": 0,
        "zmax": float(full),
        "colorscale": _DENSITY,
        "showscale": False,
        "hover": tally,
    }


def _magnitudes(grid: BinnedMatrix) -> dict[str, Any]:
    filled = grid.cells > 0
    cells = np.minimum(grid.cells, np.finfo(float).max)
    logs = np.log10(cells, out=np.full(cells.shape, np.nan), where=filled)
    high = int(np.ceil(logs[filled].max() - 1e-9)) if filled.any() else 0
    low = min(int(np.floor(logs[filled].min())) if filled.any() else 0, high - 1)
    ticks = list(range(high, low - 1, -max(1, -(-(high - low) // 6))))
    what = "sum" if grid.binned else "entry"
    small = cells.size <= 10_000  # a larger picture has no room for a second array
    shown = "%{customdata:.6~g}" if small else "10<sup>%{z:.2f}</sup>"
    written = max(cells.shape) <= _NAMED
    return {
        "customdata": cells if small else None,
        "text": [[number(x, 3) if x else "" for x in row] for row in cells] if written else None,
        "texttemplate": "%{text}" if written else None,
        "z": logs.round(2).astype(np.float32),
        "zmin": low,
        "zmax": high,
        "colorscale": _MAGNITUDE,
        "colorbar": {
            "tickvals": ticks,
            "ticktext": [f"10<sup>{tick}</sup>".replace("-", "−") for tick in ticks],
            "title": {"text": what, "side": "right"},
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hover": f"<br>{what}: {shown}",
    }
