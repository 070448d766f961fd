"""Run the app without a browser."""

import json
from pathlib import Path
from uuid import uuid4

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest, app_test

from balancing.figures.captions import uncolored
from balancing.ui.runtime import matrix_choice, url
from balancing.ui.runtime.visitor import KEY, LinkState, UploadState, Visitor
from tests.figures.packed import unpack

APP = Path(__file__).resolve().parents[2] / "app.py"


class _WarmPagesManager(PagesManager):
    """Takes the reset by which AppTest makes each run the first of a fresh server.

    A first run starts over (see ui/runtime/streamlit_internals.py), which would lose every click.
    """


app_test.PagesManager = _WarmPagesManager
PagesManager.uses_pages_directory = False
_MOVES = []


def _slider(*, key, data, on, draw=url._SLIDER):
    """AppTest cannot send a component's event, so it is delivered here and the page runs again."""
    if _MOVES and _MOVES[0][0] == key:
        on["move"](_MOVES.pop()[1])
        st.rerun()
    draw(key=key, data=data, on=on)


url._SLIDER = _slider


def open_page(page, dataset=None, **query):
    """The app on ``page``, with every job finished. ``dataset`` stands in for an upload."""
    app = AppTest.from_file(str(APP), default_timeout=60)
    app.query_params.update({name: str(value) for name, value in query.items()})
    if dataset is not None:
        link = LinkState({**app.query_params, "matrix": matrix_choice.UPLOAD})
        own = matrix_choice.MatrixChoice(dataset.name, dataset=dataset)
        app.session_state[KEY] = Visitor(link, UploadState(own))
    return settle(app.switch_page(f"pages/{page}.py"))


def visitor(app):
    return app.session_state[KEY]


def slide(app, name, value):
    """Move a slider, or type into its box, as the browser reports it. Does not wait for jobs."""
    move = {"text": str(value), "id": uuid4().hex, "gesture": uuid4().hex}
    _MOVES.append((f"slider-{name}", move))
    return app.run()


def upload(app, key, name, content):
    """Send a file through the uploader with this key."""
    app.file_uploader(key).set_value((name, content, "application/octet-stream"))
    return settle(app)


def settle(app):
    """Run the app until no job is left, and check that nothing failed."""
    for _ in range(20):
        app.run()
        assert not app.exception, app.exception[0].value
        assert not [error for error in app.error if "went wrong" in error.value], "see the log"
        unfinished = [job for job in visitor(app).jobs.values() if job.running or job.seen_running]
        if not unfinished:
            return app
        for job in unfinished:
            job.task.finished.wait(60)
    raise AssertionError("The page keeps starting jobs.")


def figures(app):
    """The Plotly JSON of each chart on the page, by its title."""
    charts = [json.loads(e.proto.json or e.proto.mixed.json) for e in app.get("bidi_component")]
    return {chart["label"]: unpack(chart["figure"]) for chart in charts if "figure" in chart}


def words(app):
    """All the text in the main area, folded or not, without Markdown's escapes and colours."""
    kinds = ("markdown", "caption", "info", "warning", "error", "success")
    lines = [element.value for kind in kinds for element in getattr(app.main, kind)]
    lines += [fold.label for fold in app.main.expander]
    return uncolored("\n".join(lines)).replace("\\", "").replace("\u2060", "")
