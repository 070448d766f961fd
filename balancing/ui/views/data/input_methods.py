"""The ways to bring a matrix: a file, pasted text, a grid, or the SuiteSparse collection."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from balancing.formats.text.spreadsheet_escaping import escape
from balancing.ui.runtime import state, upload_draft
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.widgets.suitesparse_button import fetch_button

_LARGEST_GRID = 12
_TYPED = "Typed matrix"
_FIRST_GRID = [[4.0, 1.0, 0.0], [1.0, 3.0, 2.0], [2.0, 0.0, 1.0]]
# The toolbar, which searches and downloads, would lie over the buttons above the grid.
_WITHOUT_TOOLBAR = (
    '<style>[class*="st-key-grid-"] [data-testid="stElementToolbar"] { display: none; }</style>'
)
_EXAMPLE = "from,to,weight\nAda,Ben,2\nBen,Cy,1\nCy,Ada,3"


@dataclass
class _GridState:
    cells: pd.DataFrame
    start: pd.DataFrame  # what the editor was given; it holds the edits since then
    version: int = 0  # a new one makes a new editor


def upload() -> None:
    upload_draft.uploader("Upload a matrix or a graph", key="data-upload")
    st.caption(
        "Edge lists and matrices in CSV, text, Excel or Parquet; Matrix Market, Harwell-Boeing, "
        "MATLAB, NumPy; GML, GraphML, GEXF, Pajek, node-link JSON, UCINET DL, METIS, SIF, "
        "adjacency lists; TNTP trip tables; Hi-C coolers. Zipped or not."
    )


def paste() -> None:
    def offer() -> None:
        content = st.session_state["pasted"].encode(errors="replace")
        upload_draft.offer("Pasted text", content, repeatable=False)

    with st.form("paste", border=False):
        st.text_area(
            "Paste cells from a spreadsheet, an edge list, [1 2; 3 4], or any text format",
            key="pasted",
            placeholder=_EXAMPLE,
            height=130,
            persist_state="session",
        )
        st.form_submit_button("Read this text", type="primary", on_click=offer)


def grid() -> None:
    """The edits are kept apart from the editor, which forgets them when it is resized or hidden."""
    state_of_grid = _grid_state()
    typed, version = state_of_grid.cells, state_of_grid.version
    key = f"grid-{version}"
    if key not in st.session_state:
        state_of_grid.start = typed
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, size in zip(("Rows", "Columns"), typed.shape, strict=True):
            name = f"grid-{label.lower()}-{version}"
            st.number_input(label, 1, _LARGEST_GRID, size, key=name, on_change=_resize, width=130)
        now = state.current_or_none()
        fits = now is not None and _fits(now)
        reason = None if fits else f"The grid holds at most {_LARGEST_GRID} rows and columns."
        st.button("Copy the current matrix", on_click=_copy_current, disabled=not fits, help=reason)
    start = state_of_grid.start
    numbers = {name: st.column_config.NumberColumn(format="%g", width="small") for name in start}
    st.html(_WITHOUT_TOOLBAR)
    typed = st.data_editor(start, key=key, column_config=numbers, width="content")
    state_of_grid.cells = typed
    st.caption("Click or tap a cell twice to change it.")
    if st.button("Use this matrix", type="primary"):
        labelled = typed.fillna(0).rename(index=escape, columns=escape)
        content = labelled.to_csv().encode()
        upload_draft.offer(_TYPED, content, repeatable=False, layout="matrix", header=True)
        st.rerun()


def _numbered(frame: pd.DataFrame) -> pd.DataFrame:
    rows, cols = ([str(k + 1) for k in range(size)] for size in frame.shape)
    return pd.DataFrame(frame.to_numpy(), index=rows, columns=cols)


def _grid_state() -> _GridState:
    kept = Scoped[_GridState]("typed grid")
    if (found := kept.get()) is None:
        now = state.current_or_none()
        is_typed = now is not None and now.source.name == _TYPED and _fits(now)
        first = _cells(now) if now and is_typed else _numbered(pd.DataFrame(_FIRST_GRID))
        kept.set(found := _GridState(first, first))
    return found


def _fits(now: state.CurrentProblem) -> bool:
    return max(now.dataset.matrix.shape) <= _LARGEST_GRID


def _cells(now: state.CurrentProblem) -> pd.DataFrame:
    data = now.dataset
    return pd.DataFrame(data.matrix.toarray(), index=data.row_labels, columns=data.col_labels)


def _restart(frame: pd.DataFrame) -> None:
    _grid_state().cells = frame
    _grid_state().version += 1


def _resize() -> None:
    version = _grid_state().version
    rows, cols = (st.session_state[f"grid-{side}-{version}"] for side in ("rows", "columns"))
    bare = pd.DataFrame(_grid_state().cells.to_numpy())
    _restart(_numbered(bare.reindex(index=range(rows), columns=range(cols), fill_value=0.0)))


def _copy_current() -> None:
    _restart(_cells(state.current()))


def collection() -> None:
    name = st.text_input(
        "GROUP/NAME in the SuiteSparse Matrix Collection",
        key="collection-name",
        placeholder="HB/can_1072, then Enter",
        persist_state="session",
        width=420,
    ).strip()
    if not name:
        return
    path, awaited = fetch_button(name, key="collection"), Scoped[bool]("download awaited", name)
    if path is None:
        awaited.set(True)
    elif awaited.take() or st.button("Open it", type="primary"):
        upload_draft.offer(f"{name.partition('/')[2]}.tar.gz", path)
        st.rerun()
