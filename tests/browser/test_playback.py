import io
import re

import pytest
from PIL import Image, ImageChops, ImageStat

from balancing.figures.playback.page import standalone_page
from balancing.gallery import generators
from tests.figures.playback.films import film_of

expect = pytest.importorskip("playwright.sync_api").expect

_PIXELS = "(canvas) => canvas.toDataURL()"
_PLOTS_ARE_400_HIGH = """() => {
    const { picture, zoom } = document.querySelector(".stage").player;
    return picture.panels.every(({ box }) => box && zoom * (box.bottom - box.top) >= 400);
}"""


def parts(page):
    player = page.locator(".player[aria-busy=false]")
    return player, player.get_by_role("img"), player.get_by_role("slider")


def test_a_presenter_plays_moves_m_and_saves_a_page_that_needs_no_server(visit, tmp_path):
    presenter = visit("solve?view=playback&m=4")
    page, sent = presenter.page, []
    player, picture, time = parts(page)
    expect(picture).to_have_accessible_name(re.compile("0 products. Sinkhorn-Knopp: as given"))
    first = picture.evaluate(_PIXELS)

    network = presenter.context.new_cdp_session(page)
    network.send("Network.enable")
    network.on("Network.webSocketFrameSent", sent.append)
    page.on("request", lambda request: sent.append(request.url))
    player.press("ArrowRight")
    player.press("PageDown")
    expect(time).to_have_attribute("aria-valuetext", re.compile("^4 products.*iteration 1,"))
    for key in "++ ":
        player.press(key)
    expect(picture).to_have_accessible_name(re.compile("Knopp: converged.*Arnoldi: converged"))
    assert picture.evaluate(_PIXELS) != first and not sent

    player.press("3")
    expect(page).to_have_url(re.compile("scene=ritz"))
    presenter.idle().slide("m", 1)
    expect(picture).to_have_accessible_name(re.compile(r"m = 8: iteration (\d+) of \1, converged"))

    page.get_by_text("Present", exact=True).click()
    presenter.idle().page.locator(".enlarge").click()
    for key in "123":
        player.press(key)
        page.wait_for_function(_PLOTS_ARE_400_HIGH)
    assert player.get_by_role("button", name="Play").bounding_box()["height"] < 32
    page.keyboard.press("Escape")
    page.get_by_text("Present", exact=True).click()
    with presenter.idle().page.expect_download() as download:
        page.get_by_role("button", name="Save HTML").click()
    download.value.save_as(saved := tmp_path / "playback.html")

    presenter.context.set_offline(True)
    page.goto(saved.as_uri())
    expect(picture).to_have_accessible_name(re.compile("Ritz values.*converged"))
    page.keyboard.press("2")
    player.get_by_role("button", name="Table").click()
    slowest = player.get_by_role("row").nth(1).get_by_role("cell").all_inner_texts()
    assert slowest[0] == "2" and slowest[2] == slowest[3]  # predicted and observed
    assert not presenter.script_errors


def test_a_gif_has_the_players_pictures_and_reduced_motion_shows_stills(browser, tmp_path):
    saved = tmp_path / "playback.html"
    film = film_of(generators.nearly_decomposable(0.1))
    saved.write_text(standalone_page("<b>A</b>", film), encoding="utf-8")
    with browser.new_context(reduced_motion="reduce", offline=True) as context:
        page = context.new_page()
        page.goto(saved.as_uri())
        player, picture, time = parts(page)
        expect(page.get_by_role("heading")).to_have_text("<b>A</b>")
        with page.expect_download() as download:
            player.get_by_role("button", name="Save GIF").click()
        gif = Image.open(io.BytesIO(download.value.path().read_bytes()))

        player.get_by_role("combobox").select_option("4")
        seen = time.evaluate("""async (slider) => {
            const seen = new Set();
            document.querySelector('[data-part=play]').click();
            for (; slider.value < 1; await new Promise(requestAnimationFrame))
                seen.add(slider.value);
            return seen.size;
        }""")
        assert 1 < seen <= 12

        size = f"width: {gif.width}px; height: {gif.height}px"
        picture.evaluate(f"(canvas) => canvas.style.cssText = '{size}; z-index: 1'")
        player.press("End")
        page.wait_for_function(f"() => document.querySelector('canvas').width === {gif.width}")
        shown = Image.open(io.BytesIO(picture.screenshot())).convert("RGB").crop((0, 0, *gif.size))

    def distance(frame):
        gif.seek(frame)
        return max(ImageStat.Stat(ImageChops.difference(gif.convert("RGB"), shown)).mean)

    assert gif.n_frames > 50 and gif.info["loop"] == 0
    assert distance(0) > 2 * distance(gif.n_frames - 1)
