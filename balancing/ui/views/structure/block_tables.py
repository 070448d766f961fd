"""The blocks by size, as a picture and a table, and the members of one of them."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from balancing.analysis.dmperm import Blocks, block_numbers
from balancing.core.arrays import Ints
from balancing.core.wording import counted, listed
from balancing.dataset import Dataset
from balancing.export.cells import csv_table
from balancing.figures import theme
from balancing.figures.blocks import PARTS, block_of, part_of_each, sizes
from balancing.ui import text
from balancing.ui.runtime import selection
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import charts, grid
from balancing.ui.widgets.downloads import file_download

_MOST_LISTED = 20_000  # rows of a table; more would make every redraw of the page slow
_TABLE_HEIGHT = 318


def show(now: CurrentProblem, blocks: Blocks) -> None:
    chosen = block_of(blocks, selection.current())
    picture, listing, members = st.columns([3, 4, 4], gap="medium")
    with picture:
        _sizes(blocks, chosen)
    with listing, st.container(key="table-blocks", gap="xsmall"):
        table = memo(_block_table, now.dataset, blocks)
        st.markdown(f"**Blocks**{_cut_short(blocks.n_blocks, 'largest')}")
        key = f"blocks-{now.matrix_key}"
        grid.show(table, key, lambda row: _select(blocks, row["Block"] - 1), _TABLE_HEIGHT, {})
        st.caption("Click a heading to sort, or a cell to select its block.")
    with members, st.container(key="table-members", gap="xsmall"):
        _members(now, blocks, int(table["Block"][0]) - 1 if chosen is None else chosen)


def shading(blocks: Blocks) -> None:
    """A key to the shading of the coarse parts, if there is any."""
    rows, cols = np.diff(blocks.coarse_row_bounds), np.diff(blocks.coarse_col_bounds)
    shaded = [
        f':color[{name}, {m:,} × {n:,}]{{background="{theme.translucent(color, 0.25)}"}}'
        for (name, color), m, n in zip(PARTS, rows, cols, strict=True)
        if m + n
    ]
    if blocks.structural_rank < max(rows.sum(), cols.sum()):
        st.caption(f"Shaded: {' '.join(shaded)}")


def _sizes(blocks: Blocks, chosen: int | None) -> None:
    def pick(click: charts.Click) -> None:
        if isinstance(click["customdata"], int):
            _select(blocks, click["customdata"])

    singles = int(np.sum((np.diff(blocks.row_bounds) == 1) & (np.diff(blocks.col_bounds) == 1)))
    caption = f"Blocks that are a single entry: {singles:,} of {blocks.n_blocks:,}."
    figure = memo(sizes, blocks, chosen)
    look: dict[str, Any] = {"title": "Block sizes", "height": f"{_TABLE_HEIGHT + 12}px"}
    charts.chart(figure, caption, key="block-sizes", on_pick=pick, **look)


def _members(now: CurrentProblem, blocks: Blocks, k: int) -> None:
    rows, cols = (np.sort(side) for side in blocks.members(k))
    heading = st.empty()
    wanted = grid.search_box("Find a row or column in any block", "find-member")
    title = f"**Block {k + 1:,}** is {PARTS[part_of_each(blocks)[k]][0]}: "
    title += f"{len(rows):,} × {len(cols):,}."
    if wanted:
        rows, cols = (
            grid.matches(x, wanted) for x in (now.dataset.row_labels, now.dataset.col_labels)
        )
        found = f"{counted(len(rows), 'row')} and {counted(len(cols), 'column')}"
        title = f"**“{text.markdown(wanted[:30])}”** is in the names of {found}."
    heading.markdown(title + _cut_short(max(len(rows), len(cols)), "first"))
    table = memo(_member_table, now.dataset, blocks, rows[:_MOST_LISTED], cols[:_MOST_LISTED])
    key = f"members-{now.matrix_key}-{wanted or k}"
    grid.show(table, key, _select_member, _TABLE_HEIGHT - 48, {"index": None})

    def whole() -> Any:
        labels = [now.dataset.row_labels[i] for i in rows] + [
            now.dataset.col_labels[j] for j in cols
        ]
        return csv_table({"side": ["row"] * len(rows) + ["column"] * len(cols), "label": labels})

    file_download("Members", "found.csv" if wanted else f"block-{k + 1}.csv", whole, key="members")


def _select_member(row: Any) -> None:
    selection.select_node(row["index"], row["Side"])


def _select(blocks: Blocks, k: Any) -> None:
    selection.select_block(blocks, int(k))


def _block_table(data: Dataset, blocks: Blocks) -> pd.DataFrame:
    rows, cols = np.diff(blocks.row_bounds), np.diff(blocks.col_bounds)
    shown = np.argsort(-np.maximum(rows, cols), kind="stable")[:_MOST_LISTED]
    labels = data.row_labels
    firsts = [listed(blocks.members(k)[0], 3, labels.__getitem__) for k in shown]  # type: ignore[arg-type]
    return pd.DataFrame(
        {
            "Block": shown + 1,
            "Rows": rows[shown],
            "Columns": cols[shown],
            "Its rows": firsts,
        }
    )


def _member_table(data: Dataset, blocks: Blocks, rows: Ints, cols: Ints) -> pd.DataFrame:
    across = np.bincount(data.matrix.indices, minlength=data.matrix.shape[1])
    row_blocks, col_blocks = block_numbers(blocks)
    sides = (
        ("row", rows, data.row_labels, np.diff(data.matrix.indptr), row_blocks),
        ("column", cols, data.col_labels, across, col_blocks),
    )
    tables = [
        pd.DataFrame(
            {
                "Name": pd.array([labels[i] for i in shown], dtype="string"),
                "Side": side,
                "Nonzeros": nonzeros[shown],
                "Block": block[shown] + 1,
                "index": shown,
            }
        )
        for side, shown, labels, nonzeros, block in sides
    ]
    return pd.concat(tables, ignore_index=True)


def _cut_short(count: int, which: str) -> str:
    return f" (the {which} {_MOST_LISTED:,} are listed)" if count > _MOST_LISTED else ""
