from pathlib import Path

import pytest
from promises.interface import facts

RELEASES = sorted(Path(__file__).parent.glob("*/interface.txt"))


@pytest.mark.parametrize("recorded", RELEASES, ids=lambda path: path.parent.name)
def test_todays_interface_includes_the_released_one(recorded):
    assert sorted(set(recorded.read_text("utf-8").splitlines()) - facts()) == []
