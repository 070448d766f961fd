import colorsys

import pytest
from matplotlib.colors import to_rgb

from balancing.figures import captions, theme


@pytest.mark.parametrize("color", [*theme.PALETTE, theme.GREY])
def test_a_coloured_word_keeps_the_hue_of_its_mark_and_can_be_read(color):
    ((_, shade),) = captions.color_runs(captions.colored("word", color))
    hue, hue_of_mark = (colorsys.rgb_to_hsv(*to_rgb(x))[0] for x in (shade, color))
    luminance = sum(w * x**2.2 for w, x in zip((0.21, 0.72, 0.07), to_rgb(shade), strict=True))
    assert hue == pytest.approx(hue_of_mark, abs=0.02)
    assert 4.5 < 1.05 / (luminance + 0.05) < 6


def test_a_caption_comes_apart_as_it_was_put_together():
    name = captions.colored(r"block \[1\]", "#000000")
    lead, detail = captions.lead_and_detail(
        captions.with_detail(f"See {name}.", "Why.", "", "How.")
    )
    assert captions.color_runs(lead) == [("See ", ""), (r"block \[1\]", "#000000"), (".", "")]
    assert captions.uncolored(lead) == r"See block \[1\]." and detail == "Why. How."
    assert captions.with_detail("Only this.", "") == "Only this."
