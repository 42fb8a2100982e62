"""Outlines, and where labels stand."""

import random
from itertools import combinations, product

import pytest
from matplotlib.path import Path

from density.methods.labels import Box, place_labels
from density.methods.outline import corners_text, encloses, middle, read_corners

L_SHAPE = "10,10 20,10 20,80 90,80 90,90 10,90"


def overlap(one, other):
    return (
        abs(one.x - other.x) < (one.width + other.width) / 2 and abs(one.y - other.y) < (one.height + other.height) / 2
    )


def test_corners_are_kept_to_a_hundredth_and_a_repeated_one_is_dropped():
    assert read_corners(" 0,0 100,0 100,0.001 33.333,100 0,0 ") == [[0, 0], [100, 0], [33.33, 100]]
    assert corners_text(read_corners(L_SHAPE)) == L_SHAPE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,1 9,1 nan,9", "cannot be read"),
        ("1,1 9,1 -1,9", "cannot be read"),
        ("1,1 9,1 9", "cannot be read"),
        ("1,1 9,1 100.01,9", "off the plan"),
        ("1,1 9,9", "3 to 60 corners"),
        (" ".join(f"{n},{n * n / 40}" for n in range(61)), "3 to 60 corners"),
        ("0,0 10,10 10,0 0,20", "cross"),
        ("1,1 5,5 9,9", "too little"),
        ("1,1 1.19,1 1.19,1.2 1,1.2", "too little"),
    ],
)
def test_what_is_no_outline_is_refused_with_the_reason(text, words):
    with pytest.raises(ValueError, match=words):
        read_corners(text)


def test_the_limits_themselves_are_allowed():
    assert len(read_corners(" ".join(f"{n},{n * n / 40}" for n in range(60)))) == 60
    assert len(read_corners("1,1 1.21,1 1.21,1.2 1,1.2")) == 4


def test_the_middle_of_an_l_is_in_its_upright():
    assert middle(read_corners(L_SHAPE)) == (15, 50)


@pytest.mark.parametrize("seed", range(20))
def test_an_outline_encloses_what_matplotlib_says_it_does(seed):
    chance = random.Random(seed)
    ways = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
    star = [(50 + x * reach, 50 + y * reach) for x, y in ways for reach in [chance.uniform(5, 50)]]
    corners = read_corners(corners_text(star))
    points = [(chance.uniform(0, 100), chance.uniform(0, 100)) for _ in range(200)]
    assert [encloses(corners, *point) for point in points] == list(Path(corners).contains_points(points))
    assert Path(corners).contains_point(middle(corners))


@pytest.mark.parametrize(("seed", "spread"), list(product(range(4), (0, 40, 300))))
def test_no_label_covers_a_mark_or_a_label_or_leaves_the_map(seed, spread):
    chance = random.Random(seed)
    x, y = chance.choice([(0, 0), (1000, 625), (500, 300)])

    def near(centre, most):
        return min(max(centre + chance.uniform(-spread, spread), 0), most)

    marks = [Box(near(x, 1000), near(y, 625), 16, 16) for _ in range(120)]
    labels = place_labels(marks, [chance.choice([20, 28, 36]) for _ in marks], 15, room=(1000, 625))
    assert len(labels) == 120
    assert not any(overlap(*pair) for pair in [*combinations(labels, 2), *product(labels, marks)])
    assert all(0 <= box.left <= 1000 - box.width and 0 <= box.top <= 610 for box in labels)


def test_a_label_keeps_to_the_lot_of_its_mark():
    lot, mark = [(100, 100), (160, 100), (160, 270), (100, 270)], Box(157, 103, 16, 16)
    (free,), (kept,) = (place_labels([mark], [28], 15, room=(1000, 625), lots=lots) for lots in ([], [lot]))
    assert free.top < 100
    assert 100 <= kept.left <= 160 - 28
    assert 100 <= kept.top <= 270 - 15


def test_a_map_with_no_room_still_labels_every_mark():
    assert len(place_labels([Box(5, 5, 16, 16)] * 2, [28, 28], 15, room=(1000, 10))) == 2
