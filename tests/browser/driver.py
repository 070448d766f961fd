"""A server and a visitor, for the browser tests and the app's benchmark."""

import copy
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT = 60_000
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    # Under a debugger such as Playwright, the errors that Plotly throws and catches as it loads
    # would make V8 parse it again for their line numbers, which no visitor's browser does.
    "--js-flags=--no-enable-lazy-source-positions",
    "--disable-background-networking",
    # Chromium would render its own toolbar for each visitor, at about a second of processor time.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,"
    "WebUIReloadButton,PreloadTopChromeWebUI",
]

_IDLE = """() => {
    const app = document.querySelector('[data-testid="stApp"]');
    const idle = app?.dataset.testScriptState === 'notRunning'
        && app.dataset.testConnectionState === 'CONNECTED'
        && document.querySelector('.st-key-matrix')
        && !document.querySelector('[data-sending]')
        && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
        && !document.querySelector('[class*="st-key-stop-"] button:enabled')
        && !document.querySelector('.balancing-network[aria-busy="true"]')
        && [...document.querySelectorAll('[class*="st-key-plot-"]')].every(
            (chart) => !chart.offsetWidth || chart.querySelector('[aria-busy="false"]'));
    window.idleSince = idle ? window.idleSince ?? performance.now() : undefined;
    return idle && performance.now() - window.idleSince > 250;
}"""

_TRACES = """(plot) => plot._fullData.map((trace) => ({
    name: trace.name, type: trace.type, color: trace.line?.color, dash: trace.line?.dash,
    x: Array.from(trace.x ?? []), y: Array.from(trace.y ?? []),
}))"""

_WATCH = """(plot) => {
    const top = plot.getBoundingClientRect().top, first = Number(plot.dataset.drawn);
    const seen = window.framesSeen = {frames: 0, bad: 0, updates: 0};
    const look = () => {
        const whole = plot.isConnected && plot.querySelector('.js-line')
            && plot.checkVisibility({opacityProperty: true, visibilityProperty: true})
            && Math.abs(plot.getBoundingClientRect().top - top) < 1;
        seen.frames += 1;
        seen.bad += whole ? 0 : 1;
        seen.updates = plot.dataset.drawn - first;
        requestAnimationFrame(look);
    };
    look();
}"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Server:
    """``streamlit run app.py`` on a free port, with its own cache and no downloads."""

    def __init__(self, folder, env=None, command=None):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}"
        self._log = Path(folder) / "server.log"
        own = {
            "BALANCING_CACHE_DIR": str(Path(folder) / "cache"),
            "BALANCING_SUITESPARSE_URL": "off",
        }
        command = command or [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*command, f"--server.port={port}", "--server.headless=true"],
                cwd=folder,
                env={**os.environ, **own, **(env or {})},
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        self._wait_until_healthy()

    def _wait_until_healthy(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + TIMEOUT / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return
            except OSError:
                time.sleep(0.1)
        self.stop()
        raise RuntimeError(f"The server did not start:\n{self.log()}")

    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()


class Visitor:
    """One tab, in a browser context of its own. ``page`` is the Playwright page."""

    def __init__(self, browser, server, **context):
        self.server = server
        self._log_start = len(server.log())
        self.context = browser.new_context(
            **{"viewport": {"width": 1280, "height": 720}, **context}
        )
        self.context.set_default_timeout(TIMEOUT)
        self.script_errors = []
        self._use(self.context.new_page())

    def _use(self, page):
        self.page = page
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def new_tab(self):
        """A second, empty tab of the same browser."""
        tab = copy.copy(self)
        tab._use(self.context.new_page())
        return tab

    def open(self, path="", *, wait=True):
        """Load a link such as ``solve?matrix=karate``."""
        self.page.goto(f"{self.server.url}/{path}", wait_until="commit")
        return self.idle() if wait else self

    def idle(self):
        """Wait until no script or job runs and every chart is drawn; then check for errors."""
        self.page.evaluate("window.idleSince = undefined")
        self.page.wait_for_function(_IDLE, polling=50)
        self.assert_no_error()
        return self

    def assert_no_error(self):
        log = self.server.log()[self._log_start :]
        assert "Traceback" not in log, log
        assert not self.script_errors
        assert self.page.get_by_test_id("stException").count() == 0

    def go(self, title, *, wait=True):
        """Switch page through the navigation bar."""
        self.page.get_by_test_id("stHeader").get_by_role("link", name=title).click()
        self.page.wait_for_url(re.compile(rf"/{title.lower().replace('overview', '')}(\?|$)"))
        return self.idle() if wait else self

    def select(self, key, option):
        """Choose in the select box with this key."""
        box = self.page.locator(f".st-key-{key}").get_by_role("combobox")
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()

    def options(self, key, containing):
        """The options of a select box that contain this text."""
        box = self.page.locator(f".st-key-{key}").get_by_role("combobox")
        box.click()
        box.fill(containing)
        listed = self.page.get_by_role("listbox")
        expect(listed).to_contain_text(re.compile(f"{re.escape(containing)}|No results"))
        found = listed.get_by_role("option").all_inner_texts()
        box.press("Escape")
        return [option for option in found if containing in option]

    def upload(self, name, content):
        """Send a file through the sidebar."""
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.sidebar.locator("input[type=file]").set_input_files(file)

    def slide(self, key, steps):
        """Move the slider with this key by a number of stops."""
        thumb = self.page.locator(f".st-key-slider-{key}, .st-key-{key}").get_by_role("slider")
        for _ in range(abs(steps)):
            thumb.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def hold_slider(self, key):
        """Press the mouse on a slider's thumb. Returns a function that moves it by some stops."""
        slider = self.page.locator(f".st-key-slider-{key}").get_by_role("slider")
        box, thumb = slider.bounding_box(), 14
        start, last = slider.evaluate("(range) => [range.valueAsNumber, Number(range.max)]")

        def move(stops):
            x = box["x"] + thumb / 2 + (box["width"] - thumb) * (start + stops) / last
            self.page.mouse.move(x, box["y"] + box["height"] / 2)

        move(0)
        self.page.mouse.down()
        return move

    def type(self, key, value):
        """Type into the box of the sidebar's setting with this key."""
        box = self.page.locator(f".st-key-slider-{key}").get_by_role("textbox")
        box.fill(value)
        box.press("Enter")

    def plot(self, key):
        return self.page.locator(f".st-key-plot-{key} .balancing-plot[data-drawn]")

    def traces(self, key):
        """The name, type, colour, dash, x and y of each trace that a chart shows."""
        return self.plot(key).evaluate(_TRACES)

    def pixel(self, key, x, y):
        """Where the point (x, y) of a chart is on the screen."""
        self.plot(key).evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
        return self.plot(key).evaluate(
            """(plot, [x, y]) => {
                const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
                return [box.left + xaxis._offset + xaxis.d2p(x),
                        box.top + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )

    def click_point(self, key, x, y):
        self.page.mouse.move(*self.pixel(key, x, y))
        self.plot(key).locator(".hovertext").first.wait_for()
        self.page.mouse.down()
        self.page.mouse.up()

    def drag(self, key, start, end):
        """Zoom a chart to the box between two of its points."""
        self.page.mouse.move(*self.pixel(key, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(key, *end), steps=3)
        self.page.mouse.up()

    def watch_frames(self, key):
        """From now on, count the frames in which a chart's curve is missing or has shifted."""
        self.plot(key).locator(".js-line").first.wait_for(state="attached")
        self.plot(key).evaluate(_WATCH)

    def frames(self):
        return self.page.evaluate("window.framesSeen")

    def sees(self, words):
        """Wait until the page shows this text or regular expression."""
        expect(self.main).to_contain_text(words, timeout=TIMEOUT)

    def close(self):
        self.context.close()
