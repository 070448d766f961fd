"""The one sidebar of every page: the matrix, ε, γ, τ and m."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import streamlit as st

from balancing import gallery
from balancing.analysis.mending import WAYS
from balancing.core.wording import counted
from balancing.errors import InputError
from balancing.ui import text
from balancing.ui.runtime import jobs, matrix_choice, state, url
from balancing.ui.runtime.matrix_choice import FILE_PREFIX, UPLOAD, MatrixChoice, PreparedMatrix
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.widgets import progress
from balancing.ui.widgets.suitesparse_button import fetch_button
from balancing.ui.widgets.typed_slider import typed_slider
from balancing.ui.widgets.upload_outcome import sidebar_uploader

EPSILONS = [0.0, *url.powers(-12, -3), 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]
GAMMAS = [0.0, *url.powers(-16, 0)]
TOLERANCES = url.powers(-16, -2)
BLOCK_SIZES = [1, 2, 4, 8, 16, 32, 64, 128]

_ALL = dict.fromkeys(("eps", "gamma", "tol", "m"), "Not used on this page.")
_FOR_COLOURS = "Used here only to colour the nodes by a singular vector."
_UNUSED = {
    "Structure": {"gamma": "The blocks do not depend on it.", "tol": _ALL["tol"], "m": _ALL["m"]},
    "Spectrum": {"m": _ALL["m"]},
    "Communities": {"gamma": _FOR_COLOURS, "tol": _FOR_COLOURS, "m": _ALL["m"]},
    "Learn": _ALL,
    "Data": _ALL,
}


def draw(page: str) -> jobs.Job[PreparedMatrix]:
    """Draw the controls and set the current matrix. Returns the job that prepares it."""
    source = state.with_known_groups(_picker())
    facts = st.empty()
    with st.container():  # else each note that it adds would rebuild the settings below
        sidebar_uploader(page)
    way = _mend()
    suggested = source.entry.settings if source.entry else gallery.Settings()
    unused = _unused(page)
    greyed = ", ".join(f".st-key-{name}" for name in unused) or ".none"
    st.html(f"<style>{greyed} {{ filter: grayscale(1); opacity: 0.6; }}</style>")

    def setting(label: str, name: str, stops: Sequence[Any], default: Any, about: str) -> Any:
        with st.container(key=f"setting-{name}", gap=None):
            value = typed_slider(label, name, stops, default)
            if about or name in unused:
                st.caption(f"*{unused[name]}*" if name in unused else about)
            return value

    eps = setting("Coupling ε", "eps", EPSILONS, suggested.eps, "")
    eps_help = st.empty()
    about = "Added to every entry. Above 0, any matrix balances."
    gamma = setting("Perturbation γ", "gamma", GAMMAS, suggested.gamma, about)
    about = "The relative error allowed in each sum."
    tol = setting("Tolerance τ", "tol", TOLERANCES, suggested.tol, about)
    about = "How many vectors block Arnoldi moves at once."
    block_size = setting("Block size m", "m", BLOCK_SIZES, suggested.block_size, about)

    work = partial(matrix_choice.prepare, source, eps, way)
    job = jobs.start("matrix", work, label=f"Opening {source.title}")
    now = None
    if prepared := job.wait():
        totals = state.totals_for(source, prepared)
        now = state.CurrentProblem(source, prepared, totals, eps, gamma, tol, block_size, way)
    visitor().problem = now
    facts.caption(_facts(now) if now else "Not open yet.")
    if "eps" not in unused:
        eps_help.caption(_eps_help(source, prepared))
    return job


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
            st.button(label, icon=":material/undo:", on_click=state.set_mend, args=("",))
    return way


def _unused(page: str) -> dict[str, str]:
    """What to say of each setting that does nothing on this page."""
    if page == "Communities" and url.peek("color") == "vector":
        return _UNUSED["Spectrum"]
    if page != "Experiments":
        return _UNUSED.get(page, {})
    if url.peek("experiment") == "paper":
        return _ALL
    swept = str(url.peek("sweep") or "gamma").replace("block_size", "m")
    return {swept: "The sweep sets it on this page."}


def _reading_options(chosen: str) -> Scoped[dict[str, Any]]:
    return Scoped(f"reading options of {chosen}")


def _adopt_settings() -> None:
    """An example opens at the settings that show its point; a file opens as it is."""
    entry = gallery.ENTRIES.get(str(url.peek("matrix")))
    state.set_settings(**(asdict(entry.settings) if entry else {"eps": 1.0}))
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
