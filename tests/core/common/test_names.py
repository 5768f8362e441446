"""The names that fields get where they would clash."""

import pytest

from care_districts.core.common.names import can_be_fid, free_name


@pytest.mark.parametrize(
    ("taken", "expected"),
    [([7, "zone_2"], "Zone"), (["ZONE"], "Zone_2"), (["zone", "zone_2", "zone_4"], "Zone_3")],
)
def test_the_first_free_name_is_chosen_whatever_the_letter_case(taken, expected):
    assert free_name("Zone", taken) == expected


def test_a_key_is_made_of_distinct_whole_numbers_from_zero():
    assert can_be_fid([9, 0, 4])
    assert not any(map(can_be_fid, ([1, 1], [1, -1], [1, None], [1.0], ["1"], [[1]])))
