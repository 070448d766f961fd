"""A graph as a list of its links, which ``load`` reads back."""

from balancing.core.links import GraphKind, links_of
from balancing.dataset import Dataset
from balancing.export.cells import Lookup, csv_table
from balancing.export.files import Content


def links_csv(data: Dataset, kind: GraphKind) -> Content:
    """Source, target and weight. The column ``type`` tells Gephi and ``load`` the direction."""
    links = links_of(data.matrix, kind)
    direction = "undirected" if kind == "undirected" else "directed"
    return csv_table(
        {
            "source": Lookup(data.row_labels, links.rows),
            "target": Lookup(data.col_labels, links.cols),
            "weight": links.weights,
            "type": Lookup([direction], 0 * links.rows),
        }
    )
