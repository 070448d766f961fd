import io
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import plotly.graph_objects as go
import plotly.io
import pytest
from matplotlib.image import imread
from plotly.subplots import make_subplots

from balancing import InputError, balance, plot
from balancing.figures.static import render
from balancing.figures.static.coverage import DRAWN
from balancing.figures.static.text import Numbers, plain
from balancing.figures.text import escape

RED, GREEN, BLUE = "#ff0000", "#00ff00", "#0000ff"
SMALL = {"width": 300, "height": 200}


@pytest.fixture(autouse=True)
def no_default_template(monkeypatch):
    monkeypatch.setattr(plotly.io.templates, "default", None)


def texts(figure):
    root = ElementTree.fromstring(render(figure, "svg"))
    return [node.text for node in root.iter("{http://www.w3.org/2000/svg}text")]


def centres(figure, *colours):
    """Where each pure colour sits in the PNG, as (right, down) in pixels."""
    image = imread(io.BytesIO(render(figure, "png")))[..., :3]
    found = [np.nonzero(np.abs(image - mpl.colors.to_rgb(c)).max(axis=2) < 0.02) for c in colours]
    assert all(rows.size for rows, _ in found)
    return np.array([(cols.mean(), rows.mean()) for rows, cols in found])


def test_each_format_is_what_it_says():
    figure = go.Figure(go.Scatter(y=[1, 2]), SMALL)
    assert render(figure, "png").startswith(b"\x89PNG")
    assert render(figure, "pdf").startswith(b"%PDF")
    with pytest.raises(ValueError, match="png, svg, pdf"):
        render(figure, "gif")


@pytest.mark.parametrize("label", ["$x^2$", r"_$\nosuch{$", "<b>a</b> & ![](x) %{x}"])
def test_labels_stay_text_wherever_they_appear(label):
    safe = escape(label)
    figure = go.Figure(
        [
            go.Bar(x=[safe], y=[1], name=safe),
            go.Scatter(x=[safe], y=[2], mode="text", text=[safe], showlegend=False),
        ],
        {"title": safe, "yaxis_title": safe, "showlegend": True},
    )
    figure.add_annotation(x=0, y=1.5, text=safe)
    assert texts(figure).count(label) == 6


def test_markup_and_powers_of_ten_are_typeset():
    assert plain("σ<sub>2</sub><sup>2</sup><br><b>θ<sub>k</sub></b>\x00") == "σ₂²\nθₖ "
    assert Numbers(log=True).format_ticks([1e-300, 2e-5, 1, 10]) == ["10⁻³⁰⁰", "2×10⁻⁵", "1", "10"]
    assert Numbers().format_ticks([-0.1, 1e-17, 0.1 + 0.2, 2000]) == ["−0.1", "0", "0.3", "2,000"]
    assert "10⁻⁸" in texts(go.Figure(go.Scatter(y=[1e-6, 1e-10]), {"yaxis_type": "log"}))


def test_points_and_shapes_agree_on_a_logarithmic_axis():
    figure = go.Figure(
        go.Scatter(
            x=[0, 1], y=[1, 1e-8], mode="markers", marker={"color": [RED, BLUE], "size": 12}
        ),
        {**SMALL, "yaxis": {"type": "log", "range": [-9, 1]}},
    )
    figure.add_hline(1e-4, line={"color": GREEN, "width": 4})
    red, green, blue = centres(figure, RED, GREEN, BLUE)
    assert red[0] < blue[0] and red[1] < blue[1]
    assert green == pytest.approx((red + blue) / 2, abs=2)


@pytest.mark.parametrize("copied", [False, True])
def test_a_heatmap_on_a_reversed_axis_reads_like_a_matrix(copied):
    z = np.array([[np.nan, 0.0], [1.0, np.nan]])
    figure = go.Figure(
        go.Heatmap(z=z, colorscale=[[0, RED], [1, BLUE]], showscale=False),
        {**SMALL, "yaxis": {"autorange": "reversed", "scaleanchor": "x"}},
    )
    red, blue = centres(go.Figure(figure.to_dict()) if copied else figure, RED, BLUE)
    right, down = red - blue
    assert right > 50 and down == pytest.approx(-right, abs=2)


def test_subplots_keep_their_places():
    figure = make_subplots(2, 2, subplot_titles=["one", "two"]).update_layout(showlegend=False)
    for colour, row, col in (RED, 1, 1), (GREEN, 1, 2), (BLUE, 2, 1):
        figure.add_bar(y=[1], marker_color=colour, row=row, col=col)
    red, green, blue = centres(figure, RED, GREEN, BLUE)
    assert green[0] > red[0] == pytest.approx(blue[0], abs=2)
    assert blue[1] > red[1] == pytest.approx(green[1], abs=2)


@pytest.mark.parametrize(
    "figure",
    [
        go.Figure(go.Pie(values=[1])),
        go.Figure(go.Scatter(y=[1], stackgroup="one")),
        go.Figure(go.Scatter(y=[1], yaxis="y2"), {"yaxis2": {"overlaying": "y"}}),
        go.Figure(go.Scatter(y=[1], line_shape="spline")),
        go.Figure(go.Scatter(y=[1], fill="tonexty")),
        go.Figure(go.Scatter(y=[1], marker_symbol="bowtie")),
        go.Figure(go.Bar(y=[1]), {"barmode": "stack"}),
        go.Figure(go.Heatmap(z=[[1]])),
        go.Figure(layout={"xaxis_type": "date"}),
        go.Figure(layout={"shapes": [{"type": "path", "path": "M0,0"}]}),
    ],
)
def test_a_part_that_cannot_be_drawn_raises(figure):
    with pytest.raises(InputError, match=r"\.html.*write_image"):
        render(figure, "svg")


def saved(figure, folder):
    plot.save(figure, folder / "figure.png")
    return imread(folder / "figure.png")[..., :3]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"legend_x": 0.8}, "legend.x"),
        ({"margin_l": 40}, "margin.l"),
        ({"xaxis_domain": [0, 0.5]}, "xaxis.domain"),
        ({"yaxis_minor_showgrid": True}, "yaxis.minor.showgrid"),
        ({"xaxis_autorange": "min reversed"}, "xaxis.autorange"),
        ({"font_family": "No Such Font"}, "No Such Font is not installed"),
        ({"title": "a <b>bold</b> word"}, "styling within title.text"),
        ({"images": [{"x": 0}]}, "images"),
        ({"yaxis_nticks": 3}, "yaxis.nticks has no effect"),
        ({"colorway": [RED]}, "colorway has no effect"),
    ],
)
def test_what_a_file_leaves_out_is_named(change, named, tmp_path):
    figure = plot.convergence(balance([[1, 2], [3, 4]])).update_layout(change)
    with pytest.warns(UserWarning, match=named) as caught:
        saved(figure, tmp_path)
    assert caught[0].filename == __file__


def test_a_dark_template_gives_a_dark_file(tmp_path):
    figure = plot.convergence(balance([[1, 2], [3, 4]]))
    assert np.median(saved(figure, tmp_path)) > 0.9
    with pytest.warns(UserWarning, match="parts of the template"):
        assert np.median(saved(figure.update_layout(template="plotly_dark"), tmp_path)) < 0.1


def test_a_transparent_background_stays_transparent(tmp_path):
    clear = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"}
    plot.save(go.Figure(go.Scatter(y=[1, 2]), SMALL | clear), tmp_path / "clear.png")
    assert np.median(imread(tmp_path / "clear.png")[..., 3]) == 0


def test_a_saved_figure_has_its_own_height_and_ticks(tmp_path):
    figure = go.Figure(go.Scatter(x=[0, 10], y=[1, 1e-9]), {"height": 250, "yaxis_type": "log"})
    assert len(saved(figure, tmp_path)) == pytest.approx(2 * 250, rel=0.1)
    figure.update_layout(xaxis_nticks=3, yaxis_dtick=4)
    assert set(texts(figure)) == {"0", "5", "10", "1", "10⁻⁴", "10⁻⁸"}


FONT = {"color": RED, "family": "serif", "size": 25, "style": "italic", "weight": "bold"}
CHANGES = {
    "width": 400,
    "height": 500,
    "paper_bgcolor": RED,
    "plot_bgcolor": RED,
    "colorway": [RED],
    "barmode": "overlay",
    "bargap": 0.6,
    "showlegend": False,
    "title.text": "other",
    "title.subtitle.text": "other",
    "legend.orientation": "h",
    "legend.title.text": "other",
}


@pytest.mark.slow
def test_each_property_of_the_layout_that_counts_as_drawn_changes_the_file():
    def picture(change):
        bars = [go.Bar(y=[1, 2]), go.Bar(y=[2, 1])]
        return render(go.Figure(bars, {**SMALL, "title": "A"}).update_layout(change), "png")

    before = picture({})
    for path in sorted(DRAWN["layout"]):
        value = CHANGES[path] if path in CHANGES else FONT[path.rsplit(".")[-1]]
        assert picture({path: value}) != before, path


def test_threads_do_not_disturb_each_other_or_matplotlibs_settings():
    figures = [go.Figure(go.Scatter(y=[0, n]), {**SMALL, "font_size": 8 + n}) for n in range(4)]
    expected, before = [render(figure, "png") for figure in figures], mpl.rcParams["font.size"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(render, figures, ["png"] * 4)) == expected
    assert mpl.rcParams["font.size"] == before
