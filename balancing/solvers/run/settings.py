"""The checked settings of one solve."""

import math
import numbers
from dataclasses import dataclass

from balancing.errors import InputError

STOP_RULES = ("residual", "residual-l2", "step")


@dataclass(frozen=True)
class SolveSettings:
    tol: float = 1e-10
    gamma: float = 0.0
    block_size: int = 16
    ell: int = 2
    stop: str = "residual"
    max_iter: int | None = None
    time_limit: float | None = None
    seed: int = 0
    softness: float = 0.0

    def __post_init__(self) -> None:
        _require_number("tol", self.tol)
        _require_number("gamma", self.gamma)
        if not (isinstance(self.softness, (float, numbers.Real)) and 0 <= self.softness <= 1):
            raise InputError(
                f"softness is {self.softness!r}. Give a number from 0, which meets the totals "
                "exactly, to 1, which leaves the matrix as it is; 0.1 suits most graphs."
            )
        _require_whole("block_size", self.block_size, 1)
        _require_whole("ell", self.ell, 1)
        if self.max_iter is not None:
            _require_whole("max_iter", self.max_iter, 0)
        if self.time_limit not in (None, math.inf):
            _require_number("time_limit", self.time_limit)
        if self.stop not in STOP_RULES:
            raise InputError(f"Unknown stop {self.stop!r}. Choose from: {', '.join(STOP_RULES)}.")


def _require_number(name: str, value: object) -> None:
    if not (isinstance(value, (float, numbers.Real)) and 0 <= float(value) < math.inf):
        raise InputError(f"{name} is {value!r}. Give a finite number that is not negative.")


def _require_whole(name: str, value: object, least: int) -> None:
    if not (isinstance(value, (int, numbers.Integral)) and int(value) >= least):
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
