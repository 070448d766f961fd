"""Turn a parser's failure on a damaged file into an input error."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from balancing.errors import InputError


@contextmanager
def explained() -> Iterator[None]:
    """Report whatever a parser raises on a damaged file as an input error.

    The parsers of zip, XML, HDF5 and workbooks raise dozens of types and document none.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except MemoryError as error:
        raise InputError("The file needs more memory than there is. Use a smaller one.") from error
    except Exception as error:
        raise InputError(
            f"The file is damaged or cut short ({str(error)[:200] or type(error).__name__}). "
            "Save or download it again."
        ) from error
