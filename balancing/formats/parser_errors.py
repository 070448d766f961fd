"""Turn the exceptions of a reading into input errors, and blame the file only where it may be."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from balancing.errors import InputError

_log = logging.getLogger(__name__)


@contextmanager
def decoding() -> Iterator[None]:
    """Report a failure to decode an archive or a binary format as damage to the file.

    The parsers of zip, HDF5, Parquet and workbooks raise dozens of types and document none. Keep
    the block to the decoding itself, so that a fault in what follows is not blamed on the file.
    """
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        _log.debug("Decoding failed", exc_info=True)
        raise InputError(
            f"The file is damaged or cut short ({str(error)[:200] or type(error).__name__}). "
            "Save or download it again."
        ) from error


@contextmanager
def as_input_errors() -> Iterator[None]:
    """Surround a whole reading. An unforeseen exception is logged, and reported as our fault."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except MemoryError as error:
        raise InputError("The file needs more memory than there is. Use a smaller one.") from error
    except Exception as error:
        _log.exception("The reader failed")
        raise InputError(
            f"Reading stopped at a fault in balancing itself ({type(error).__name__}: "
            f"{str(error)[:200]}). The file may be sound. Please report the fault; meanwhile, the "
            "same data in another format may load."
        ) from error
