"""Draw the Dulmage-Mendelsohn blocks over a picture of the matrix, and chart their sizes."""

import numpy as np
import plotly.graph_objects as go

from balancing.analysis.dmperm import Blocks, block_numbers
from balancing.core.arrays import Ints
from balancing.core.wording import counted
from balancing.figures import spy, theme
from balancing.figures.binning import BinnedMatrix
from balancing.figures.curves import thin
from balancing.figures.marks import Marked, ring

PARTS = (
    ("under-determined", theme.ORANGE),
    ("square", theme.GREEN),
    ("over-determined", theme.PINK),
)


def mark_blocks(figure: go.Figure, grid: BinnedMatrix, blocks: Blocks) -> None:
    """Shade the coarse parts and outline the blocks."""
    rows, cols = blocks.coarse_row_bounds, blocks.coarse_col_bounds
    if blocks.structural_rank < max(rows[-1], cols[-1]):  # else all of it is the square part
        for part, (_, color) in enumerate(PARTS):
            if rows[part + 1] > rows[part] and cols[part + 1] > cols[part]:
                spy.shade(figure, rows[part : part + 2], cols[part : part + 2], color)
    spy.outline(figure, grid, blocks.row_bounds, blocks.col_bounds, noun="block")


def part_of_each(blocks: Blocks) -> Ints:
    """For each block, the index in ``PARTS`` of the coarse part that it belongs to."""
    return 1 + np.sign(np.diff(blocks.row_bounds) - np.diff(blocks.col_bounds))


def block_of(blocks: Blocks, marked: Marked | None) -> int | None:
    """The selected block, or the one that holds the selected node's row, or else its column."""
    if marked is None or marked.kind == "vector":
        return None
    if marked.kind == "block":
        return marked.index
    rows, cols = block_numbers(blocks)
    return int((rows if marked.rows.size else cols)[marked.index])


def sizes(blocks: Blocks, selected: int | None = None) -> go.Figure:
    """The longer side of each block, from the largest down. A point's customdata is its block."""
    rows, cols = np.diff(blocks.row_bounds), np.diff(blocks.col_bounds)
    size, part = np.maximum(rows, cols), part_of_each(blocks)
    ranked = np.argsort(-size, kind="stable")
    rank = np.argsort(ranked) + 1
    shown = np.union1d(ranked[thin(len(ranked))], np.flatnonzero(part != 1))
    traces = []
    for kind, (name, color) in enumerate(PARTS):
        these = shown[part[shown] == kind]
        points = go.Scatter(
            x=rank[these],
            y=size[these],
            customdata=these.tolist(),
            hovertext=[f"block {k + 1:,}: {rows[k]:,} × {cols[k]:,}" for k in these],
            hovertemplate=f"%{{hovertext}}, {name}<extra></extra>",
            name=name,
            mode="markers",
            marker={"color": color, "size": 9 if kind == 1 else 12},
        )
        traces += [points] if these.size else []
    if selected is not None:
        traces.append(ring([rank[selected]], [size[selected]]))
    title = f"the {counted(len(size), 'block')}, largest first"
    x = theme.counting_axis(title, len(size), log=len(size) > 30)
    y = theme.counting_axis("rows or columns", int(size.max()), log=size.max() > 30)
    return theme.figure(traces, x, y, showlegend=False)
