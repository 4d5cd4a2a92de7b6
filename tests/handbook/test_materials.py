import pytest

from fea.errors import InputError
from fea.handbook.materials import LIBRARY, find


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("a36", "ASTM A36"),
        ("Steel ASTM A-36", "ASTM A36"),
        ("SAE1045", "AISI 1045"),
        ("AISI 1045 Steel, cold drawn", "AISI 1045 cold-drawn"),
        ("jis s 45 c", "S45C"),
        ("SS41", "SS400"),
        ("SS41/SS400", "SS400"),
        ("ST.37", "ST 37"),
        ("St\u00a060", "ST 60"),
        ("SKD 11", "SKD11"),
        ("304 stainless steel", "AISI 304"),
        ("Aluminum 6061 T6", "6061-T6"),
        ("Gray Cast Iron", "grey iron"),
    ],
)
def test_a_name_matches_however_it_is_written(typed, name):
    assert find(typed).name == name


def test_no_name_is_taken_by_another_entry():
    for entry in LIBRARY:
        assert all(find(name) is entry for name in (entry.name, *entry.aliases))


@pytest.mark.parametrize("typed", ["steel", "", "6061", "6061-O", "S45", "AISI 1040", "cast iron", "304L"])
def test_a_near_miss_is_never_taken_for_a_grade(typed):
    with pytest.raises(InputError, match="unknown material"):
        find(typed)


def test_an_unknown_name_gets_the_nearest_and_a_way_out():
    with pytest.raises(InputError, match=r'"S54C"\. Nearest: S45C.*give `E` and `nu`'):
        find("S54C")


@pytest.mark.parametrize("entry", LIBRARY, ids=lambda entry: entry.name)
def test_values_are_in_the_engines_units(entry):
    # Sound runs along a bar of iron, steel or aluminium at 3.5 to 5.3 km/s.
    assert 3.5e6 < (entry.E / entry.density) ** 0.5 < 5.3e6
    assert 1e-5 < entry.expansion < 2.5e-5
    if entry.yield_strength and entry.tensile_strength:
        assert entry.yield_strength < entry.tensile_strength < entry.E / 100


def test_grey_iron_has_no_yield_strength():
    assert find("grey iron").yield_strength is None
