"""How fast and how clear the network's layout is, and how smoothly the viewer moves.

    python benchmarks/network.py [layout] [viewer]

The real graphs are read from BALANCING_DATA_DIR. ``viewer`` runs Chromium without a GPU in a
window of 1920 × 1080; browser and server share the machine.
"""

import argparse
import io
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp
from scipy.spatial import KDTree

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import balancing
from balancing.analysis.communities.group_details import GroupDetails
from balancing.figures.network.scene import Layout, lay_out
from benchmarks import community_graphs

FILES = {
    "Les Misérables": "formats/gml/lesmiserables.gml",
    "email-Eu-core": "paper/email-Eu-core.txt",
    "crime (bipartite)": "formats/konect/out.moreno_crime_crime",
    "cora": "communities/cora.gml",
    "Oregon-1": "paper/Oregon-1.mat",
}
PLANTED = "planted groups"
IN_THE_VIEWER = ("cora", "Oregon-1", PLANTED)

# Drags and zooms for 120 frames, then waits for a sharp picture.
MOVE = """async (root) => {
    const {viewer} = root, gaps = [], frame = () => new Promise(requestAnimationFrame);
    let before = await frame();
    for (let i = 0; i < 120; i++) {
        viewer.move(i % 40 < 20 ? viewer.camera.zoomed(1.02) : viewer.camera.panned(6, 3));
        const now = await frame();
        gaps.push(now - before);
        before = now;
    }
    while (root.ariaBusy === 'true') await frame();
    return [gaps, performance.now() - before];
}"""

# Takes the backbone's slider from all links to a forest. Gives the time to each sharp picture.
THIN = """async (root) => {
    const slider = root.viewer.slider.input, times = [];
    root.viewer.move(root.viewer.camera.whole);
    for (let step = 9; step >= 0; step--) {
        slider.value = Math.floor(slider.max * step / 10);
        const began = performance.now();
        slider.dispatchEvent(new Event('input'));
        while (root.ariaBusy === 'true') await new Promise(requestAnimationFrame);
        times.push(performance.now() - began);
    }
    return times;
}"""


def graphs() -> Iterator[tuple[str, sp.csr_array]]:
    for name, file in FILES.items():
        yield name, balancing.load(Path(os.environ["BALANCING_DATA_DIR"], file)).matrix
    yield PLANTED, community_graphs.planted([1000] * 25, 16, 0.2, 0)[0]


def clarity(layout: Layout, labels: np.ndarray, linked: np.ndarray) -> tuple[float, float]:
    """The share of each node's 5 nearest in its own group, and that of nodes that overlap one."""
    drawn = linked[layout.nodes]
    groups, radii = labels[layout.nodes][drawn], layout.radii[drawn]
    distances, nearest = KDTree(layout.places[drawn]).query(layout.places[drawn], range(2, 7))
    overlapping = (distances < radii[:, None] + radii[nearest]).any(axis=1)
    return (groups[nearest] == groups[:, None]).mean(), overlapping.mean()


def layouts() -> None:
    print("| graph | nodes | links | seconds | nearest nodes in the same group | overlapping |")
    print("| --- " * 6 + "|")
    for name, matrix in graphs():
        dataset = balancing.Dataset(matrix, *([""] * n for n in matrix.shape))
        details = GroupDetails(dataset, balancing.communities(matrix))
        began = time.perf_counter()
        layout = lay_out(details)
        seconds = time.perf_counter() - began
        same, overlapping = clarity(layout, details.found.labels, ~details.found.isolated)
        size = f"{len(layout.nodes):,} | {layout.all_links:,}"
        print(f"| {name} | {size} | {seconds:.2f} | {same:.0%} | {overlapping:.1%} |")


def viewer() -> None:
    from playwright.sync_api import sync_playwright

    from tests.browser.driver import CHROMIUM_FLAGS, Server, Visitor, find_chromium

    print("| graph | frames a second | 19 frames in 20 within | sharp again after | thinned in |")
    print("| --- " * 5 + "|")
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as driver,
        Server(folder) as app,
    ):
        browser = driver.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        visitor = Visitor(browser, app, viewport={"width": 1920, "height": 1080})
        visitor.open("communities")
        for name, matrix in graphs():
            if name not in IN_THE_VIEWER:
                continue
            scipy.io.mmwrite(file := io.BytesIO(), matrix)
            visitor.upload("graph.mtx", file.getvalue())
            visitor.page.get_by_label(f"A picture of {matrix.shape[0]:,} nodes").wait_for()
            gaps, settling = visitor.idle().page.locator(".balancing-network").evaluate(MOVE)
            rate, slow = 1000 / np.mean(gaps), np.quantile(gaps, 0.95)
            thinning = np.median(visitor.page.locator(".balancing-network").evaluate(THIN))
            times = f"{slow:.0f} ms | {settling / 1000:.1f} s | {thinning:.0f} ms"
            print(f"| {name} | {rate:.0f} | {times} |")


if __name__ == "__main__":
    parts = {"layout": layouts, "viewer": viewer}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    for part in parser.parse_args().parts or parts:
        parts[part]()
