"""The app on a Streamlit whose private names have changed."""

import os
import re
from pathlib import Path

import pytest
import streamlit

PRIVATE = rb"\b(uses_pages_directory|fragment_ids_this_run|uploaded_file_mgr)\b"


@pytest.fixture
def renamed(tmp_path):
    """A folder with a copy of Streamlit in which every use of those names is renamed."""
    installed, found = Path(streamlit.__file__).parent, set()
    for original in installed.rglob("*"):
        if original.is_file() and original.suffix != ".pyc":
            copy = tmp_path / "site-packages" / "streamlit" / original.relative_to(installed)
            copy.parent.mkdir(parents=True, exist_ok=True)
            content = original.read_bytes()
            if original.suffix == ".py":
                found.update(re.findall(PRIVATE, content))
                content = re.sub(PRIVATE, rb"\1_renamed", content)
            copy.write_bytes(content)
    assert len(found) == PRIVATE.count(b"|") + 1, "Streamlit no longer has one of these names"
    return tmp_path / "site-packages"


def test_a_deep_link_a_race_and_an_upload_work(visit, renamed, tmp_path):
    from tests.browser.driver import ROOT, Server, expect

    path = os.pathsep.join([str(renamed), str(ROOT)])
    with Server(tmp_path, env={"PYTHONPATH": path}) as fresh:
        visitor = visit("solve?matrix=karate", server=fresh)
        sidebar = visitor.page.get_by_test_id("stSidebar")
        expect(sidebar).to_contain_text("34 × 34")
        assert visitor.traces("errors")
        visitor.select("matrix", "Hidden blocks")
        visitor.slide("gamma", 1)
        visitor.upload("ring.csv", b"source,target\na,b\nb,c\nc,a\n")
        expect(sidebar).to_contain_text("3 × 3")
        visitor.assert_no_error()
        assert "Traceback" not in fresh.log()
