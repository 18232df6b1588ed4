import pytest

from app.web.charts import Bar, BarChart, LineChart, Series, round_ticks
from app.web.rendering import templates


@pytest.mark.parametrize(
    ("low", "high", "whole", "ticks"),
    [
        (0, 43, False, [0, 10, 20, 30, 40, 50]),
        (0, 0.3, False, [0, 0.1, 0.2, 0.3]),
        (0, 2, True, [0, 1, 2]),
        (-7, 12, False, [-10, -5, 0, 5, 10, 15]),
        (3, 3, False, [3]),
    ],
)
def test_ticks_are_round_and_cover_the_range(low, high, whole, ticks):
    assert round_ticks(low, high, 5, whole=whole) == ticks


def test_bars_share_one_scale_and_labels_stay_text():
    chart = BarChart("Waits", [Bar("<b>{{ 7*7 }}", 10, reach=40), Bar("None", 0)])
    html = templates.get_template("charts/bars.html").module.bars(chart)
    assert 'width="25.0%"' in html and 'width="100.0%"' in html
    assert "&lt;b&gt;{{ 7*7 }}" in html and "style=" not in html
    assert BarChart("Zeros", [Bar("None", 0)]).width(0) == "0.0%"


def test_lines_start_from_zero_and_repeat_their_figures_as_a_table():
    red, green = Series("Red", [(1, 40), (3, 20)]), Series("Green", [(2, 30)])
    chart = LineChart("Waits", [red, green], "Ambulances", "Minutes", marker=(2, "Now"))
    assert chart.plotted(red) == [(0, 0), (100, 50)]
    assert chart.rows == [["1", "40", ""], ["2", "", "30"], ["3", "20", ""]]
    lines = templates.get_template("charts/lines.html").module.lines
    assert ">Now<" in lines(chart)
    assert "Nothing to show" in lines(LineChart("Empty", [], "x", "y"))
