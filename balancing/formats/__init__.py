"""Read matrices and graphs from the files that people have.

``api`` has the public functions; ``registry`` lists the formats, one module each in ``readers``.
"""

from balancing.formats.api import load, load_groups, load_totals
from balancing.formats.limits import Limits
from balancing.formats.options import Options as Options

__all__ = ["Limits", "load", "load_groups", "load_totals"]
