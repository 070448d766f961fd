"""How quick and steady the app is, measured in Chromium.

    python benchmarks/app.py [upload] [first] [step] [live] [large] [crowd]

``upload``, ``step`` and ``live`` need the public matrices in BALANCING_DATA_DIR. Times run on the
page's own clock, from the visitor's key or click, or from the end of an upload, to the moment
Plotly has drawn. Browser and server share the machine. A ratio compares with an empty Streamlit
page, which has one slider and its value, in the same run.
"""

import argparse
import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.browser.driver import CHROMIUM_FLAGS, Server, Visitor, find_chromium

PATIENCE = 600_000  # milliseconds
RUNS = 3
EMPTY_PAGE = """import streamlit as st
st.text(f"at stop {st.slider('Empty', 0, 99, key='empty')}.")
"""
SMALL = ("hidden-blocks", "jazz", "mbeause", "can-1072", "email-eu-core")
CHARTS = {"": ("errors", "counts"), "solve": ("errors",), "spectrum": ("counts", "gaps")}
DWELL = 2500  # milliseconds for which a visitor looks at one stop

# Notes the time of the last input, of each chart's first drawing since, and of the first
# appearance of some words; and the longest wait with neither progress nor a finished page to see.
PROBE = """
window.probe = {input: 0, drawn: {}, words: null, said: null, silence: 0};
for (const kind of ['keydown', 'pointerup'])
    addEventListener(kind, (event) => Object.assign(
        probe, {input: event.timeStamp, drawn: {}, said: null}), true);
new MutationObserver((changes) => {
    for (const {target, attributeName} of changes) {
        if (attributeName !== 'data-drawn') continue;
        const key = target.closest('[class*="st-key-plot-"]').className.match(/plot-(\\S+)/)[1];
        const {drawn} = probe;
        if (key !== 'errors' || target.querySelector('.point, .js-line'))
            requestAnimationFrame(() => drawn[key] ??= performance.now());
    }
    if (probe.words && !probe.said && document.body.textContent.includes(probe.words))
        requestAnimationFrame(() => probe.said ??= performance.now());
}).observe(document, {subtree: true, childList: true, characterData: true,
                      attributeFilter: ['data-drawn']});
let quietSince = null;
setInterval(() => {
    const busy = document.querySelector('[data-test-script-state="running"]');
    const told = document.querySelector('[class*="st-key-stop-"]');
    quietSince = busy && !told ? quietSince ?? performance.now() : null;
    if (quietSince) probe.silence = Math.max(probe.silence, performance.now() - quietSince);
}, 50);
"""

# Notes when an upload ends, and when each chart is first and last drawn for the uploaded matrix.
UPLOAD_PROBE = """() => {
    const before = document.querySelector('.balancing-plot').given.revision;
    const seen = window.upload = {first: {}, last: 0};
    new PerformanceObserver((list) => {
        const sent = list.getEntries().find((entry) => entry.name.includes('upload_file'));
        seen.end ??= sent?.responseEnd;
    }).observe({type: 'resource'});
    new MutationObserver((changes) => {
        for (const {target} of changes) {
            if (target.given.revision === before) continue;
            requestAnimationFrame(() => {
                seen.last = performance.now();
                seen.first[target.given.label] ??= seen.last;
            });
        }
    }).observe(document, {subtree: true, attributeFilter: ['data-drawn']});
}"""
# Moves γ up by some stops from the given time on, and notes how long the last takes to show.
DRAG = """([start, stops]) => { setTimeout(async () => {
    const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
    const range = document.querySelector('.st-key-slider-gamma [type="range"]');
    for (let stop = 0; stop < stops; stop++) {
        await pause(200);
        range.stepUp();
        range.dispatchEvent(new Event('input'));
    }
    const end = performance.now(), words = `to ${range.getAttribute('aria-valuetext')}:`;
    const counts = () => document.querySelector('.st-key-plot-counts .balancing-plot');
    while (!counts()?.ariaLabel.includes(words) || counts().hasAttribute('data-outdated'))
        await pause(100);
    window.dragShown = performance.now() - end;
}, start - Date.now()) }"""
UPLOADS = ("paper/Oregon-1.mat", "large/p2p-Gnutella24.txt", "large/soc-Slashdot0902.txt.gz")


def arrive(browser, server, path="", **context):
    visitor = Visitor(browser, server, **context)
    visitor.context.set_default_timeout(PATIENCE)
    visitor.page.add_init_script(PROBE)
    return visitor.open(path, wait=False)


def drawn(visitor, *charts):
    """Seconds from the last input, or from navigation, until all these charts are drawn."""
    page = visitor.page
    deadline = time.monotonic() + PATIENCE / 1000
    while not page.evaluate("(keys) => keys.every((key) => window.probe?.drawn[key])", charts):
        assert "Traceback" not in visitor.server.log(), visitor.server.log()
        assert time.monotonic() < deadline, f"{charts} were not drawn"
        page.wait_for_timeout(400)
    latest = "(keys) => Math.max(...keys.map((k) => probe.drawn[k])) - probe.input"
    return page.evaluate(latest, charts) / 1000


def stop(visitor, slot, words):
    """Seconds from a click on Stop until the page says so."""
    visitor.page.evaluate("(words) => { probe.words = words }", words)
    visitor.page.locator(f".st-key-stop-{slot} button").first.click()
    return said(visitor)


def spread(times):
    return f"{statistics.median(times):.2f} s (worst {max(times):.2f})"


def ratio(times, baseline):
    return f"{spread(times)}, {statistics.median(times) / statistics.median(baseline):.2f} ×"


def empty_server(folder):
    (home := Path(folder) / "empty").mkdir()
    (home / "empty.py").write_text(EMPTY_PAGE, encoding="utf-8")
    command = [sys.executable, "-m", "streamlit", "run", "empty.py"]
    return Server(
        home, command=[*command, "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    )


def said(visitor):
    """Seconds from the last input, or from navigation, until the probe's words are painted."""
    visitor.page.wait_for_function("window.probe?.said", polling=200)
    return visitor.page.evaluate("probe.said - probe.input") / 1000


def two_visits(browser, server, measure):
    """The seconds of a visit with an empty browser cache, and of the next."""
    visitor = Visitor(browser, server)
    visitor.page.add_init_script(PROBE + "probe.words = 'at stop 0.';")
    times = []
    for _ in range(2):
        times.append(measure(visitor.open(wait=False)))
        visitor.page.wait_for_timeout(1500)
        visitor.page.goto("about:blank")
    visitor.close()
    return times


def four_pictures(visitor):
    return drawn(visitor, "pattern", "permuted", "errors", "counts")


def uploaded(browser, server, path):
    """Seconds from the end of an upload until the four pictures appear, and are final."""
    visitor = arrive(browser, server, viewport={"width": 1920, "height": 1080}).idle()
    visitor.page.evaluate(UPLOAD_PROBE)
    visitor.sidebar.locator("input[type=file]").set_input_files(path)
    visitor.page.wait_for_function("Object.keys(upload.first).length === 4", polling=400)
    seen = visitor.idle().page.evaluate("upload")
    visitor.close()
    return [(time - seen["end"]) / 1000 for time in (max(seen["first"].values()), seen["last"])]


def upload(browser, folder):
    """Each run has a fresh server, since a second upload of a file would be cached."""
    files = [Path(os.environ["BALANCING_DATA_DIR"], name) for name in UPLOADS]
    large = Path(folder) / f"{write_large(Path(folder) / 'large.npz')}-nonzeros.npz"
    files.append((Path(folder) / "large.npz").rename(large))
    with empty_server(folder) as empty:
        loads = [two_visits(browser, empty, said)[0] for _ in range(3)]
    runs = []
    for _ in range(3):
        with Server(folder) as server:
            runs.append([uploaded(browser, server, path) for path in files])
    for path, times in zip(files, zip(*runs, strict=True), strict=True):
        rough, final = zip(*times, strict=True)
        yield f"Upload to four pictures on screen, {path.name}", ratio(rough, loads)
        yield "… until they are final", ratio(final, loads)


def first(browser, folder):
    """The two servers take turns. The first visitor of each, who warms it up, is not counted."""
    with Server(folder) as server, empty_server(folder) as empty:
        runs = [
            (*two_visits(browser, empty, said), *two_visits(browser, server, four_pictures))
            for _ in range(RUNS + 1)
        ]
    empty_first, empty_return, ours_first, ours_return = zip(*runs[1:], strict=True)
    yield "The empty page, first visit", spread(empty_first)
    yield "Four complete pictures, first visit", ratio(ours_first, empty_first)
    yield "The empty page, return visit", spread(empty_return)
    yield "Four complete pictures, return visit", ratio(ours_return, empty_return)
    yield "… for a fresh server's first visitor", f"{runs[0][2]:.2f} s"


def empty_steps(browser, folder):
    with empty_server(folder) as empty:
        visitor, times = arrive(browser, empty), []
        visitor.sees("at stop 0.")
        for stop in range(1, 2 * RUNS):
            visitor.page.wait_for_timeout(500)
            visitor.page.evaluate("(words) => { probe.words = words }", f"at stop {stop}.")
            visitor.slide("empty", 1)
            times.append(said(visitor))
        visitor.close()
    return times


def steps(visitor, slider, direction, charts, dwell):
    times = []
    for _ in range(RUNS):
        visitor.idle().page.wait_for_timeout(dwell)
        visitor.slide(slider, direction)
        times.append(drawn(visitor, *charts))
    return times


def step(browser, folder):
    """One stop of a slider by an arrow key, each time to a value that the server has not shown."""
    baseline = empty_steps(browser, folder)
    yield "The empty page, one step", spread(baseline)
    cases = [
        (page, name, "gamma") for page in CHARTS for name in (SMALL if not page else SMALL[::4])
    ]
    with Server(folder) as server:
        for k, (page, name, slider) in enumerate([*cases, ("", SMALL[0], "eps")]):
            link = f"{page}?matrix={name}&eps=1&gamma=0.1&tol={k + 1}e-11&limit=1"
            visitor = arrive(browser, server, link)
            times = steps(visitor, slider, -1, CHARTS[page], DWELL)
            yield f"{page.title() or 'Overview'}, {name}, {slider}", ratio(times, baseline)
            visitor.close()
        for name in SMALL[::4]:
            visitor = arrive(browser, server, f"?matrix={name}&gamma=0.1&tol=1e-9&m=3")
            times = steps(visitor, "gamma", -1, CHARTS[""], 0)
            yield f"Overview, {name}, with no time to compute ahead", ratio(times, baseline)
            visitor.close()
        visitor = arrive(browser, server, "learn?lesson=by-hand")
        yield "Lesson 1", ratio(steps(visitor, "at-by-hand", 1, ["by-hand-1"], 500), baseline)
        visitor.close()


def live(browser, folder):
    """The power method spends nearly all its time inside one eigensolve here."""
    link = "solve?matrix=oregon-1&gamma=1e-14&tol=1e-12&limit=120&methods="
    with Server(folder) as server:
        for methods in ("power", "sinkhorn,arnoldi,block-arnoldi"):
            visitor = arrive(browser, server, link + methods)
            visitor.sees("predicts")
            starts, stops = [], [stop(visitor, "race", "stopped")]
            for _ in range(3):
                visitor.idle().page.get_by_role("button", name="Race again").click()
                starts.append(drawn(visitor, "errors"))
                visitor.page.wait_for_timeout(1500)
                stops.append(stop(visitor, "race", "stopped"))
            yield f"First live point, Oregon-1: {methods}", spread(starts)
            yield f"Stop, Oregon-1: {methods}", spread(stops)
            visitor.close()
        visitor = arrive(browser, server, link + "sinkhorn")
        visitor.sees("predicts")
        visitor.watch_frames("errors")
        visitor.page.wait_for_timeout(4000)
        stop(visitor, "race", "stopped")
        seen = visitor.idle().frames()
        visitor.close()
    counts = f"{seen['bad']} of {seen['frames']}, over {seen['updates']} updates"
    yield "Frames with the live curve missing or shifted", counts


def write_large(path, n=1_000_000, nonzeros=10_500_000):
    """A power-law pattern; merging the repeats leaves a little over 10⁷ nonzeros."""
    rng = np.random.default_rng(0)
    rows, cols = ((n * rng.random(nonzeros) ** 2).astype(np.int32) for _ in range(2))
    matrix = sp.csr_array((np.ones(nonzeros), (rows, cols)), shape=(n, n))
    sp.save_npz(path, matrix, compressed=False)
    return matrix.nnz


def large(browser, folder):
    data = Path(folder) / "data"
    data.mkdir()
    nonzeros = write_large(data / "large.npz")
    with Server(folder, env={"BALANCING_DATA_DIR": str(data)}) as server:
        arrive(browser, server).idle().close()
        visitor = arrive(browser, server, "structure?matrix=file:large.npz&gamma=1e-10")
        page = visitor.page
        yield f"{nonzeros:,} nonzeros: first spy plot", f"{drawn(visitor, 'pattern'):.1f} s"
        yield "… permuted spy plot", f"{drawn(visitor, 'permuted'):.1f} s"
        visitor.idle().drag("pattern", (1e5, 1e5), (3e5, 3e5))
        yield "… refined after a zoom", f"{drawn(visitor, 'pattern'):.2f} s"
        weigh = "(plots) => plots.map((plot) => new Blob([plot.given.figure]).size)"
        sizes = visitor.idle().page.locator(".balancing-plot").evaluate_all(weigh)
        visitor.go("Solve", wait=False)
        drawn(visitor, "errors")
        page.wait_for_timeout(1500)
        sizes += page.locator(".balancing-plot").evaluate_all(weigh)
        yield "… Stop", f"{stop(visitor, 'race', 'stopped'):.2f} s"
        visitor.main.get_by_text("Before and after").click()
        yield "… the balanced matrix", f"{drawn(visitor, 'after'):.1f} s"
        sizes += visitor.idle().page.locator(".balancing-plot").evaluate_all(weigh)
        visitor.go("Spectrum", wait=False)
        yield "… the count of singular values", f"{drawn(visitor, 'counts'):.0f} s"
        yield "… the leading ones", f"{drawn(visitor, 'gaps'):.0f} s"
        sizes += visitor.idle().page.locator(".balancing-plot").evaluate_all(weigh)
        yield "… largest chart", f"{max(sizes) / 1e6:.2f} MB"
        silence = page.evaluate("probe.silence") / 1000
        yield "… longest wait with no progress shown", f"{silence:.2f} s"
        visitor.close()


def crowd(browser, folder, size=30):
    """All arrive at once and drag γ at once. Then every third uploads, and all open the picker."""
    with Server(folder) as server:
        visitors = [Visitor(browser, server) for _ in range(size)]
        for visitor in visitors:
            visitor.context.set_default_timeout(PATIENCE)
            visitor.page.evaluate("(url) => { setTimeout(() => location = url, 2000) }", server.url)
        for visitor in visitors:
            visitor.plot("counts").wait_for()
        start = time.time() * 1000 + 200 * size
        for i, visitor in enumerate(visitors):
            visitor.page.evaluate(DRAG, [start, 2 + i % 5])
        waits = []
        for visitor in visitors:
            visitor.page.wait_for_function("window.dragShown", polling=1000)
            waits.append(visitor.page.evaluate("dragShown") / 1000)
        yield f"{size} visitors drag γ at once: from a drag's end to its answer", spread(waits)
        for i in range(0, size, 3):
            visitors[i].upload(f"own-{i}.csv", f"1.5,2.5\n3.5,{i + 1}.5\n")
        errors = leaks = 0
        for i, visitor in enumerate(visitors):
            expected = [] if i % 3 else ["Your upload"]
            visitor.sees(f"own-{i}.csv" if expected else "Hidden blocks")
            visitor.idle()
            charts = visitor.page.locator(".balancing-plot[data-drawn]").count()
            errors += charts != 4 or visitor.page.get_by_test_id("stAlertContentError").count() > 0
            names = set(re.findall(r"own-(\d+)", visitor.page.locator("body").inner_text()))
            leaks += visitor.options("matrix", "Your") != expected or bool(names - {str(i)})
            visitor.close()
    yield f"{size} visitors: with an error or a missing chart", str(errors)
    yield "… offered another's upload", str(leaks)


PARTS = {part.__name__: part for part in (upload, first, step, live, large, crowd)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if (path := find_chromium()) is None:
        parser.error("Chromium is not on PATH")
    print("| what | measured |\n| --- | --- |")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        for name in names:
            with tempfile.TemporaryDirectory() as folder:
                for row in PARTS[name](browser, folder):
                    print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
