"""The tables of a result as CSV. Positions and blocks count from 1, as in Matrix Market."""

from collections.abc import Sequence

import numpy as np

from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.core.arrays import Floats, Ints
from balancing.core.labels import Labels, names, over_all_bins
from balancing.export.cells import Lookup, csv_table
from balancing.export.files import Content
from balancing.result import Record, Result

_PARTS = ("under-determined", "square", "over-determined")


def labels_of(result: Result) -> tuple[Sequence[str], Sequence[str]]:
    """The row and column labels, or indices from 0 where there are none."""
    m, n = result.matrix.shape
    return result.row_labels or names(None, range(m)), result.col_labels or names(None, range(n))


def row_scalings(result: Result) -> Content:
    columns = {"r": result.r, "log_r": result.log_r, "total": result.row_sums}
    return _by_label(columns, labels_of(result)[0], result.all_bins)


def col_scalings(result: Result) -> Content:
    columns = {"c": result.c, "log_c": result.log_c, "total": result.col_sums}
    return _by_label(columns, labels_of(result)[1], result.all_bins)


def _by_label(columns: dict[str, Floats], labels: Sequence[str], all_bins: Labels) -> Content:
    filled = {name: over_all_bins(values, labels, all_bins) for name, values in columns.items()}
    return csv_table({"label": all_bins or labels, **filled})


def blocks_table(blocks: Blocks, row_labels: Sequence[str], col_labels: Sequence[str]) -> Content:
    """The rows and then the columns, each in the order that makes A block upper triangular."""
    m, n = len(row_labels), len(col_labels)

    def segments(*bounds: Ints) -> Ints:
        return np.concatenate([np.repeat(np.arange(b.size - 1), np.diff(b)) for b in bounds])

    return csv_table(
        {
            "axis": Lookup(("row", "column"), np.repeat([0, 1], [m, n])),
            "position": np.r_[:m, :n] + 1,
            "index": np.r_[blocks.row_order, blocks.col_order] + 1,
            "label": Lookup(
                [*row_labels, *col_labels], np.r_[blocks.row_order, m + blocks.col_order]
            ),
            "block": segments(blocks.row_bounds, blocks.col_bounds) + 1,
            "part": Lookup(_PARTS, segments(blocks.coarse_row_bounds, blocks.coarse_col_bounds)),
        }
    )


def history_table(history: Sequence[Record]) -> Content:
    return csv_table({name: [getattr(row, name) for row in history] for name in Record._fields})


def singular_values_table(spectrum: Spectrum) -> Content:
    index = np.arange(1, spectrum.values.size + 1)
    return csv_table(
        {"index": index, "sigma": spectrum.values, "in_cluster": index <= spectrum.cluster_size}
    )
