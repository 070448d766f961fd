"""The first rows of a table, under a box for each column that shows and changes its role."""

from functools import partial
from html import escape
from typing import Any

import streamlit as st

from balancing.core.wording import counted
from balancing.figures import theme
from balancing.formats.options import NONE
from balancing.formats.reading_record import Excerpt, Reading
from balancing.ui.runtime.upload_draft import Attempt
from balancing.ui.views.data.option_controls import wired

_ROLES = {
    "edges": {"source": "Source", "target": "Target", "weight": "Weight", "unused": "Not used"},
    "matrix": {"label": "Row labels", "value": "Values", "unused": "Set aside"},
}
_COLOURS = {"source": theme.ORANGE, "target": theme.GREEN, "label": theme.ORANGE}
_COLOURS |= {"weight": theme.BLUE, "value": theme.BLUE}
_WIDTH = 128
_STYLE = """
.st-key-roles { flex-wrap: nowrap; overflow-x: auto; gap: 0.25rem; padding-bottom: 0.4rem; }
.st-key-roles > div { flex: none; }
.st-key-roles [data-testid="stVerticalBlock"] { gap: 0.2rem; }
.cells { font-size: 0.9rem; border-top: 3px solid; border-radius: 0 0 0.3rem 0.3rem; }
.cells div { height: 1.45rem; padding: 0 0.5rem; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.cells .heading { font-weight: 700; }
"""  # noqa: E501


def show(attempt: Attempt) -> None:
    reading = attempt.reading
    if (excerpt := reading.excerpt) is None:
        return
    titles = _ROLES[reading.used["layout"]]
    hidden = excerpt.shape[1] - len(excerpt.names)
    st.caption(
        "The first rows of the table. The box above a column changes what it is used for."
        + (f" {counted(hidden, 'more column')} cannot be shown." if hidden else "")
    )
    st.html(f"<style>{_STYLE}</style>")
    with st.container(horizontal=True, key="roles"):
        for j, (name, role) in enumerate(zip(excerpt.names, excerpt.roles, strict=True)):
            # An end is given up by giving its role to another column.
            roles = list(titles)[: 2 if role in ("source", "target") else None]
            with st.container(width=_WIDTH):
                st.selectbox(
                    f"Role of column {j + 1}",
                    roles,
                    roles.index(role),
                    titles.__getitem__,
                    label_visibility="collapsed",
                    **wired(attempt, f"role-{j}", partial(options_for, reading, name)),
                )
                st.html(_cells(excerpt, j))


def options_for(reading: Reading, name: str, role: str) -> dict[str, Any]:
    """The options that give one column a new role, and leave the others theirs where they can."""
    used = reading.used
    if used["layout"] == "edges":
        ends = list(used.get("columns") or reading.choices["columns"][:2])
        weight = (
            name if role == "weight" else NONE if used.get("weight") == name else used.get("weight")
        )
        if role in ("source", "target"):
            end = int(role == "target")
            ends = ends[::-1] if name == ends[1 - end] else [*ends[:end], name, *ends[end + 1 :]]
        return {"layout": "edges", "columns": ends, "weight": weight}
    values = {*used.get("columns", ())} - {name} | ({name} if role == "value" else set())
    label = name if role == "label" else NONE if used.get("labels") == name else used.get("labels")
    kept = [column for column in reading.choices["columns"] if column in values]
    return {"layout": "matrix", "columns": kept or None, "labels": label}


def _cells(excerpt: Excerpt, j: int) -> str:
    colour = _COLOURS.get(excerpt.roles[j])
    look = f"border-color: {colour}; background: {colour}22" if colour else "opacity: 0.6"
    cells = [
        f'<div class="{kind}" title="{escape(row[j])}">{escape(row[j])}</div>'
        for kind, rows in (("heading", excerpt.header), ("cell", excerpt.rows))
        for row in rows
    ]
    return f'<div class="cells" style="{look}">{"".join(cells)}</div>'
