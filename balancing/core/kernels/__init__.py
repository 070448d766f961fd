"""The inner loops: compiled if ``native`` is not None, else NumPy and SciPy."""

from balancing.core.environment import optional_extension

native = optional_extension("balancing.core.kernels._native")
