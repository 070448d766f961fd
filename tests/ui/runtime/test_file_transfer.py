import asyncio

import pytest
from starlette.applications import Starlette

from balancing.ui.runtime import file_transfer
from balancing.ui.runtime.file_transfer import Transfer
from balancing.ui.runtime.saved_work import as_file


def ask(method, path, query="", body=b""):
    """The status and the body of the route's answer."""
    scope = {"type": "http", "method": method, "path": f"/base/{path}", "headers": []}
    sent = []

    async def receive():
        return {"type": "http.request", "body": body}

    async def send(message):
        sent.append(message)

    app = Starlette(routes=[file_transfer.route("/base")])
    asyncio.run(app({**scope, "query_string": query.encode()}, receive, send))
    return sent[0]["status"], sent[1]["body"]


def test_a_file_is_given_only_to_its_own_tab_and_only_while_that_lives():
    own, other, file = Transfer(), Transfer(), as_file("a", b"1,2")
    own.offered, path = {file.digest: file}, own.path
    assert ask("GET", path, f"digest={file.digest}") == (200, b"1,2")
    assert ask("GET", other.path, f"digest={file.digest}")[0] == 404
    del own
    assert ask("GET", path, f"digest={file.digest}")[0] == 404


@pytest.mark.parametrize(
    ("body", "status", "received"), [(b"1,2", 204, b"1,2"), (b"1,23", 413, b"")]
)
def test_one_bounded_body_is_taken_and_only_if_asked_for(monkeypatch, body, status, received):
    monkeypatch.setattr(file_transfer, "LARGEST_IN_BROWSER", 3)
    transfer = Transfer()
    assert ask("PUT", transfer.path, body=body)[0] == 404
    transfer.expecting = True
    assert ask("PUT", transfer.path, body=body)[0] == status
    assert ask("PUT", transfer.path, body=b"9")[0] == 404
    assert transfer.received == received
