"""Controls whose values survive a page switch and travel in the address.

The address is read once, when a visitor arrives. From then on the values live in the session, and
the address follows them. Each function takes the Streamlit widget to draw and returns its value.
"""

import inspect
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

import streamlit as st

from balancing.figures.text import number as typeset
from balancing.ui import text
from balancing.ui.runtime.streamlit_internals import is_fragment_run
from balancing.ui.runtime.visitor import LinkState, WidgetMove, visitor

T = TypeVar("T")
Widget = Callable[..., Any]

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


def scale(label: str, name: str, stops: Sequence[T], default: T, **more: Any) -> T:
    """A slider over uneven ``stops``, such as powers of ten. A link may give a value between."""
    held = value(name, default, between(stops[0], stops[-1]))
    options: list[Any] = [*stops] if held in stops else [*stops, held]
    more.setdefault("format_func", lambda x: str(x) if isinstance(x, int) else typeset(x, 15))
    return _draw(st.select_slider, label, name, default, options=sorted(options), **more)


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
                f"so {text.markdown(spell(default))} is used."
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
    _link().values[name] = new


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
    publish(name, shown)
    if not _link().in_full_run:  # a fragment is running on its own
        write()
    return held


def _starting_at(widget: Widget, held: object, options: Sequence[object]) -> dict[str, object]:
    """The keyword, which differs among widgets, that makes a new one show ``held``."""
    parameters = inspect.signature(widget).parameters
    if "index" in parameters:
        return {"index": options.index(held)}
    if options and isinstance(held, float) and "value" in parameters:
        # A select_slider takes floats within 5e-12 of each other for equal, but not fractions.
        return {"value": Fraction(held)}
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
        and (is_fragment_run() or st.query_params.get(name) != move.in_address)
    ):
        return True
    _link().moves.pop(name, None)
    return False


def _link() -> LinkState:
    return visitor().link
