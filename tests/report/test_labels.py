"""Lines are named at their ends, and notes name groups in words."""

from itertools import combinations

import matplotlib
import pytest
from matplotlib.text import Text

from kinloss.figures import style
from kinloss.figures.names import with_group_names


def drawn(names, lines):
    colours = style.colours(names)
    with matplotlib.rc_context(style.SETTINGS):
        figure, ((axes,),) = style.panels()
        for position, colour in enumerate(list(colours.values())[:lines]):
            axes.plot([0, 1, 2], [100, position / 10, float("nan")], color=colour)
        style.label_lines(figure, [axes], colours)
        figure.draw_without_rendering()
    return figure, axes


@pytest.mark.parametrize("count", [1, 8])
def test_labels_are_apart_in_the_order_of_their_lines_and_within_the_figure(count):
    figure, axes = drawn([f"People of the northern coast {n}" for n in range(count)], count)
    boxes = [Text.get_window_extent(label) for label in axes.texts]
    assert len(boxes) == count
    assert not figure.legends
    assert all(lower.y1 <= upper.y0 for lower, upper in combinations(boxes, 2))
    assert all(axes.bbox.x1 < box.x0 and box.x1 < figure.bbox.x1 for box in boxes)


@pytest.mark.parametrize(("words", "lines"), [(20, 8), (1, 7)], ids=["no room", "no line"])
def test_a_legend_stands_in_for_labels_that_cannot_be_placed(words, lines):
    figure, axes = drawn([f"{'word ' * words}{n}" for n in range(8)], lines)
    assert not axes.texts
    assert len(figure.legends[0].texts) == 8


def test_notes_name_groups_but_leave_files_and_users_labels_alone():
    assert with_group_names("'nh_black' and hispanic.") == "'Non-Hispanic Black' and 'Hispanic'."
    kept = "`nh_white`, hispanic.txt, non-hispanic, 'hispanic men', 'old hispanic', nh_other_2"
    assert with_group_names(kept) == kept
