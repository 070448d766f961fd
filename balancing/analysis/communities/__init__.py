"""Groups of nodes that link inwards or across, at nested levels."""

from balancing.analysis.communities.detect import communities
from balancing.analysis.communities.result import Communities
from balancing.analysis.pickle_migration import provide_old_classes

__all__ = ["Communities", "communities"]

provide_old_classes(__name__)
