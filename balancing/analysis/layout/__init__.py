"""Place the nodes of a network in the plane."""

from balancing.analysis.layout.arrange import arrange as arrange
from balancing.analysis.layout.arrange import node_radii as node_radii
