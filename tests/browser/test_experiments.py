import csv
import re

import pytest

from tests.gallery.collection import Collection, archive


def download_csv(visitor):
    with visitor.page.expect_download() as download:
        visitor.main.get_by_role("button", name="CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_sweep_fills_in_live_stops_and_downloads(visit):
    link = "experiments?matrix=slow-2x2&sweep=eps&from=0.1&to=1e-12&tol=1e-12&cap=300"
    visitor = visit(f"{link}&compare=sinkhorn,newton&measure=iterations", wait=False)
    visitor.sees(re.compile(r"Sinkhorn-Knopp takes .* iterations at .* and "))
    visitor.main.get_by_role("button", name="Stop").click()
    visitor.sees("stopped")
    visitor.idle()
    rows = [row for row in download_csv(visitor) if row["method"] == "sinkhorn"]
    assert 2 <= len(rows) < 12
    assert all(float(row["residual"]) <= 1e-12 for row in rows)
    curve = visitor.traces("slow-2-2-cost")[0]
    assert curve["y"] == [int(row["iterations"]) for row in rows]


def test_a_preset_takes_one_click_and_marks_its_caps(visit, data_dir):
    visitor = visit("experiments?experiment=paper&preset=figure-theta&cap=0.1")
    assert visitor.traces("slow-2-2-theta")[0]["y"][0] == pytest.approx(0.178, abs=1e-3)
    visitor.main.get_by_text("Table 3", exact=True).click()
    visitor.sees("185.54 / 1.16")
    visitor.idle()
    visitor.sees("(capped)")
    assert "preset=table-3" in visitor.page.url
    rows = download_csv(visitor)
    assert (len(rows), rows[-2]["capped"], rows[-2]["published_seconds"]) == (14, "1", "185.54")


def test_a_missing_matrix_is_downloaded_on_a_click(visit, data_dir, tmp_path):
    from tests.browser.driver import Server

    packed = archive("jazz", (data_dir / "paper/jazz.mtx").read_bytes())
    with Collection() as collection:
        env = collection.environment(tmp_path / "cache") | {"BALANCING_DATA_DIR": ""}
        with Server(tmp_path, env=env) as server:
            visitor = visit("?matrix=jazz", server=server)
            visitor.sees("jazz is not at hand")
            assert collection.requests == []
            button = visitor.main.get_by_role("button", name="Download Arenas/jazz")

            collection.serve("Arenas/jazz", packed[:1000], length=len(packed))
            button.click()
            visitor.sees("the connection closed after 1,000")

            collection.serve("Arenas/jazz", packed, pause_at=1000)
            button.click()
            visitor.sees("Downloading Arenas/jazz: 0.0 of")
            visitor.main.get_by_role("button", name="Stop").click()
            button.click()
            visitor.sees("Downloading Arenas/jazz: 0.0 of")
            collection.resume.set()
            visitor.sees("11 blocks")
            visitor.idle()

            mbeause = archive("mbeause", (data_dir / "paper/mbeause.mtx").read_bytes())
            collection.serve("HB/mbeause", mbeause)
            visitor.open("experiments?experiment=paper&preset=figure-blocks")
            visitor.sees("Missing. mbeause")
            visitor.main.get_by_role("button", name="Download HB/mbeause").click()
            visitor.sees("28 blocks on the diagonal")
            visitor.idle()
