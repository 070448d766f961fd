"""The one sidebar of every page: the matrix, ε, γ, τ and m."""

from collections.abc import Collection
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing import gallery
from balancing.analysis.mending import WAYS
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.ui import text
from balancing.ui.runtime import jobs, lookahead, matrix_choice, settings, state, url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.matrix_choice import FILE_PREFIX, UPLOAD, MatrixChoice, PreparedMatrix
from balancing.ui.runtime.settings import SETTINGS, Values
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.widgets import progress
from balancing.ui.widgets.suitesparse_button import fetch_button
from balancing.ui.widgets.upload_outcome import sidebar_uploader

_ABOUT = {
    "gamma": "Added to every entry. Above 0, any matrix balances.",
    "tol": "The relative error allowed in each sum.",
    "m": "How many vectors block Arnoldi moves at once.",
    "softness": "How far the sums may stray from their totals: 1 leaves the matrix as it is.",
}
_USED = {"Structure": ("eps",), "Spectrum": ("eps", "gamma", "tol", "softness")}
_USED |= {"Communities": ("eps",), "Learn": (), "Data": ()}


class Sidebar(NamedTuple):
    settings: Values
    preparing: jobs.Job[PreparedMatrix]  # the matrix of the current problem
    catching_up: jobs.Job[Any] | None  # while the current problem is still at the last settings


def draw(page: str) -> Sidebar:
    """Draw the controls and set the current problem."""
    source = state.with_known_groups(_picker())
    facts = st.container(key="facts")
    with st.container():  # else each note that it adds would rebuild the settings below
        sidebar_uploader(page)
    way = _mend()
    wanted, eps_help = _sliders(source, _used(page))

    last = state.current_or_none()
    if last and fingerprint(last.source, last.mend) != fingerprint(source, way):
        last = None
    catching_up = lookahead.catching_up(last, wanted)
    shown = last.settings if last and catching_up else wanted
    work = partial(matrix_choice.prepare, source, shown["eps"], way)
    preparing = jobs.start("matrix", work, label=f"Opening {source.title}")
    now = None
    if prepared := preparing.wait():
        now = state.problem(source, prepared, state.totals_for(source, prepared), shown, way)
    visitor().problem = now
    facts.caption(_facts(now) if now else "Not open yet.")
    eps_help.caption(_eps_help(source, prepared))
    return Sidebar(wanted, preparing, catching_up)


def _sliders(source: MatrixChoice, used: Collection[str]) -> tuple[Values, DeltaGenerator]:
    """The settings that this page does not use are folded away. Also gives ε's place for help."""
    suggested = source.entry.settings if source.entry else gallery.Settings()
    defaults = {**asdict(suggested), "m": suggested.block_size}
    values = {
        name: url.value(name, defaults[name], url.between(setting.stops[0], setting.stops[-1]))
        for name, setting in SETTINGS.items()
    }
    # Soft totals are a remedy, so their slider is there, on top, only while that is in use.
    names = [name for name in SETTINGS if name != "softness"]
    names = ["softness", *names] if _is_soft(values["softness"]) else names
    in_view = folded = st.container(key="settings")
    if unused := [SETTINGS[name].symbol for name in names if name not in used]:
        label = f"Not used on this page: {', '.join(unused)}"
        folded = st.expander(label, key="unused-settings", type="compact")
    places = {}
    for name in names:
        label, _, stops = SETTINGS[name]
        with in_view if name in used else folded:
            places[name] = st.container(key=f"setting-{name}", gap=None)
        with places[name]:
            url.scale(label, name, stops, defaults[name], typed=True, always=True)
            if name in _ABOUT:
                st.caption(_ABOUT[name])
    if "softness" in names:
        undo = partial(state.set_settings, softness=0.0)
        places["softness"].button("Undo the soft totals", icon=":material/undo:", on_click=undo)
    elif defaults["softness"]:  # or the link would bring them back
        url.publish("softness", 0.0)
    return values, places["eps"]


def _is_soft(softness: float) -> bool:
    """The slider stays under the hand that has dragged it to 0."""
    moved, _ = visitor().link.gesture or (None, None)
    return softness > 0 or moved == "softness"


def explain_lag(job: jobs.Job[Any], shown: Values, wanted: Values) -> None:
    """Mark the page as the answer for the last settings."""
    job.label = (
        f"The page still shows {settings.describe(shown, wanted)}. "
        f"Computing {settings.describe(wanted, shown)}"
    )
    with st.container(key="catching-up"):
        progress.follow(job)


def explain_wait(job: jobs.Job[PreparedMatrix]) -> None:
    """In place of a page: why there is no matrix, and what to do about it."""
    error = job.error
    if isinstance(error, gallery.MissingMatrix):
        st.info(progress.explain(error), icon=":material/cloud_download:")
        if fetch_button(error.collection, key="missing"):
            jobs.forget("matrix")
            st.rerun()
        return
    progress.status(job)
    chosen = str(url.peek("matrix"))
    if isinstance(error, InputError) and error.remedy and chosen.startswith(FILE_PREFIX):
        remedy = ", ".join(f"{name} = {value}" for name, value in error.remedy.items())
        label = "Take absolute values" if "absolute" in error.remedy else f"Read with {remedy}"
        if st.button(text.markdown(label), type="primary"):
            options = _reading_options(chosen)
            options.set({**(options.get() or {}), **error.remedy})
            st.rerun()


def _picker() -> MatrixChoice:
    own, files = visitor().uploads.matrix, gallery.data_files()
    if own is None and url.discard("matrix", UPLOAD):
        url.notify(
            "This link was made with an uploaded file, which it cannot carry. Upload it again."
        )
    # The browser knows an option by its title, so the title must outlast a second upload.
    titles = {UPLOAD: "Your upload"} if own else {}
    titles |= {key: entry.title for key, entry in gallery.ENTRIES.items()}
    titles |= {FILE_PREFIX + name: f"File: {name}" for name in files}
    chosen = url.choice(
        st.selectbox,
        "Matrix",
        "matrix",
        list(titles),
        gallery.DEFAULT_KEY,
        format_func=titles.get,
        filter_mode="contains",
        on_change=_adopt_settings,
        always=True,
    )
    if own and chosen == UPLOAD:
        return own
    if chosen in gallery.ENTRIES:
        return matrix_choice.from_entry(gallery.ENTRIES[chosen])
    name = chosen.removeprefix(FILE_PREFIX)
    return matrix_choice.from_file(name, files[name], _reading_options(chosen).get() or {})


def _mend() -> str:
    """The remedy in force, with a button that undoes it."""
    way = url.value("mend", "", {name: name for name in WAYS}.__getitem__)
    url.publish("mend", way or None)
    with st.container():
        if way:
            label = (
                "Undo the added diagonal" if way == "diagonal" else "Bring back the dropped part"
            )
            st.button(
                label, "undo-mend", icon=":material/undo:", on_click=state.set_mend, args=("",)
            )
    return way


def _used(page: str) -> Collection[str]:
    """The settings that change something on this page."""
    if page == "Communities" and url.peek("color") == "vector":
        return _USED["Spectrum"]
    if page != "Experiments":
        return _USED.get(page, SETTINGS)
    if url.peek("experiment") == "paper":
        return ()
    swept = str(url.peek("sweep") or "gamma").replace("block_size", "m")
    return set(SETTINGS) - {swept}


def _reading_options(chosen: str) -> Scoped[dict[str, Any]]:
    return Scoped(f"reading options of {chosen}")


def _adopt_settings() -> None:
    """An example opens at the settings that show its point; a file opens as it is."""
    entry = gallery.ENTRIES.get(str(url.peek("matrix")))
    state.set_settings(**(asdict(entry.settings) if entry else {"eps": 1.0, "softness": 0.0}))
    state.set_mend("")


def _facts(now: state.CurrentProblem) -> str:
    matrix = now.dataset.matrix
    facts = f"{matrix.shape[0]:,} × {matrix.shape[1]:,}, {counted(matrix.nnz, 'nonzero')}"
    if now.source.dataset is not None:
        facts = f"**{text.markdown(now.source.name[:60])}**: {facts}"
    return f"{facts}, prescribed totals" if now.totals.given else facts


def _eps_help(source: MatrixChoice, prepared: PreparedMatrix | None) -> str:
    if source.entry is not None and source.generated:
        return text.markdown(f"ε {source.entry.eps_meaning}.")
    if prepared is None or prepared.groups is None:
        return "Scales the links between groups; 1 changes nothing."
    if prepared.groups == "known":
        return "Scales the links between the known groups."
    if prepared.detected < 2:
        return "No groups were found, so ε changes nothing here."
    return f"Scales the links between {prepared.detected:,} detected groups."
