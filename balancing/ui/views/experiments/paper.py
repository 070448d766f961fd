"""The paper's tables and figures, each rerun by one click."""

from functools import partial

import streamlit as st

from balancing.experiments.outcomes import Missing, reproduce
from balancing.experiments.presets import PRESETS, RULES, Preset
from balancing.experiments.sweep import DEFAULT_TIME_LIMIT
from balancing.export.snippets import preset_snippet
from balancing.gallery import suitesparse
from balancing.gallery.examples import PAPER
from balancing.ui import text
from balancing.ui.runtime import url
from balancing.ui.runtime.workers import Task
from balancing.ui.views.experiments import results
from balancing.ui.widgets.suitesparse_button import fetch_button

_RULE_TITLES = {"step": "The paper's (small step)", "residual": "Equal true residual"}


def draw() -> None:
    key = url.choice(
        st.pills,
        "Table or figure",
        "preset",
        list(PRESETS),
        "table-1",
        format_func=lambda key: PRESETS[key].short,
        label_visibility="collapsed",
    )
    preset = PRESETS[key]
    rule, cap = _controls(preset)
    names = [entry.collection for entry in preset.entries if entry.collection]
    fetched = tuple(name for name in names if suitesparse.cached(name))
    job = results.start(partial(_run_preset, key, rule, cap, fetched), preset.short)
    results.show(job, key, headed=len(preset.parts) > 1, offer=partial(_offer_download, fetched))
    if preset.remarks:
        st.markdown("## Where and why we differ")
        st.markdown("\n".join(f"- {text.markdown(remark)}" for remark in preset.remarks))
    st.caption(f"Published numbers: {PAPER}. The sidebar does not apply here.")
    snippet = preset_snippet(preset, rule, cap)
    with st.popover("Reproduce this", icon=":material/code:"), st.container(width=640):
        st.code(snippet.command, language="bash")
        st.code(snippet.python, language="python")


def _controls(preset: Preset) -> tuple[str, float]:
    rule, cap = RULES[0], DEFAULT_TIME_LIMIT
    words, controls = st.columns([3, 2], vertical_alignment="center")
    words.markdown(f"**{text.markdown(preset.title)}**  \n{text.markdown(preset.protocol)}")
    with controls, st.container(horizontal=True, horizontal_alignment="right"):
        if preset.timed:
            rule = url.choice(
                st.selectbox,
                "Stopping rule",
                "rule",
                RULES,
                rule,
                format_func=_RULE_TITLES.get,
                help="The paper's rule can stop far from balance; the other is the fairer race.",
                width=205,
            )
        if preset.is_table:
            cap = results.cap_control()
    return rule, cap


def _offer_download(fetched: tuple[str, ...], missing: Missing) -> None:
    name = missing.collection
    if name not in fetched and fetch_button(name, key=name.replace("/", "-")):
        st.rerun()


def _run_preset(
    key: str, rule: str, cap: float, fetched: tuple[str, ...], task: Task
) -> results.Outcomes:
    """``fetched`` names the downloaded matrices, so that one more makes this a new job."""
    report = results.reporter(task)
    return reproduce(PRESETS[key], rule=rule, time_limit=cap, cancel=task.cancel, report=report)
