"""An upload that can be read in several ways is shown, and agreed to, before any result."""

import streamlit as st

from balancing.ui import text
from balancing.ui.runtime import upload_draft
from balancing.ui.runtime.upload_draft import Attempt
from balancing.ui.views.data import column_roles, option_controls, rival_cards
from balancing.ui.widgets import progress, upload_outcome


def show(attempt: Attempt) -> None:
    """Draw the review in place of a page."""
    st.title(f"Was {text.markdown(attempt.draft.name)} read correctly?", anchor=False)
    if job := upload_draft.pending():
        progress.follow(job)
        return
    if failed := upload_draft.failed():
        upload_outcome.failure(failed, key="review")
    rival_cards.show(attempt)
    column_roles.show(attempt)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        option_controls.shape_controls(attempt)
        option_controls.undo_button(attempt)
        st.page_link("pages/data.py", label="More options", icon=":material/tune:")
