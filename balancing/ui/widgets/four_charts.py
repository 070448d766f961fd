"""The places of two pictures of a matrix and two plots, all on one screen."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.ui.widgets import charts, header


class Places(NamedTuple):
    matrices: list[DeltaGenerator]
    plots: list[DeltaGenerator]
    matrix_height: str
    plot_height: str


def places(widths: tuple[int, int], *, around: float, if_presenting: float) -> Places:
    """Two rows, each a matrix and a plot. The other arguments are those of ``charts.filling``.

    In a presenter's large type a plot's legend and axes would take half of such a row. So there
    the matrices share one column, and each plot has a column of its own.
    """
    if not header.is_presenting():
        rows, height = (
            [st.columns(widths) for _ in range(2)],
            charts.filling(around, rows=2, least=210),
        )
        return Places([row[0] for row in rows], [row[1] for row in rows], height, height)
    left, *plots = st.columns([7, 10, 10])
    with left, st.container(gap=None):
        matrices = [st.container(key="upper-matrix"), st.container()]
    matrix_height = charts.filling(if_presenting + 1, rows=2, least=228)
    return Places(matrices, plots, matrix_height, charts.filling(if_presenting, least=380))
