"""Make a whole film, and read one as the browser does."""

import balancing
from balancing.analysis.playback.components import reference_for
from balancing.analysis.playback.recording import record
from balancing.figures.playback.film import pack
from balancing.figures.playback.matrix_scene import arrange, matrix_scene
from balancing.figures.playback.why_scenes import components_scene, ritz_scene
from tests.figures.packed import unpack


def film_of(dataset, methods=("sinkhorn", "arnoldi"), seconds=3, **options):
    eigensolvers = "arnoldi", "block-arnoldi"
    made = {x: record(dataset, x, seconds=seconds, **options) for x in {*methods, *eigensolvers}}
    reference = reference_for(balancing.balance(dataset, **options))
    chosen = [made[method] for method in methods]
    return pack(
        [
            matrix_scene(dataset, arrange(dataset, balancing.dmperm(dataset)), chosen),
            components_scene(reference, chosen),
            ritz_scene(reference, [made[method] for method in eigensolvers]),
        ]
    )


def scenes_of(film):
    return unpack(film)["scenes"]


def frames(panel, name):
    """The bytes of a panel, a row for each frame."""
    return panel[name].reshape(len(panel["track"]["products"]), -1).astype(int)
