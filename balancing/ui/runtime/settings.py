"""The settings that the sidebar's sliders move, under their names in a link."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple

from balancing.figures.text import number
from balancing.ui.runtime.url import powers

Values = dict[str, Any]  # one for each of SETTINGS


class Setting(NamedTuple):
    label: str
    symbol: str
    stops: Sequence[Any]

    def neighbours(self, value: float, distance: int) -> list[Any]:
        """The stops that lie so many steps below and above ``value``, as far as there are any."""
        below = bisect_left(self.stops, value) - distance
        above = bisect_right(self.stops, value) + distance - 1
        return [self.stops[i] for i in (below, above) if 0 <= i < len(self.stops)]


SETTINGS = {
    "eps": Setting("Coupling ε", "ε", [0.0, *powers(-12, -3), 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]),
    "gamma": Setting("Perturbation γ", "γ", [0.0, *powers(-16, 0)]),
    "tol": Setting("Tolerance τ", "τ", powers(-16, -2)),
    "m": Setting("Block size m", "m", [1, 2, 4, 8, 16, 32, 64, 128]),
    "softness": Setting(
        "Softness", "softness", [0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0]
    ),
}


def differing(values: Values, other: Values) -> list[str]:
    return [name for name in SETTINGS if values[name] != other[name]]


def describe(values: Values, other: Values) -> str:
    """Those ``values`` that differ from the ``other`` ones, such as "γ = 10⁻⁶, m = 8"."""
    return ", ".join(
        f"{SETTINGS[name].symbol} = {number(values[name], 3)}" for name in differing(values, other)
    )


def describe_change(before: Values, after: Values) -> str:
    """Such as "γ from 10⁻⁶ to 10⁻¹⁰"."""
    return ", ".join(
        f"{SETTINGS[name].symbol} from {number(before[name], 3)} to {number(after[name], 3)}"
        for name in differing(before, after)
    )
