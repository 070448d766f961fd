"""Matrices to try: generated examples, real graphs and the paper's public matrices."""

from balancing.gallery import suitesparse as suitesparse
from balancing.gallery.catalogue import CATALOGUE as CATALOGUE
from balancing.gallery.catalogue import MissingMatrix
from balancing.gallery.catalogue import is_available as is_available
from balancing.gallery.coupling import known_groups, scale_between_groups
from balancing.gallery.examples import DEFAULT_KEY as DEFAULT_KEY
from balancing.gallery.examples import EXAMPLES as EXAMPLES
from balancing.gallery.folder import data_files as data_files
from balancing.gallery.matrix_description import Entry
from balancing.gallery.matrix_description import Settings as Settings

ENTRIES: dict[str, Entry] = {**EXAMPLES, **CATALOGUE}
"""Every matrix of the gallery, by its key, such as ``"karate"``."""

__all__ = ["ENTRIES", "Entry", "MissingMatrix", "known_groups", "scale_between_groups"]
