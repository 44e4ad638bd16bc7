import pytest

import kit


def assert_refused(call, advice):
    """With that advice, briefly, and in each language."""
    with pytest.raises(kit.KitError, match=advice) as english:
        call()
    kit.configure("fr")
    with pytest.raises(kit.KitError) as french:
        call()
    assert str(english.value) != str(french.value)
    assert max(len(str(english.value)), len(str(french.value))) < 280
