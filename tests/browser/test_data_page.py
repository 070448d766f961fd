"""Bringing one's own data, in a real browser."""

from playwright.sync_api import expect

from tests.browser.driver import Server
from tests.formats.samples import market, workbook
from tests.gallery.collection import Collection, archive


def upload(visitor, key, name, content):
    content = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    visitor.idle().page.locator(f".st-key-{key} input[type=file]").set_input_files(file)


def press(area, label):
    area.get_by_role("button", name=label, exact=True).click()


def way(visitor, title):
    visitor.idle().main.locator(".st-key-way").get_by_text(title).click()
    visitor.idle()


def test_a_failed_upload_keeps_the_matrix_and_offers_its_remedy(visit, data_dir):
    visitor = visit("structure?matrix=karate")
    upload(visitor, "sidebar-upload", "jazz.mtx", (data_dir / "paper/jazz.mtx").read_bytes())
    expect(visitor.sidebar).to_contain_text("198 × 198, 5,484 nonzeros")
    upload(visitor, "sidebar-upload", "cut.mtx", market("array real general", "1 2\n1\n1x\n"))
    expect(visitor.sidebar).to_contain_text("Line 4: '1x' is not a number")
    expect(visitor.sidebar).to_contain_text("198 × 198, 5,484 nonzeros")
    upload(visitor, "sidebar-upload", "signed.csv", "1,-2\n3,4\n")
    press(visitor.sidebar, "Take absolute values")
    expect(visitor.sidebar).to_contain_text("2 × 2, 4 nonzeros")
    visitor.idle().go("Data").sees("Dropped the sign of 1 negative entry")


def test_guesses_are_shown_and_can_be_changed(visit):
    visitor = visit("data")
    edges = [
        ["from", "to", "kg", "euro"],
        ["![](x)", "<b>b</b>", 2, 30],
        ["<b>b</b>", "$c$", 5, 70],
    ]
    upload(visitor, "data-upload", "trade.xlsx", workbook(Edges=edges, Other=[[1, 2], [3, 4.5]]))
    visitor.sees("directed · weights from “kg” · 3 × 3 · 2 nonzeros")
    expect(visitor.main.locator("table")).to_contain_text("![](x)<b>b</b>$c$")
    press(visitor.idle().main, "Symmetrise")
    visitor.sees("symmetrised · weights from “kg” · 3 × 3 · 4 nonzeros")
    choose(visitor, "weight", "euro")
    expect(visitor.main.locator("table")).to_contain_text("70")
    choose(visitor, "sheet", "Other")
    visitor.sees("2 × 2 · 4 nonzeros")
    visitor.idle()


def choose(visitor, option, value):
    box = visitor.idle().main.locator(f"[class*=st-key-option-{option}-]").get_by_role("combobox")
    box.scroll_into_view_if_needed()
    box.click()
    box.fill(value)
    visitor.page.get_by_role("option", name=value, exact=True).click()


def test_pasted_text_with_totals_and_groups(visit):
    visitor = visit("data?way=text")
    visitor.main.get_by_role("textbox").fill("\tx\ty\na\t1\t2\nb\t3\t4\nc\t5\t0\n")
    press(visitor.main, "Read this text")
    visitor.sees("3 × 2 · 5 nonzeros")
    way(visitor, "Add totals or groups")
    upload(visitor, "side-row", "rows.csv", "c,3\nb,2\na,1\n")
    visitor.sees("add up to 6")
    upload(visitor, "side-col", "cols.csv", "x,8\ny,4\n")
    visitor.sees("add up to 6 but the column totals to 12")
    press(visitor.idle().main, "Rescale the column totals")
    visitor.sees("multiplied by 0.5")
    upload(visitor, "side-groups", "sides.csv", "a,L\nb,R\nc,L\nx,L\ny,R\n")
    visitor.sees("known groups in “sides.csv”")
    expect(visitor.idle().sidebar).to_contain_text("prescribed totals")


def test_a_matrix_of_the_collection(visit, tmp_path):
    with Collection() as mirror, Server(tmp_path, env=mirror.environment(tmp_path / "kept")) as own:
        mirror.serve("Some/tiny", archive("tiny"))
        visitor = visit("data?way=suitesparse", server=own)
        name = visitor.main.get_by_role("textbox")
        name.fill("Some/tiny")
        name.press("Enter")
        download = visitor.main.get_by_role("button", name="Download Some/tiny")
        expect(download).to_be_visible()
        assert not mirror.requests
        download.click()
        visitor.sees("Matrix Market · 2 × 2 · 3 nonzeros")
        visitor.idle()


def test_a_rival_reading_is_a_picture_to_click(visit):
    visitor = visit("structure?matrix=karate")
    margins = ",a,b,Out\na,10,21,31\nb,30,42,72\nIn,40,63,103\n"
    upload(visitor, "sidebar-upload", "trips.csv", margins)
    visitor.sees("Was trips.csv read correctly?")
    card = visitor.idle().main.get_by_role("button", name="Drop the totals")
    assert "image/png" in card.evaluate("(b) => getComputedStyle(b, '::before').backgroundImage")
    card.click()
    expect(visitor.sidebar).to_contain_text("2 × 2, 4 nonzeros")
    visitor.idle().main.get_by_role("button", name="Yes, use this reading").click()
    visitor.sees("can be balanced exactly")
