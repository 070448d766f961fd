"""What a visitor sees of the keeping of their work: the wait for it, where it is, and Forget."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.core.wording import listed
from balancing.ui import text
from balancing.ui.runtime import file_transfer, keeping, reopening, state, upload_draft
from balancing.ui.runtime.browser_store import store
from balancing.ui.runtime.saved_work import Work
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.widgets import header, progress

_PLACE = Scoped[DeltaGenerator]("place for the note on kept work")
_LONGEST_NAME = 18


def wait_for_matrix() -> None:
    """Before the sidebar: end this run with a note while saved work is being opened."""
    reopening.notice_link()
    if not reopening.lacks_matrix():
        return
    if not header.is_presenting():  # else the sidebar would appear for a moment
        st.sidebar.caption("Opening the matrix…")
    if job := upload_draft.pending():
        progress.follow(job)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(":shimmer[Looking for the file in this browser]")
            stopped = ("It was stopped.",)
            st.button("Stop", "stop-fetch", on_click=reopening.give_up, args=stopped)
        store().connect()
    st.stop()


def reserve_place() -> None:
    """Where ``keep`` is to put its note."""
    _PLACE.set(st.container(key="kept-work"))


def keep() -> None:
    """After the sidebar: wait for the rest of any saved work, and keep the present work."""
    now, work = state.current_or_none(), reopening.unfinished_work()
    if work and now and (job := reopening.complete(work, now)):
        progress.follow(job)
        st.stop()
    if work and now is None:
        keeping.publish(work)
    else:
        work = keeping.keep(now)
    with _PLACE.take() or st.sidebar:
        st.fragment(_note)(work)


def _note(work: Work) -> None:
    kept = store().kept
    store().connect()
    if work.empty and not kept:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        newest = next(((work_id, name) for work_id, name in kept.items() if name), None)
        if newest and work.empty and visitor().uploads.matrix is None:
            _reopen_button(*newest)
        else:
            st.caption(_whereabouts(work), width="content")
        if st.button("Forget", key="forget", type="tertiary", help=_what_is_forgotten()):
            keeping.forget()
            st.rerun()


def _reopen_button(work_id: str, name: str) -> None:
    short = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    about = f"This browser keeps {text.markdown(name)} from your last visit or another tab."
    if st.button(f"Reopen {text.markdown(short)}", key="reopen", type="tertiary", help=about):
        reopening.reopen(work_id)
        st.rerun()


def _whereabouts(work: Work) -> str:
    if work.empty:
        return "This browser keeps your files."
    if work.link_text:
        return "The page's link holds your data."
    if work.size > (largest := file_transfer.largest()):
        return f"**Too large to keep** (over {largest // 10**6} MB): a reload loses it."
    if work.id in store().kept:
        return "Kept in this browser."
    if store().is_saving(work):
        return "Saving it in this browser…"
    return "**Not kept** in this browser: a reload loses it."


def _what_is_forgotten() -> str:
    names = [text.markdown(name) for name in dict.fromkeys(store().kept.values()) if name]
    return (
        "Close your matrix, totals and groups, and remove every file that this app keeps in this "
        f"browser{': ' if names else ''}{listed(names, 5, str) if names else ''}."
    )
