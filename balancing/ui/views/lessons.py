"""The parts of the Learn page."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from balancing.core.arrays import Floats
from balancing.learn import LESSONS
from balancing.learn.lesson import HEIGHT, Lesson, Playback
from balancing.ui.runtime import url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.views import playback
from balancing.ui.widgets import charts

_KEYS = list(LESSONS)
_LARGEST_ENTRY = 1000.0
_START, _EDITED = Scoped[Floats]("lesson matrix at first"), Scoped[Floats]("lesson matrix")
_HEIGHT = charts.filling(31, least=HEIGHT)
_FILM_HEIGHT = charts.filling(24.5, least=HEIGHT + 80)
_STYLE = """<style>
.st-key-lesson button { padding-inline: 0.55rem; }
[data-testid="stMain"] h1 { padding: 0 0 0.8rem; }
[data-testid="stMain"] .katex-display { overflow: visible !important; }
</style>"""


class _Signpost(NamedTuple):
    """A lesson's title in the navigation, and the page and view that show its point."""

    title: str
    page: str
    settings: Mapping[str, str] = {}


_SIGNPOSTS = {
    "by-hand": _Signpost("By hand", "solve", {"view": "playback", "scene": "matrix"}),
    "support": _Signpost("When it fails", "structure"),
    "rate": _Signpost("Why it is slow", "solve", {"view": "playback", "scene": "components"}),
    "eigenvalue": _Signpost("Eigenvalues", "solve", {"view": "race"}),
    "gamma": _Signpost("Adding γ", "spectrum"),
    "block-size": _Signpost("Block size", "solve", {"view": "playback", "scene": "ritz"}),
    "small-step": _Signpost("Stopping", "solve", {"view": "race", "stop": "step"}),
    "communities": _Signpost("Communities", "communities"),
    "uses": _Signpost("What it is for", "solve", {"view": "scalings"}),
}


def chosen_lesson() -> Lesson:
    """The buttons that choose a lesson, and its title."""
    st.html(_STYLE)
    key = url.choice(
        st.segmented_control,
        "Lesson",
        "lesson",
        _KEYS,
        _KEYS[0],
        format_func=lambda key: f"**{_KEYS.index(key) + 1}** {_SIGNPOSTS[key].title}",
        label_visibility="collapsed",
        always=True,
    )
    st.title(f"{_KEYS.index(key) + 1}. {LESSONS[key].title}", anchor=False)
    return LESSONS[key]


def control(lesson: Lesson) -> Any:
    label, name = lesson.control, f"at-{lesson.key}"
    if isinstance(lesson.start, str):
        return url.choice(st.segmented_control, label, name, lesson.stops, lesson.start)
    return url.scale(label, name, lesson.stops, lesson.start)


def pictures(lesson: Lesson, value: Any) -> None:
    if lesson.matrix is None:
        drawn = memo(_draw, lesson.key, value)
        columns = [] if isinstance(drawn, Playback) else list(st.columns(len(drawn)))
    else:
        first, *columns = st.columns([4, 6, 5])
        with first:
            drawn = lesson.draw(value, _edited_matrix(lesson))
    if isinstance(drawn, Playback):
        with charts.frame(lesson.key, drawn.title, drawn.caption, _FILM_HEIGHT):
            playback.player(drawn.film, key=lesson.key)
        return
    for number, (column, picture) in enumerate(zip(columns, drawn, strict=True), start=1):
        with column:
            key = f"{lesson.key}-{number}"
            charts.chart(
                picture.figure, picture.caption, key=key, title=picture.title, height=_HEIGHT
            )


def question(lesson: Lesson) -> None:
    st.markdown(f"**Try it.** {lesson.question}")
    with st.expander("Show the answer", key=f"answer-{lesson.key}"):
        st.markdown(lesson.answer)


def next_steps(lesson: Lesson) -> None:
    """To the next lesson, or to the page that shows this one's point on the sidebar's matrix."""
    signpost = _SIGNPOSTS[lesson.key]
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Try this on your own matrix", key="lesson-own", type="primary"):
            for name, value in signpost.settings.items():
                url.assign(name, value)
            st.switch_page(f"pages/{signpost.page}.py")
        st.caption(
            f"Opens {signpost.page.title()} with the matrix chosen or uploaded in the sidebar."
        )
        for following in _KEYS[_KEYS.index(lesson.key) + 1 :][:1]:
            st.button(
                LESSONS[following].title,
                key="lesson-next",
                icon=":material/arrow_forward:",
                on_click=url.assign,
                args=("lesson", following),
            )


def _draw(key: str, value: Any) -> Any:
    return LESSONS[key].draw(value)


def _edited_matrix(lesson: Lesson) -> Floats:
    """The student's matrix, which outlives a visit to another lesson or page."""
    if "lesson-matrix" not in st.session_state:  # the editor forgets its edits when not drawn
        edited = _EDITED.get()
        _START.set(np.asarray(lesson.matrix) if edited is None else edited)
    start = np.asarray(_START.get())
    names = [str(j + 1) for j in range(len(start))]
    cell = st.column_config.NumberColumn(min_value=0.0, max_value=_LARGEST_ENTRY, width=50)
    st.markdown("**Your matrix A**")
    table = st.data_editor(
        pd.DataFrame(start, columns=names),
        key="lesson-matrix",
        column_config=dict.fromkeys(names, cell),
        hide_index=True,
        row_height=44,
    )
    st.caption(f"Click a cell and type any number from 0 to {_LARGEST_ENTRY:,.0f}.")
    edited = np.clip(np.nan_to_num(table.to_numpy(float)), 0, _LARGEST_ENTRY)
    _EDITED.set(edited)
    return edited
