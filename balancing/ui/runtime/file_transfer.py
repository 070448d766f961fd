"""A route by which one tab's files pass between the server's memory and the browser's store.

Streamlit's own connection is not made for this: it limits a message to 25 MB, and a page waits
while a large one passes.
"""

import secrets
from weakref import WeakValueDictionary

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from balancing.ui.runtime.saved_work import LARGEST_IN_BROWSER, File

_FOLDER = "transfer"

_transfers: WeakValueDictionary[str, "Transfer"] = WeakValueDictionary()


class Transfer:
    """Its ``path`` is a secret of one tab's, and ends with that tab's session."""

    def __init__(self) -> None:
        token = secrets.token_urlsafe(24)
        self.path = f"{_FOLDER}/{token}"
        self.offered: dict[str, File] = {}  # by digest, for GET
        self.expecting = False  # whether one PUT is welcome
        self.received = b""
        _transfers[token] = self


def largest() -> int:
    """The most bytes that are kept for one matrix: they come back as an upload does."""
    return min(LARGEST_IN_BROWSER, st.get_option("server.maxUploadSize") * 10**6)


def route(base_path: str) -> Route:
    return Route(f"{base_path}/{_FOLDER}/{{token}}", _serve, methods=["GET", "PUT"])


def keep_uploads_off_the_disk() -> None:
    """Starlette would hold an upload of over 1 MB in a temporary file while it arrives."""
    MultiPartParser.spool_max_size = 0  # no limit


async def _serve(request: Request) -> Response:
    transfer = _transfers.get(request.path_params["token"])
    if transfer and request.method == "PUT" and transfer.expecting:
        transfer.expecting = False
        return Response(status_code=await _receive(request, transfer))
    if transfer and (file := transfer.offered.get(request.query_params.get("digest", ""))):
        headers = {"Cache-Control": "no-store", "Content-Encoding": "identity"}
        return Response(file.read(), headers=headers, media_type="application/octet-stream")
    return Response(status_code=404)


async def _receive(request: Request, transfer: Transfer) -> int:
    chunks, room = [], largest()
    try:
        async for chunk in request.stream():
            chunks.append(chunk)
            if (room := room - len(chunk)) < 0:
                return 413
    except ClientDisconnect:
        return 400
    transfer.received = b"".join(chunks)
    return 204
