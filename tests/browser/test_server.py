"""The scripts that the app's server adds to Streamlit's page."""

BASE_PATH = "/course/balancing"
_OWN_SCRIPTS = """() => performance.getEntriesByType('resource')
    .filter(({name}) => name.includes('/scripts/'))
    .map(({name, transferSize}) => [name, transferSize])"""


def test_behind_a_base_path_scripts_load_once_and_only_ours_are_served(visit, tmp_path):
    from tests.browser.driver import Server

    class UnderBasePath(Server):
        def _wait_until_healthy(self):
            self.url += BASE_PATH
            super()._wait_until_healthy()

    with UnderBasePath(tmp_path, env={"STREAMLIT_SERVER_BASE_URL_PATH": BASE_PATH}) as server:
        visitor = visit("structure?matrix=karate", server=server)
        assert visitor.traces("pattern")
        first = dict(visitor.page.evaluate(_OWN_SCRIPTS))
        assert all(name.startswith(server.url) and size for name, size in first.items())

        visitor.open("structure?matrix=karate")
        assert dict(visitor.page.evaluate(_OWN_SCRIPTS)) == dict.fromkeys(first, 0)

        module = next(name for name in first if name.endswith("ui/widgets/chart.js"))
        assert visitor.page.request.get(module.replace("chart.js", "charts.py")).status == 404
        outdated = visitor.page.request.get(module.replace("/scripts/", "/scripts/0"))
        assert outdated.ok and outdated.headers["cache-control"] == "no-store"
