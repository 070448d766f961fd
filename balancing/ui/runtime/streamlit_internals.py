"""What Streamlit offers no public way to do. If its insides change, the app must still work."""

import contextlib
import runpy
from typing import Any

import streamlit as st

from balancing.core.environment import APP_ROOT


def is_fragment_run() -> bool:
    """Whether only fragments are being run, as on the tick of a live view. False if unknown."""
    return bool(getattr(_run_context(), "fragment_ids_this_run", False))


def release_upload(file: Any) -> None:
    """Free the bytes of an upload, which Streamlit would keep until the visitor leaves."""
    with contextlib.suppress(AttributeError, TypeError):
        context = _run_context()
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def _run_context() -> Any:
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx
    except ImportError:
        return None
    return get_script_run_ctx()


def require_shell() -> None:
    """Make a deep link work as the first request to a fresh server.

    Until ``st.navigation`` has run once, Streamlit takes a pages/ folder for an app of the older
    kind and runs the linked page by itself, without app.py and so without the sidebar. Such a page
    runs app.py here, in its own place.
    """
    if "_url_in_run" not in st.session_state:  # the first thing that the shell sets
        runpy.run_path(str(APP_ROOT / "app.py"))
        st.stop()
