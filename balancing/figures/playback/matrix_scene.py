"""The scaled matrix in block order, with the errors of its sums at the edges."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from balancing.analysis.dmperm import Blocks, block_numbers
from balancing.analysis.playback.recording import Recording, Snapshot, relative_errors, scaled_at
from balancing.core.arrays import Floats, Ints
from balancing.core.kernels.patterns import entry_rows
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset
from balancing.errors import check_cancel
from balancing.figures import binning, theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.playback.film import (
    Decades,
    Panel,
    PanelTable,
    Scene,
    log_bytes,
    method_title,
)
from balancing.figures.text import number
from balancing.gallery.coupling import known_groups
from balancing.result import Result

KEY, TITLE = "matrix", "The matrix"
BINS = 128
SUM_ERRORS: Decades = (-6, 0)
_GAMMA_ONLY, _INSIDE, _BETWEEN = 0, 1, 2  # the kinds of cell, as matrix_panel.js knows them
_NAME_LENGTH = 24


class BlockOrder(NamedTuple):
    """An order of the rows and columns, and the part to which each belongs."""

    row_order: Ints
    col_order: Ints
    row_parts: Ints
    col_parts: Ints
    size: int  # the number of parts
    noun: str  # what the parts are


class _Frame(NamedTuple):
    """One snapshot as it is drawn. ``between`` and ``gamma`` are shares of P's total."""

    cells: Floats
    bars: Floats  # by bin: the columns' largest excess and shortfall, then the rows'
    rows_exact: bool
    between: float
    gamma: float


def block_order(dataset: Dataset, blocks: Blocks) -> BlockOrder:
    """Order the matrix by its blocks, or if it has only one, by its known groups, if any."""
    m, n = dataset.matrix.shape
    if blocks.n_blocks > 1:
        rows, cols = block_numbers(blocks)
        return BlockOrder(blocks.row_order, blocks.col_order, rows, cols, blocks.n_blocks, "block")
    parts = np.zeros(m + n, int)
    if groups := known_groups(dataset):
        parts = pd.factorize(pd.Series([*groups[0], *groups[1]]), use_na_sentinel=False)[0]
    rows, cols = parts[:m], parts[m:]
    orders = np.argsort(rows, kind="stable"), np.argsort(cols, kind="stable")
    return BlockOrder(*orders, rows, cols, int(parts.max()) + 1, "group")


def matrix_scene(
    dataset: Dataset,
    parts: BlockOrder,
    recordings: Sequence[Recording],
    cancel: threading.Event | None = None,
) -> Scene:
    """One panel for each recording, all on the same scales."""
    A = dataset.matrix
    pattern = binning.bin_matrix(A, parts.row_order, parts.col_order, bins=BINS)
    crossing = parts.row_parts[entry_rows(A)] != parts.col_parts[A.indices]
    films: list[list[_Frame]] = [[] for _ in recordings]
    for recording, frames in zip(recordings, films, strict=True):
        for snapshot in recording.snapshots:
            check_cancel(cancel)
            frames.append(_frame(recording.result, snapshot, parts, crossing))
    kinds = _cell_kinds(pattern, parts)
    cells = [np.array([frame.cells for frame in frames]) for frames in films]
    inside, outside = _color_scales(np.concatenate(cells), kinds)
    low, high = (np.where(kinds == _INSIDE, *ends) for ends in zip(inside, outside, strict=True))
    shared = {
        "rows": _axis("row", pattern.rows, parts.row_parts, dataset.row_labels),
        "cols": _axis("column", pattern.cols, parts.col_parts, dataset.col_labels),
        "kinds": kinds.astype(np.uint8),
    }
    panels, tables = [], []
    for recording, frames, sums in zip(recordings, films, cells, strict=True):
        legend = _legend(parts, frames, inside, outside, recording.result.gamma > 0)
        content = {
            "cells": log_bytes(sums, (low, high)),
            "bars": log_bytes(np.array([frame.bars for frame in frames]), SUM_ERRORS),
            "rowsExact": [frame.rows_exact for frame in frames],
            "legend": legend,
        }
        panels.append(Panel("matrix", recording, shared | content))
        tables.append(_table(recording, legend))
    caption = _caption(pattern, parts, recordings[0].result.gamma > 0)
    return Scene(KEY, TITLE, caption, panels, tables)


def _frame(result: Result, x: Snapshot, parts: BlockOrder, crossing: np.ndarray) -> _Frame:
    p, q = result.row_sums, result.col_sums
    orders = parts.row_order, parts.col_order
    grid = binning.scaled_grid(result.matrix, result.gamma, x.log_r, x.log_c, *orders, bins=BINS)
    P = scaled_at(result, x.log_r, x.log_c)
    sums = P.transpose_times(np.ones(p.size))
    rows, cols = relative_errors(P.times(np.ones(q.size)), p), relative_errors(sums, q)
    rows_exact = bool(np.abs(rows).max() < 1e-3 * np.abs(cols).max())
    if rows_exact:
        rows = relative_errors(P.times(np.divide(q, sums, out=q.copy(), where=sums > 0)), p)
    bars = [
        np.maximum.reduceat(sign * errors[span.indices], span.starts)
        for errors, span in ((cols, grid.cols), (rows, grid.rows))
        for sign in (1, -1)
    ]
    total, entries = sums.sum(), P.matrix.data
    shares = np.sum(entries[crossing]) / total, P.gamma * P.a.sum() * P.b.sum() / total
    return _Frame(grid.cells, np.concatenate(bars), rows_exact, *shares)


def _cell_kinds(pattern: binning.BinnedMatrix, parts: BlockOrder) -> Ints:
    """The kind of each cell. It is inside if its rows and its columns have a part in common."""

    def ends(span: binning.Span, part: Ints) -> tuple[Ints, Ints]:
        ordered = part[span.indices]
        return ordered[span.starts], np.maximum.reduceat(ordered, span.starts)

    top, bottom = ends(pattern.rows, parts.row_parts)
    left, right = ends(pattern.cols, parts.col_parts)
    inside = (top[:, None] <= right) & (left <= bottom[:, None])
    return np.where(pattern.cells > 0, np.where(inside, _INSIDE, _BETWEEN), _GAMMA_ONLY)


def _color_scales(cells: Floats, kinds: Ints) -> tuple[Decades, Decades]:
    """One scale for the cells inside and one for the others, each spanning what its cells do."""

    def scale(chosen: np.ndarray, faint: int, least: float) -> Decades:
        values = np.maximum(cells[:, chosen], 1e-300)
        low, high = np.log10(np.percentile(values, [faint, 98], axis=1))
        top = float(high.max())
        return top - float(np.clip(top - low.min() + 0.3, least, 5)), top

    inside, between = kinds == _INSIDE, kinds == _BETWEEN
    main = scale(inside if inside.any() else ~inside, 25, 2.0)
    return main, scale(between, 50, 1.5) if between.any() else main


def _axis(kind: str, span: binning.Span, part: Ints, labels: Sequence[str]) -> dict[str, Any]:
    """The names of the bins, and where the parts that can be seen begin and end, in bins."""
    ordered = part[span.indices]
    first, last = span.indices[span.starts], span.indices[np.r_[span.starts[1:], ordered.size] - 1]
    names = [
        " … ".join(labels[i][:_NAME_LENGTH] for i in dict.fromkeys(ends))
        for ends in zip(first, last, strict=True)
    ]
    bounds = np.r_[0, np.flatnonzero(np.diff(ordered)) + 1, ordered.size]
    wide = np.diff(bounds) >= ordered.size / 50
    cuts = bounds[1:-1][wide[:-1] | wide[1:]]
    return {"kind": kind, "names": names, "cuts": (cuts * len(names) / ordered.size).tolist()}


def _legend(
    parts: BlockOrder, frames: Sequence[_Frame], inside: Decades, outside: Decades, gamma: bool
) -> list[dict[str, Any]]:
    """For each colour, its meaning, its scale, and its share of the weight in every frame."""
    between, added = np.array([(frame.between, frame.gamma) for frame in frames]).T
    entries = [("inside", "entries of A", inside, 1 - between - added)]
    if parts.size > 1:
        entries = [
            ("inside", f"inside {parts.noun}s", *entries[0][2:]),
            ("between", f"between {parts.noun}s", outside, between),
        ]
    if gamma:
        entries.append(("gamma", "the γ term", outside, added))
    return [
        {
            "color": color,
            "title": title,
            "ends": [number(10**end, 1) for end in scale],
            "shares": [percent(x) if x >= 1e-5 else "under 0.001%" for x in shares],
        }
        for color, title, scale, shares in entries
    ]


def _table(recording: Recording, legend: Sequence[dict[str, Any]]) -> PanelTable:
    rows = [
        [f"{x.products:,}", f"{x.iteration:,}", number(x.residual)]
        + [entry["shares"][k] for entry in legend]
        for k, x in enumerate(recording.snapshots)
    ]
    head = ["products", "iteration", "residual", *(entry["title"] for entry in legend)]
    return PanelTable(f"{method_title(recording)}: where the weight of P lies", head, rows)


def _caption(pattern: binning.BinnedMatrix, parts: BlockOrder, has_gamma: bool) -> str:
    bars = colored("green bars", theme.GREEN)
    lead = f"See the {bars} shrink: they are the errors of the row and column sums."
    order = f"The {colored('entries', theme.BLUE)} form one block."
    if parts.size > 1:
        lead += (
            f" Weight moves between the {colored(f'{parts.noun}s', theme.BLUE)} through their "
            f"{colored('links', theme.VERMILION)}."
        )
        order = f"The matrix is ordered by its {counted(parts.size, parts.noun)}."
    cell = f"A cell adds up {pattern.rows.step:,} × {pattern.cols.step:,} entries."
    return with_detail(
        lead,
        order,
        cell if pattern.binned else "",
        f"{colored('Violet cells', theme.VIOLET)} hold only γ." if has_gamma else "",
        "The bars above belong to the columns, and those on the right to the rows. They point "
        "outwards if a sum is too large, on a log scale from 10⁻⁶ to 1. Pale bars mean that the "
        "rows are exact for now, and show how far off they would be if the columns were scaled.",
    )
