"""All that the app remembers about one visitor, which is one tab of a browser.

``st.session_state`` holds this one object, and otherwise only the values of widgets.
"""

import runpy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import streamlit as st

from balancing.core.environment import APP_ROOT

if TYPE_CHECKING:
    from balancing.ui.runtime.jobs import Job
    from balancing.ui.runtime.matrix_choice import MatrixChoice
    from balancing.ui.runtime.state import CurrentProblem
    from balancing.ui.runtime.upload_draft import Attempt, Draft

T = TypeVar("T")

KEY = "_visitor"


class WidgetMove(NamedTuple):
    """The app, not the visitor, changed a widget's value at this time."""

    when: float
    old: object
    in_address: str | None  # what the address says of the widget once the browser has caught up


@dataclass
class LinkState:
    """The controls that travel in the address; see ``url``."""

    unread: dict[str, str]  # what the visitor's link says, until its control is first drawn
    values: dict[str, Any] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)  # those that depend on the matrix
    address: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    moves: dict[str, WidgetMove] = field(default_factory=dict)
    gesture: tuple[str, str] | None = None  # the slider and the drag behind the latest change
    in_full_run: bool = False  # as opposed to the run of a fragment


@dataclass
class UploadState:
    """The visitor's own matrix and the files on their way to become it; see ``upload_draft``."""

    matrix: "MatrixChoice | None" = None  # it stays on offer while they look at others
    opened: "Attempt | None" = None
    pending: "Draft | None" = None
    failed: "Attempt | None" = None
    received: int = 0  # files so far


@dataclass
class Visitor:
    link: LinkState
    uploads: UploadState = field(default_factory=UploadState)
    page: str = ""  # the title of the page on show
    problem: "CurrentProblem | None" = None
    jobs: "dict[str, Job[Any]]" = field(default_factory=dict)
    patience: float = 0.0  # seconds that this run of the app may still wait for jobs
    scoped: dict[str, tuple[object, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Scoped(Generic[T]):
    """A value of this visitor's that holds only while ``scope``, such as a matrix's key, is equal.

    With no scope it lasts for the visit. Instances with the same ``name`` share their value.
    """

    name: str
    scope: object = None

    def get(self) -> T | None:
        scope, value = visitor().scoped.get(self.name, (None, None))
        return value if scope == self.scope else None

    def set(self, value: T | None) -> None:
        visitor().scoped[self.name] = self.scope, value

    def take(self) -> T | None:
        """The value, which is then forgotten."""
        value = self.get()
        self.set(None)
        return value


def changed(name: str, value: object) -> bool:
    """Whether ``value`` differs from that of the last call with this name. False at the first."""
    last = Scoped[tuple[object]](name)
    before = last.get()
    last.set((value,))
    return before is not None and before != (value,)


def welcome(page: str) -> None:
    """Begin a run of ``page``. A visitor who has just arrived gets what their link says."""
    if KEY not in st.session_state:
        st.session_state[KEY] = Visitor(LinkState(st.query_params.to_dict()))
    visitor().page = page


def visitor() -> Visitor:
    """The visitor for whom this run is.

    Until ``st.navigation`` has run once on a fresh server, Streamlit takes a pages/ folder for an
    app of the older kind and runs a linked page by itself, without app.py and so without the
    sidebar. Such a page runs app.py here, in its own place.
    """
    if KEY not in st.session_state:
        runpy.run_path(str(APP_ROOT / "app.py"))
        st.stop()
    return st.session_state[KEY]
