"""Controls whose values survive a page switch and travel in the address.

The address is read once, when a visitor arrives. From then on the values live in the session, and
the address follows them. Each function takes the Streamlit widget to draw and returns its value.
"""

import inspect
import re
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from balancing.figures.text import number as typeset
from balancing.ui import text
from balancing.ui.bridge import Component
from balancing.ui.runtime.streamlit_internals import is_fragment_run
from balancing.ui.runtime.visitor import LinkState, Scoped, WidgetMove, visitor

T = TypeVar("T")
Widget = Callable[..., Any]

_SLIDER = Component("ui/runtime/slider.js")
HISTORY_STEP = "history-step"  # in the address from Back or Forward until the app has followed

_REPEAT_SECONDS = 1.0  # how long a value that the app has set is sent to the browser again
_ECHO_SECONDS = 10.0  # how long the browser may still send back the value before it


def choice(
    widget: Widget, label: str, name: str, options: Sequence[T], default: T, **more: Any
) -> T:
    """One of ``options``: for radio, selectbox, select_slider, segmented_control and pills."""
    spelled = {spell(option): option for option in options}
    if value(name, default, spelled.__getitem__) not in options:
        assign(name, default)
    return _draw(widget, label, name, default, options=options, **more)


def choices(
    widget: Widget, label: str, name: str, options: Sequence[T], default: Sequence[T], **more: Any
) -> list[T]:
    """Any number of ``options``, in their order: for multiselect and multiple pills."""
    spelled = {spell(option): option for option in options}
    held = value(name, list(default), lambda raw: [spelled[x] for x in raw.split(",") if x])
    assign(name, [option for option in dict.fromkeys(held) if option in options])
    picked = _draw(widget, label, name, list(default), options=options, **more)
    return [option for option in options if option in picked]


def number(widget: Widget, label: str, name: str, low: T, high: T, default: T, **more: Any) -> T:
    """An int or a float, as ``default`` is, between two bounds: for slider and number_input."""
    bounded(name, low, high, default)
    return _draw(widget, label, name, default, min_value=low, max_value=high, **more)


def scale(
    label: str,
    name: str,
    stops: Sequence[T],
    default: T,
    *,
    format_func: Callable[[T], str] | None = None,
    help: str | None = None,
    typed: bool = False,
    always: bool = False,
) -> T:
    """A slider over rising, uneven ``stops``, which reruns the page while it is being dragged.

    A link may give a value between two stops, and with ``typed`` so may a box. With ``always`` the
    value is in the address even if it is the default. ``label`` and ``help`` are plain text.
    """
    read = between(stops[0], stops[-1])
    held = value(name, default, read)
    received, refused = Scoped[str](f"move of {name}"), Scoped[str](f"refused {name}")

    def moved(move: dict[str, str]) -> None:
        received.set(move["id"])
        try:
            assign(name, read(_as_python(move["text"])))
            _link().gesture, _link().notices = (name, move["gesture"]), []
        except ValueError:
            refused.set(move["text"])

    options: list[Any] = sorted({*stops, held})
    show = format_func or _typeset
    data = {
        "label": label,
        "help": help,
        "typed": typed,
        "stops": [{"shown": show(stop), "spelled": spell(stop)} for stop in options],
        "position": options.index(held),
        "received": received.get(),
    }
    _SLIDER(key=f"slider-{name}", data=data, on={"move": moved})
    if (entry := refused.take()) is not None:
        kind = "a whole number" if isinstance(stops[-1], int) else "a number"
        ends = f"from {spell(stops[0])} to {spell(stops[-1])}"
        st.error(f"“{text.markdown(entry[:20])}” is not {kind} {ends}.")
    _show_in_address(name, held if always or held != default else None)
    return held


def _typeset(stop: Any) -> str:
    return str(stop) if isinstance(stop, int) else typeset(stop, 15)


def _as_python(entry: str) -> str:
    """Also understand 10^-8, 2×10^-8 and 0,5."""
    entry = entry.replace(" ", "").replace("−", "-").replace(",", ".")
    return re.sub(r"^(?:(.+)[×x*])?10(?:\^|\*\*)", lambda match: f"{match[1] or 1}e", entry)


def flag(widget: Widget, label: str, name: str, default: bool = False, **more: Any) -> bool:
    """On or off: for toggle and checkbox."""
    value(name, default, {"1": True, "0": False}.__getitem__)
    return _draw(widget, label, name, default, **more)


def powers(low: int, high: int) -> list[float]:
    """10^low … 10^high, each the float that its decimal spelling gives."""
    return [float(f"1e{exponent}") for exponent in range(low, high + 1)]


def value(name: str, default: T, parse: Callable[[str], T]) -> T:
    """The value kept under ``name``. The first call takes it from the link, if that is sound."""
    kept = _link().values
    if name not in kept:
        kept[name] = default
        raw = _link().unread.pop(name, None)
        try:
            if raw is not None:
                kept[name] = parse(raw)
        except (KeyError, ValueError):
            notify(
                f"The link's **{name}** = “{text.markdown(str(raw)[:40])}” is not valid here, "
                f"so {text.markdown(spell(default)) or 'none'} is used."
            )
    return kept[name]


def following(name: str, default: T) -> T:
    """A default that depends on the matrix: a control left at the old one moves to the new."""
    defaults = _link().defaults
    if name in defaults and _link().values.get(name) == defaults[name]:
        assign(name, default)
    defaults[name] = default
    return default


def bounded(name: str, low: Any, high: Any, default: T) -> T:
    """As ``value``, for a number whose bounds may have moved since it was chosen."""
    held: Any = value(name, default, between(low, high, type(default)))
    assign(name, min(max(held, low), high))
    return _link().values[name]


def between(low: Any, high: Any, kind: Callable[[str], Any] | None = None) -> Callable[[str], Any]:
    """A parser of numbers in a range, of the type of ``high`` unless told otherwise."""

    def parse(raw: str) -> Any:
        parsed = (kind or type(high))(raw)
        if not low <= parsed <= high:  # NaN fails this too
            raise ValueError(raw)
        return parsed

    return parse


def assign(name: str, new: object) -> None:
    """Set a control from code, at any time. It shows the value when it is next drawn."""
    link = _link()
    if link.values.get(name, new) != new:
        link.gesture = None
    link.values[name] = new


def publish(name: str, shown: object | None) -> None:
    """Put a value in the address, or with None take it out, at the next ``write``."""
    address = _link().address
    if shown is None:
        address.pop(name, None)
    else:
        address[name] = spell(shown)


def begin_run() -> None:
    _link().address, _link().in_full_run = {}, True


def write() -> None:
    """Bring the address up to date with the controls drawn in this run."""
    _link().in_full_run = False
    address = _link().address
    if st.query_params.to_dict() != address:
        st.query_params.from_dict(address)


def discard(name: str, raw: str) -> bool:
    """Forget this value if the link has it, and say whether it had."""
    return _link().unread.get(name) == raw and bool(_link().unread.pop(name))


def peek(name: str) -> object:
    """The value under ``name``, or the link's text for it, before its control is drawn."""
    return _link().values.get(name, _link().unread.get(name))


def take(name: str) -> str | None:
    """What the visitor's link says under ``name``, the first time that this is asked."""
    return _link().unread.pop(name, None)


def notify(notice: str) -> None:
    _link().notices.append(notice)


def notices() -> list[str]:
    """Markdown on each value in the link that was refused, until a control is next changed."""
    return _link().notices


def _draw(
    widget: Widget,
    label: str,
    name: str,
    default: Any,
    *,
    always: bool = False,
    on_change: Callable[[], None] | None = None,
    **more: Any,
) -> Any:
    def changed() -> None:
        new = st.session_state[name]
        # A second click on a pill gives None, which would leave no choice.
        if _is_echo(name) or new is None or new == _link().values[name]:
            return
        assign(name, new)
        _link().notices = []
        if on_change is not None:
            on_change()

    held = _link().values[name]
    shown = held if always or held != default else None
    _impose(name, held, None if shown is None else spell(shown))
    widget(
        label,
        key=name,
        on_change=changed,
        **_starting_at(widget, held, more.get("options", ())),
        **more,
    )
    _show_in_address(name, shown)
    return held


def _show_in_address(name: str, shown: object | None) -> None:
    publish(name, shown)
    if not _link().in_full_run:  # a fragment is running on its own
        write()


def _starting_at(widget: Widget, held: object, options: Sequence[object]) -> dict[str, object]:
    """The keyword, which differs among widgets, that makes a new one show ``held``."""
    parameters = inspect.signature(widget).parameters
    if "index" in parameters:
        return {"index": options.index(held)}
    return {"default" if "default" in parameters else "value": held}


def spell(shown: object) -> str:
    """A value as the address has it."""
    if isinstance(shown, list):
        return ",".join(spell(item) for item in shown)
    if isinstance(shown, bool):
        return str(int(shown))
    return (
        str(shown).removesuffix(".0").replace("e-0", "e-")
        if isinstance(shown, float)
        else str(shown)
    )


def _impose(name: str, value: object, in_address: str | None) -> None:
    """Have the widget with key ``name`` show ``value`` when it is drawn next.

    Streamlit tells the browser of a new value only in the run that sets it, and the browser misses
    that if another run follows at once. So the value is repeated for a moment.
    """
    widgets, moves, now = st.session_state, _link().moves, time.monotonic()
    if name in widgets and widgets[name] != value:
        moves[name] = WidgetMove(now, widgets[name], in_address)
    if name in moves and now < moves[name].when + _REPEAT_SECONDS:
        widgets[name] = value


def _is_echo(name: str) -> bool:
    """In a widget's callback: whether the browser merely sent the value from before ``_impose``.

    Every request, each tick of a live view too, carries the value that the browser last knew, and
    Streamlit takes that for a change.
    """
    move = _link().moves.get(name)
    if (
        move
        and st.session_state[name] == move.old
        and time.monotonic() < move.when + _ECHO_SECONDS
        and (
            is_fragment_run()
            or HISTORY_STEP in st.query_params
            or st.query_params.get(name) != move.in_address
        )
    ):
        return True
    _link().moves.pop(name, None)
    return False


def _link() -> LinkState:
    return visitor().link
