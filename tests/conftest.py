import functools
import os
import sys
from pathlib import Path

import pytest

import balancing
from tests.gallery.fixtures import collection, offline, own_folder  # noqa: F401

_MAIN = sys.modules["__main__"]
os.environ["BALANCING_COMPUTE_AHEAD"] = "off"  # it would take a core from the other tests


@pytest.fixture(autouse=True)
def original_main():
    """Streamlit's AppTest leaves app.py as __main__, which a spawned process would then run."""
    sys.modules["__main__"] = _MAIN


class DataFolder(type(Path())):
    """A test that asks for a file which is not there is skipped, so a partial copy will do."""

    def __truediv__(self, name):
        path = Path(self, name)
        if not path.exists():
            pytest.skip(f"{path.name} is not in BALANCING_DATA_DIR; see docs/develop/test-data.md")
        return DataFolder(path) if path.is_dir() else path


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public data files, which are not part of the repository."""
    folder = os.environ.get("BALANCING_DATA_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set BALANCING_DATA_DIR to the folder of public data files")
    return DataFolder(folder).resolve()


def pytest_sessionfinish(session):
    """With BALANCING_NO_SKIPS set, a skipped test fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("BALANCING_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped although BALANCING_NO_SKIPS is set.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def paper_matrix(data_dir):
    """The paper's matrices by name, prepared as the paper prepares them."""
    files = {
        "can_1072": ("can_1072.mtx", {}),
        "email": ("email-Eu-core.txt", {}),
        "oregon": ("Oregon-1.mat", {}),
        "jazz": ("jazz.mtx", {"pattern": True}),
        "mbeause": ("mbeause.mtx", {"absolute": True}),
    }

    @functools.cache
    def load(name):
        file, options = files[name]
        return balancing.load(data_dir / "paper" / file, **options).matrix

    return load


def pytest_make_parametrize_id(val):
    """Packed bytes hold a timestamp, and parallel workers must agree on the names of the tests."""
    return "bytes" if isinstance(val, bytes) else None
