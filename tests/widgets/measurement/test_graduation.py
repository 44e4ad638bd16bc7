"""The interval that gives one reading."""

import re

import pytest

import kit


@pytest.mark.parametrize(
    ("value", "step", "numbers"),
    [
        (20.3, 1, ["20", "19.50", "20.50"]),
        (20.3, 0.5, ["20.5", "20.25", "20.75"]),
        (19.62, 0.1, ["19.6", "19.55", "19.65"]),
    ],
)
def test_the_nearest_mark_is_read_for_half_a_step_each_way(value, step, numbers):
    sentence = kit.widgets.graduation(value, step).sentence
    assert re.findall(r"\d+(?:\.\d+)?", sentence)[1:] == numbers
