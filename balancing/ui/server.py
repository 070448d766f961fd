"""What the app adds to Streamlit's web server: its JavaScript, under addresses that can be cached.

Streamlit's own route for a component's files gives them no lifetime in the cache, compresses Plotly
again for every visitor, and is known to the browser only once a page has run.
Here the addresses hold a digest of the files, so a browser keeps them and their compiled code for
good, and the page's head starts loading them together with Streamlit's own script.
"""

import gzip
import hashlib
import json
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from balancing.figures import browser
from balancing.ui.runtime import file_transfer

_FOLDER = "scripts"
_PLOTLY = "plotly/plotly.min.js"
_EVERY_PAGE = "balancing/ui/widgets/page.js"
_HISTORY = "balancing/ui/runtime/history.js"  # not async: it must run before Streamlit's script
_FOR_CHARTS = (
    "balancing/ui/widgets/chart.js",
    "balancing/ui/widgets/plotly.js",
    "balancing/figures/browser/packing.js",
    "balancing/figures/browser/dom.js",
)
# With this hint Chromium compiles all of Plotly on another thread, while Streamlit starts. Without
# it, compiling each function at its first call freezes the page several times as long.
_COMPILE_AT_ONCE = b"//# allFunctionsCalledOnLoad\n"
_FOR_GOOD = "public, max-age=31536000, immutable"
# With these a page would come compressed, in part, or not at all, and could not be added to.
_WITHHELD = {b"accept-encoding", b"range", b"if-none-match", b"if-modified-since"}


def options() -> dict[str, Any]:
    """The keyword arguments for ``st.App``."""
    file_transfer.keep_uploads_off_the_disk()
    return {
        "routes": [
            Route(f"{_base_path()}/{_FOLDER}/{{version}}/{{name:path}}", _serve_script),
            file_transfer.route(_base_path()),
        ],
        "middleware": [Middleware(_AddScriptsToHead)],
        "lifespan": _lifespan,
    }


def _base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


@cache
def _scripts() -> dict[str, bytes]:
    """Our modules, and the copy of Plotly that its Python package ships."""
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
    return browser.modules("figures", "ui") | {_PLOTLY: _COMPILE_AT_ONCE + plotly}


@cache
def _version() -> str:
    return hashlib.sha256(b"".join(_scripts().values())).hexdigest()[:12]


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(_scripts()[name], 6)


def _serve_script(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in _scripts():
        return Response(status_code=404)
    # A tab that was opened before an upgrade still asks for the former version.
    is_current = request.path_params["version"] == _version()
    headers = {"Cache-Control": _FOR_GOOD if is_current else "no-store", "Vary": "Accept-Encoding"}
    content = _scripts()[name]
    if "gzip" in request.headers.get("accept-encoding", ""):
        content, headers["Content-Encoding"] = _compressed(name), "gzip"
    return Response(content, headers=headers, media_type="text/javascript")


@cache
def _head() -> bytes:
    """The addresses are relative, as Streamlit's are, so that they hold behind any proxy."""
    root = f"./{_FOLDER}/{_version()}"
    imports = {f"{package}/": f"{root}/{package}/" for package in ("balancing", "plotly")}
    tags = [
        f'<script type="importmap">{json.dumps({"imports": imports})}</script>',
        f'<script type="module" src="{root}/{_HISTORY}"></script>',
        f'<script type="module" async src="{root}/{_EVERY_PAGE}"></script>',
        f'<link rel="preload" as="script" href="{root}/{_PLOTLY}">',
        *(f'<link rel="modulepreload" href="{root}/{name}">' for name in _FOR_CHARTS),
    ]
    return "".join(tags).encode()


class _AddScriptsToHead:
    """Middleware that puts ``_head`` before the first script of Streamlit's page."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not _asks_for_a_page(scope):
            await self.app(scope, receive, send)
            return
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        asked = [(name, value) for name, value in scope["headers"] if name not in _WITHHELD]
        # Without extensions the page comes as bytes, and not as the path of a file to send.
        await self.app({**scope, "headers": asked, "extensions": {}}, receive, keep)
        start, body = messages[0], b"".join(part["body"] for part in messages[1:])
        headers = MutableHeaders(scope=start)
        if headers.get("content-type", "").startswith("text/html"):
            body = body.replace(b"<script", _head() + b"<script", 1)
            headers["content-length"] = str(len(body))
            del headers["etag"], headers["last-modified"]
        await send(start)
        await send({"type": "http.response.body", "body": body})


def _asks_for_a_page(scope: Scope) -> bool:
    """A browser asks for a download in the same way, but that has a suffix and is under media/."""
    if scope["type"] != "http" or scope["method"] != "GET":
        return False
    *_, folder, name = f"/{scope['path']}".split("/")
    is_download = folder == "media" and "." in name
    return "text/html" in Headers(scope=scope).get("accept", "") and not is_download


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    threading.Thread(target=_compressed, args=(_PLOTLY,), daemon=True).start()
    if not st.get_option("server.headless"):  # Streamlit opens a browser only for a plain script
        threading.Thread(target=webbrowser.open, args=(_address(),), daemon=True).start()
    yield


def _address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = "localhost"
    host = f"[{host}]" if ":" in host else host
    return f"{scheme}://{host}:{st.get_option('server.port')}{_base_path()}"
