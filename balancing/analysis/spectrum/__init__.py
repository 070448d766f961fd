"""The singular values of a balanced matrix. Stored pickles look for `Spectrum` here."""

from balancing.analysis.pickle_migration import provide_old_classes
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum

__all__ = ["Spectrum", "spectrum"]

provide_old_classes(__name__)
