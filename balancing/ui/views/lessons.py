"""The parts of the Learn page."""

from bisect import bisect
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from balancing.core.arrays import Floats
from balancing.figures.captions import lead_and_detail
from balancing.learn import LESSONS
from balancing.learn.lesson import HEIGHT, Lesson, Picture, Playback
from balancing.ui.runtime import lookahead, state, upload_draft, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.views import playback
from balancing.ui.widgets import charts, header

_KEYS = list(LESSONS)
_LARGEST_ENTRY = 1000.0
_STOPS_AHEAD = 7  # so many of the nearest stops are drawn before the control reaches them
_START, _EDITED = Scoped[Floats]("lesson matrix at first"), Scoped[Floats]("lesson matrix")
# The rem that all else on the screen takes, beside a chart and beside a playback.
_AROUND, _AROUND_IF_PRESENTING = (28.5, 25.0), (22.0, 18.5)
_STYLE = files("balancing.ui.views").joinpath("lessons.css").read_text(encoding="utf-8")


def chosen_lesson() -> Lesson:
    """The buttons that choose a lesson, and its title."""
    st.html(f"<style>{_STYLE}</style>")
    key = url.choice(
        st.segmented_control,
        "Lesson",
        "lesson",
        _KEYS,
        _KEYS[0],
        format_func=lambda key: f"**{_KEYS.index(key) + 1}** {LESSONS[key].short_title}",
        label_visibility="collapsed",
        always=True,
    )
    if not header.is_presenting():  # the button names the lesson, and the pictures need the room
        st.title(f"{_KEYS.index(key) + 1}. {LESSONS[key].title}", anchor=False)
    return LESSONS[key]


def body(lesson: Lesson) -> None:
    """The text, the formula, the matrix if any, the control and the pictures.

    lessons.css arranges them by their order, so each is one element.
    """
    with st.container(key="lesson-body"):
        lead, detail = lead_and_detail(lesson.text)
        st.expander(lead, key=f"caption-text-{lesson.key}", type="compact").markdown(detail)
        st.latex(lesson.formula)
        matrix = [_edited_matrix(lesson)] if lesson.matrix else []
        with st.container():
            value = _control(lesson)
        with st.container(), st.spinner("Running the solver…"):
            drawn = memo(_draw, lesson.key, value, *matrix)
            _show(lesson, drawn)
    place = lesson.stops.index(value) if value in lesson.stops else bisect(lesson.stops, value)
    nearest = sorted(range(len(lesson.stops)), key=lambda k: abs(k - place))[:_STOPS_AHEAD]
    lookahead.when_idle(*(partial(_draw, lesson.key, lesson.stops[k], *matrix) for k in nearest))


def question(lesson: Lesson) -> None:
    st.markdown(f"**Try it.** {lesson.question}")
    with st.expander("Show the answer", key=f"answer-{lesson.key}"):
        st.markdown(lesson.answer)


def next_steps(lesson: Lesson) -> None:
    """To the next lesson, or to the page that shows this one's point on the student's matrix."""
    typed = _matrix_to_take_along(lesson)
    which = "the sidebar's matrix, not the lesson's"
    if typed is not None:
        which = "the matrix A above"
        if visitor().uploads.matrix:
            which += ", in place of your own"
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Try this on your own matrix", key="lesson-own", type="primary"):
            if typed is not None:
                _make_current(typed)
            for name, value in lesson.view.items():
                url.assign(name, value)
            st.switch_page(f"pages/{lesson.page}.py")
        st.caption(f"Opens {lesson.page.title()} with {which}.")
        for following in _KEYS[_KEYS.index(lesson.key) + 1 :][:1]:
            st.button(
                f"Next: {LESSONS[following].short_title}",
                key="lesson-next",
                icon=":material/arrow_forward:",
                on_click=url.assign,
                args=("lesson", following),
            )


def _control(lesson: Lesson) -> Any:
    label, name = lesson.control, f"at-{lesson.key}"
    if isinstance(lesson.start, str):
        return url.choice(st.segmented_control, label, name, lesson.stops, lesson.start)
    return url.scale(label, name, lesson.stops, lesson.start, always=True)


def _draw(key: str, *values: Any) -> list[Picture] | Playback:
    return LESSONS[key].draw(*values)


def _show(lesson: Lesson, drawn: list[Picture] | Playback) -> None:
    around_chart, around_playback = _AROUND_IF_PRESENTING if header.is_presenting() else _AROUND
    if isinstance(drawn, Playback):
        height = charts.filling(around_playback, least=HEIGHT + 60)
        with charts.frame(lesson.key, drawn.title, drawn.caption, height):
            playback.player(drawn.film, key=lesson.key)
        return
    height = charts.filling(around_chart, least=HEIGHT)
    for number, column in enumerate(st.columns(len(drawn)), start=1):
        title, figure, caption = drawn[number - 1]
        with column:
            charts.chart(figure, caption, key=f"{lesson.key}-{number}", title=title, height=height)


def _edited_matrix(lesson: Lesson) -> Floats:
    """The student's matrix, which outlives a visit to another lesson or page."""
    if "lesson-matrix" not in st.session_state:  # the editor forgets its edits when not drawn
        edited = _EDITED.get()
        _START.set(np.asarray(lesson.matrix) if edited is None else edited)
    start = np.asarray(_START.get())
    names = [str(j + 1) for j in range(len(start))]
    cell = st.column_config.NumberColumn(min_value=0.0, max_value=_LARGEST_ENTRY, width=50)
    with st.container(gap="xsmall"):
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


def _matrix_to_take_along(lesson: Lesson) -> Floats | None:
    """The matrix in the lesson's editor, unless it is untouched and would displace an upload."""
    typed = _EDITED.get() if lesson.matrix else None
    is_untouched = typed is not None and np.array_equal(typed, lesson.matrix or ())
    return None if is_untouched and visitor().uploads.matrix else typed


def _make_current(typed: Floats) -> None:
    """Open a matrix as the Data page's grid does, with no γ, since the lesson adds none."""
    names = range(1, len(typed) + 1)
    content = pd.DataFrame(typed, names, names).to_csv().encode()
    upload_draft.offer("Typed matrix", content, repeatable=False, layout="matrix", header=True)
    state.set_settings(gamma=0.0)
