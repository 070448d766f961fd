"""Format labels, numbers and times for figures and captions."""

import html
import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def escape(label: object, limit: int = 60) -> str:
    """``label`` as Plotly text that shows it literally, cut to ``limit`` characters."""
    line = " ".join(str(label).split())
    line = line if len(line) <= limit else f"{line[: limit - 1]}…"
    return html.escape(line, quote=False).replace("%{", "&#37;{").replace("$", "&#36;")


def number(value: float, digits: int = 2) -> str:
    """0.25, 10⁻⁸ or 3.2×10⁻⁵, in plain Unicode so that it reads the same everywhere."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else f"{'−' if value < 0 else ''}∞"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 0.01 <= abs(rounded) < 1e4:
        return f"{rounded:.15g}"
    return scientific(value, digits)


def scientific(value: float, digits: int) -> str:
    """A finite number as a multiple of a power of ten: 10⁻⁸ or 3.2×10⁻⁵."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(mantissa) == 1 else f"{float(mantissa):.15g}×{power}"


def duration(seconds: float) -> str:
    """A time such as "2.5 s" or "40 ms"."""
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{seconds * 1e3:.{0 if seconds >= 0.01 else 1}f} ms"
