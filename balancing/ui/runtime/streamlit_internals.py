"""What Streamlit offers no public way to do. If its insides change, the app must still work."""

import contextlib
from typing import Any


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
