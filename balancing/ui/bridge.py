"""The one way to put a JavaScript module of the package on a page.

    _COUNTER = Component("ui/widgets/counter.js")
    _COUNTER(key="clicks", data={"start": 3}, on={"clicked": print})

The module's default export is called with ``{ data, parentElement, send }``, and again whenever the
data or the theme changes. ``send("clicked", 4)`` reruns the page, and calls ``print(4)`` first. The
export may return a function, which is called when the component leaves the page. Send arrays and
anything large through ``balancing.figures.browser.pack``.
"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import streamlit as st
from streamlit.components.v2 import component

from balancing.figures import browser

Handler = Callable[[Any], object]


class Component:
    """``module`` is a path in the package. An .html and a .css file of that name go with it."""

    def __init__(self, module: str, *, css: str = "") -> None:
        path = PurePosixPath(module)
        self._module = f"balancing/{module}"
        self._mount = component(
            "_".join(("balancing", *path.with_suffix("").parts)),
            html=_text_if_any(path.with_suffix(".html")) or None,
            css=css + _text_if_any(path.with_suffix(".css")) or None,
            js=browser.read("ui/bridge.js"),
            isolate_styles=False,
        )

    def __call__(
        self, *, key: str, data: Mapping[str, Any], on: Mapping[str, Handler] | None = None
    ) -> None:
        """Show the component. ``on`` has a function for each event that the module sends."""
        callbacks: dict[str, Any] = {
            f"on_{event}_change": partial(_deliver, key, event, handler)
            for event, handler in (on or {}).items()
        }
        self._mount(key=key, data={**data, "module": self._module}, **callbacks)


def _text_if_any(path: PurePosixPath) -> str:
    return browser.read(str(path)) if (browser.PACKAGE / path).is_file() else ""


def _deliver(key: str, event: str, handler: Handler) -> None:
    # The component is gone already if its event arrives together with a switch of page.
    if sent := st.session_state.get(key, {}).get(event):
        handler(sent["value"])
