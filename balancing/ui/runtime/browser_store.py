"""The server's side of the store in the visitor's browser. browser_store.js is the other.

The server asks for one thing at a time, and every answer lists all that is kept.
"""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from balancing.errors import InputError
from balancing.ui.bridge import Component
from balancing.ui.runtime import saved_work
from balancing.ui.runtime.file_transfer import Transfer
from balancing.ui.runtime.saved_work import Work
from balancing.ui.runtime.visitor import Scoped

_COMPONENT = Component("ui/runtime/browser_store.js")
_MISSING = (
    "It was made with an uploaded file that this browser does not have. Upload the file again."
)


@dataclass
class BrowserStore:
    kept: dict[str, str] = field(default_factory=dict)  # uploads' names by id, the newest first
    request: dict[str, Any] | None = None  # until it is answered
    transfer: Transfer = field(default_factory=Transfer)
    _fetched: Work | InputError | None = None

    def connect(self) -> None:
        """Put the component on the page. An answer reruns the fragment that this is called in."""
        data = {"request": self.request, "transfer": self.transfer.path}
        _COMPONENT(key="browser-store", data=data, on={"answer": self.hear})

    def save(self, work: Work) -> None:
        record = {
            "id": work.id,
            "name": work.upload.file.name if work.upload else "",
            "manifest": work.manifest,
            "files": [{"digest": file.digest, "size": file.size} for file in work.files],
        }
        self._ask("save", record=record)
        self.transfer.offered = {file.digest: file for file in work.files}

    def is_saving(self, work: Work) -> bool:
        return self.request is not None and self.request.get("record", {}).get("id") == work.id

    def fetch(self, work_id: str) -> Work | None:
        """None until the browser has answered. Raises ``InputError`` if it lacks this work."""
        found, self._fetched = self._fetched, None
        if isinstance(found, InputError):
            raise found
        if found is not None and found.id == work_id:
            return found
        if (self.request or {}).get("id") != work_id:
            self._ask("fetch", id=work_id)
            self.transfer.expecting = True
        return None

    def forget(self) -> None:
        self.kept = {}
        self._ask("forget")

    def list_kept(self) -> None:
        """Ask what is kept, in place of any other request."""
        self._ask("list")

    def hear(self, answer: dict[str, Any]) -> None:
        self.kept = dict(answer["kept"])
        if self.request is None or answer.get("to") != self.request["number"]:
            return
        if self.request["action"] == "fetch":
            self._fetched = _verified(self.request["id"], answer, self.transfer.received)
        self.request = None
        self._close_transfer()

    def _ask(self, action: str, **details: Any) -> None:
        self.request, self._fetched = {"number": uuid4().hex, "action": action, **details}, None
        self._close_transfer()

    def _close_transfer(self) -> None:
        self.transfer.offered, self.transfer.expecting, self.transfer.received = {}, False, b""


def store() -> BrowserStore:
    """That of this visitor."""
    slot = Scoped[BrowserStore]("browser store")
    if (found := slot.get()) is None:
        slot.set(found := BrowserStore())
        found.list_kept()
    return found


def _verified(work_id: str, answer: dict[str, Any], contents: bytes) -> Work | InputError:
    if work_id not in dict(answer["kept"]):
        return InputError(_MISSING)
    if "manifest" not in answer:
        return InputError("This browser could not send its copy of the file. Upload it again.")
    try:
        work = saved_work.from_manifest(answer["manifest"], contents)
    except InputError as error:
        return error
    if work.id != work_id:
        return InputError("This browser's copy of the file is damaged. Upload the file again.")
    return work
