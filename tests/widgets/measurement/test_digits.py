"""The digits that several groups' means share."""

import pytest

import kit


@pytest.mark.parametrize(("n", "u", "decimals"), [(7, "4", 0), (700, "0.4", 1)])
def test_the_digits_kept_stop_at_the_first_of_u(n, u, decimals):
    widget = kit.widgets.digits(n, mean=343, sigma=11, unit="m")  # 11/√7 = 4.2
    assert f"u = {u}" in widget.sentence
    kept = [words.get_text().split()[0] for words in widget.figure.texts[1::3]]
    assert len(kept) == 6
    assert all(len(one.partition(".")[2]) == decimals for one in kept)
    assert all(abs(float(one) - 343) < 4 * float(u) for one in kept)
