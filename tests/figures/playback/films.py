"""Make a whole film, and read one as the browser does."""

import balancing
from balancing.analysis.playback.components import reference_for
from balancing.analysis.playback.recording import record
from balancing.figures.playback import ritz_scene
from balancing.figures.playback.components_scene import components_scene, near_solution_scene
from balancing.figures.playback.film import pack
from balancing.figures.playback.matrix_scene import block_order, matrix_scene
from tests.figures.packed import unpack


def film_of(dataset, methods=("sinkhorn", "arnoldi"), seconds=3, cold=False, **options):
    needed = {*methods, *ritz_scene.METHODS}
    made = {x: record(dataset, x, seconds=seconds, **options) for x in needed}
    reference = reference_for(balancing.balance(dataset, **options))
    chosen, m = [made[method] for method in methods], made["block-arnoldi"].result.block_size
    return pack(
        [
            matrix_scene(dataset, block_order(dataset, balancing.dmperm(dataset)), chosen),
            components_scene(reference, chosen)
            if cold
            else near_solution_scene(reference, methods, m),
            ritz_scene.ritz_scene(reference, [made[method] for method in ritz_scene.METHODS]),
        ]
    )


def caption_of(scene):
    return "".join(text for text, _ in scene["lead"] + scene["detail"])


def scenes_of(film):
    return unpack(film)["scenes"]


def frames(panel, name):
    """The bytes of a panel, a row for each frame."""
    return panel[name].reshape(len(panel["track"]["products"]), -1).astype(int)
