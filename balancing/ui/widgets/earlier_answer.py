"""The answer that a chart is compared with: the one before the last move, or a pinned one."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st

from balancing.ui.runtime import jobs, lookahead, settings, url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.settings import SETTINGS, Values
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped, changed, visitor
from balancing.ui.runtime.workers import Pool

T = TypeVar("T")

_PIN_VERSION = "1"  # a link's pin is this and the value of each setting, joined by "_"


class _Moves(NamedTuple):
    before: Values | None
    latest: Values
    gesture: object


@dataclass(frozen=True)
class Earlier(Generic[T]):
    answer: T
    label: str  # such as "γ = 10⁻⁶"
    change: str  # such as "γ from 10⁻⁶ to 10⁻¹⁰"
    changed: list[str]  # the names of the settings


class Comparison(Generic[T]):
    """For one chart in one run of the page. ``analysis`` gives the answer that the chart draws.

    ``ignoring`` names the settings that it does not depend on. With a ``pool``, a pinned answer is
    computed there if it is not known; the previous answer is only ever remembered.
    """

    def __init__(
        self,
        chart: str,
        now: CurrentProblem,
        analysis: lookahead.Analysis[T],
        *,
        ignoring: tuple[str, ...] = (),
        pool: Pool | None = jobs.POOL,
    ) -> None:
        self._now, pinned = now.settings, _pinned()
        self._then = pinned or _previous(now) or self._now
        self._then = self._then | {name: self._now[name] for name in ignoring}
        self._seen = Scoped[dict[str, T]](f"answers of {chart}", fingerprint(now.family, analysis))
        self._ignoring, self._job = ignoring, None
        if pinned and pool and self._then != self._now:
            work = partial(lookahead.evaluate, analysis, now.at(self._then))
            self._job = jobs.start(f"pinned-{chart}", work, label="The pinned answer", pool=pool)
            self._job.wait()

    def earlier(self, present: T | None) -> Earlier[T] | None:
        """What to compare the ``present`` answer with. That is remembered for the next move."""
        here, there = self._key(self._now), self._key(self._then)
        seen = {key: x for key, x in (self._seen.get() or {}).items() if key in (here, there)}
        self._seen.set(seen | {here: present} if present else seen)
        answer = (self._job and self._job.value) or seen.get(there)
        if here == there or not answer:
            return None
        then, now = self._then, self._now
        words = settings.describe(then, now), settings.describe_change(then, now)
        return Earlier(answer, *words, settings.differing(then, now))

    def _key(self, values: Values) -> str:
        return fingerprint([x for name, x in values.items() if name not in self._ignoring])


def follow(now: CurrentProblem) -> None:
    """On every run: note how the settings moved, and keep the pin in the address.

    All the stops of one drag are compared with the value at which it began.
    """
    if changed("matrix of the pin", now.source.key):
        url.assign("pin", "")
    url.publish("pin", (pinned := _pinned()) and _spell(pinned))
    kept, gesture = _moves(now), visitor().link.gesture
    moves = kept.get() or _Moves(None, now.settings, None)
    if moves.latest != now.settings:
        same_drag = gesture is not None and gesture == moves.gesture
        moves = _Moves(moves.before if same_drag else moves.latest, now.settings, gesture)
    kept.set(moves)


def pin_button(now: CurrentProblem, faint: Earlier[Any] | None) -> None:
    """Pins the ``faint`` answer, or the present one if there is none."""
    if pinned := _pinned():
        label, icon, new = "Unpin", "keep_off", ""
        about = "Compare with the answer before the last move again."
    else:
        pinned = (faint and _previous(now)) or now.settings
        label, icon, new = "Pin", "keep", _spell(pinned)
        about = "Keep this answer as faint curves while you move the settings."
    label = f"{label} {settings.describe(pinned, now.settings)}".strip()
    if st.button(label, "pin", about, icon=f":material/{icon}:", type="tertiary"):
        url.assign("pin", new)
        st.rerun()  # the button may be in a live view, which alone would be drawn again


def _moves(now: CurrentProblem) -> Scoped[_Moves]:
    return Scoped("moves of the settings", now.family)


def _previous(now: CurrentProblem) -> Values | None:
    moves = _moves(now).get()
    return moves.before if moves else None


def _pinned() -> Values | None:
    spelled = url.value("pin", "", lambda raw: _spell(_parse(raw)))
    return _parse(spelled) if spelled else None


def _spell(values: Values) -> str:
    return "_".join([_PIN_VERSION, *(url.spell(values[name]) for name in SETTINGS)])


def _parse(spelled: str) -> Values:
    version, *words = spelled.split("_")
    if version != _PIN_VERSION:
        raise ValueError(spelled)
    return {
        name: url.between(setting.stops[0], setting.stops[-1])(word)
        for (name, setting), word in zip(SETTINGS.items(), words, strict=True)
    }
