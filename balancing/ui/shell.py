"""What surrounds every page: the style, the sidebar, the address and the last safety net."""

import logging
from importlib.resources import files
from typing import TYPE_CHECKING

# Plotly uses these two as soon as they appear in sys.modules, and fails if another thread is just
# then half way through importing one.
import pandas  # noqa: F401
import PIL.Image  # noqa: F401
import streamlit as st
from threadpoolctl import threadpool_limits

from balancing.errors import InputError, NotBalanceableError
from balancing.ui.runtime import jobs, lookahead, selection, state, upload_draft, url, visitor
from balancing.ui.views.data import review
from balancing.ui.widgets import earlier_answer, header, kept_work, progress, sidebar

if TYPE_CHECKING:
    from streamlit.navigation.page import StreamlitPage

_LOGGER = logging.getLogger(__name__)
_STYLE = files("balancing.ui").joinpath("style.css").read_text(encoding="utf-8")

# Visitors are served by separate threads already. BLAS threads on top of those spin against each
# other, and would do work that a race's clock does not see.
threadpool_limits(1, user_api="blas")


def run(page: "StreamlitPage") -> None:
    """Run one page inside the shell."""
    visitor.welcome(page.title)
    with jobs.page_run():
        _run(page)


def _run(page: "StreamlitPage") -> None:
    st.html(f"<style>{_STYLE}</style>")
    kept_work.wait_for_matrix()
    url.begin_run()
    with st.sidebar:
        wanted, preparing, catching_up = sidebar.draw(page.title)
    kept_work.keep()
    if now := state.current_or_none():
        selection.follow_link(now)
        earlier_answer.follow(now)
    chip, top = header.draw(), st.empty()
    try:
        if page.title != "Data" and (attempt := upload_draft.under_review()):
            review.show(attempt)
        else:
            page.run()
    except state.NotReady:
        jobs.live(preparing, lambda: sidebar.explain_wait(preparing))
    except (InputError, NotBalanceableError) as error:
        st.error(progress.explain(error), icon=":material/error:")
    except Exception as error:
        _LOGGER.exception("A page failed")
        st.error(progress.explain(error), icon=":material/error:")
    if url.notices():
        top.warning("  \n".join(url.notices()), icon=":material/link_off:")
    header.show_selection(chip)
    selection.publish()
    if now:
        lookahead.compute_ahead(now, wanted)
        if catching_up:
            sidebar.explain_lag(catching_up, now.settings, wanted)
    jobs.end_run(now and (now.key, now.block_size))
    url.write()
