import re

from pytest import approx
from scipy import stats

import kit
from kit.widgets.calculation.report import _histogram


def test_the_interval_of_few_readings_is_students():
    g = kit.repeated([9.72, 9.80, 9.76])
    ends = re.search(r"95 % of them lie in \[(.+?), (.+?)\]", _histogram(g)).groups()
    assert [*map(float, ends)] == approx(stats.t.interval(0.95, 2, g.value, g.u), abs=0.003)


def test_where_students_tails_leave_the_domain_the_linear_law_gives_the_interval():
    assert "k = 4.303 (95 %, 2 degrees of freedom)" in _histogram(kit.repeated([9, 10, 11]) ** 0.5)
